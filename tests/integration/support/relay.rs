//! Stands between a server and the shared Postgres, so that one test can take Postgres away.

use std::{
    io,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
    time::Duration,
};

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt, copy, sink},
    net::{TcpListener, TcpStream},
    sync::watch,
    time::sleep,
};
use url::Url;

use super::Database;

/// Postgres's CommandComplete tag for one row, which each of the server's writes ends in.
const ONE_ROW: &[u8] = b"SELECT 1\0";
/// How long Postgres keeps a silenced connection after the server has given it up.
const UNNOTICED: Duration = Duration::from_secs(20);

#[derive(Default)]
struct Losses {
    /// 0 loses none.
    one_in: AtomicUsize,
    seen: AtomicUsize,
    lost: AtomicUsize,
}

impl Losses {
    fn claim(&self, answer: &[u8]) -> bool {
        let one_in = self.one_in.load(Relaxed);
        let lost = one_in > 0
            && answer.windows(ONE_ROW.len()).any(|bytes| bytes == ONE_ROW)
            && self.seen.fetch_add(1, Relaxed).is_multiple_of(one_in);
        self.lost.fetch_add(lost.into(), Relaxed);
        lost
    }
}

pub struct Relay {
    /// The database's URL, by way of the relay.
    pub url: Url,
    postgres_port: watch::Sender<u16>,
    passing: watch::Sender<bool>,
    /// Any change silences the connections that are open. While it is true, new ones are silent too.
    silent: watch::Sender<bool>,
    losses: Arc<Losses>,
}

impl Relay {
    pub async fn to(database: &Database) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let mut url = database.url.clone();
        let (postgres_port, destination) = watch::channel(url.port().unwrap());
        let port = listener.local_addr().unwrap().port();
        url.set_port(Some(port)).unwrap();

        let (passing, state) = watch::channel(true);
        let losses = Arc::<Losses>::default();
        let silent = watch::Sender::new(false);
        let relay = Self {
            url,
            postgres_port,
            passing,
            silent: silent.clone(),
            losses: losses.clone(),
        };
        tokio::spawn(async move {
            while let Ok((near, _)) = listener.accept().await {
                let mut state = state.clone();
                let passing = pass(
                    near,
                    *destination.borrow(),
                    silent.subscribe(),
                    losses.clone(),
                );
                tokio::spawn(async move {
                    tokio::select! {
                        biased;
                        _ = state.wait_for(|passing| !passing) => {}
                        _ = passing => {}
                    }
                });
            }
        });
        relay
    }

    /// Sends new connections to another Postgres, as a change of DNS would.
    pub fn point_to(&self, postgres: &Url) {
        self.postgres_port.send_replace(postgres.port().unwrap());
    }

    /// They stay open, and never carry another byte.
    pub fn silence_open_connections(&self) {
        self.silent.send_replace(false);
    }

    /// Silences every connection, and each new one too.
    pub fn partition(&self) {
        self.silent.send_replace(true);
    }

    /// Drops every connection, and each new one at once.
    pub fn cut(&self) {
        self.passing.send_replace(false);
    }

    /// Now and then breaks a connection after Postgres has committed but before it can say so.
    pub fn lose_an_answer_in(&self, answers: usize) {
        self.losses.one_in.store(answers, Relaxed);
    }

    pub fn lost_answers(&self) -> usize {
        self.losses.lost.load(Relaxed)
    }

    pub fn mend(&self) {
        self.passing.send_replace(true);
        self.silent.send_if_modified(std::mem::take);
        self.lose_an_answer_in(0);
    }
}

async fn pass(
    mut near: TcpStream,
    port: u16,
    mut silent: watch::Receiver<bool>,
    losses: Arc<Losses>,
) -> io::Result<()> {
    let mut far = TcpStream::connect(("127.0.0.1", port)).await?;
    if !*silent.borrow() {
        tokio::select! {
            biased;
            _ = silent.changed() => {}
            ended = exchange(&mut near, &mut far, &losses) => return ended,
        }
    }
    let _ = copy(&mut near, &mut sink()).await;
    sleep(UNNOTICED).await;
    Ok(())
}

async fn exchange(near: &mut TcpStream, far: &mut TcpStream, losses: &Losses) -> io::Result<()> {
    near.set_nodelay(true)?;
    far.set_nodelay(true)?;
    let (mut requests, mut to_server) = near.split();
    let (mut answers, mut to_postgres) = far.split();
    let answering = async {
        let mut buffer = vec![0; 16 << 10];
        loop {
            let length = answers.read(&mut buffer).await?;
            if length == 0 || losses.claim(&buffer[..length]) {
                return Ok(());
            }
            to_server.write_all(&buffer[..length]).await?;
        }
    };
    tokio::select! {
        sent = copy(&mut requests, &mut to_postgres) => sent.map(drop),
        answered = answering => answered,
    }
}
