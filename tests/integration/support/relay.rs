//! Stands between a server and the shared Postgres, so that one test can take Postgres away.

use std::{
    io,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
};

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt, copy},
    net::{TcpListener, TcpStream},
    sync::watch,
};
use url::Url;

use super::Database;

/// Postgres's CommandComplete tag for one row, which each of the server's writes ends in.
const ONE_ROW: &[u8] = b"SELECT 1\0";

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
    passing: watch::Sender<bool>,
    losses: Arc<Losses>,
}

impl Relay {
    pub async fn to(database: &Database) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let mut url = database.url.clone();
        let postgres = format!("{}:{}", url.host_str().unwrap(), url.port().unwrap());
        let port = listener.local_addr().unwrap().port();
        url.set_port(Some(port)).unwrap();

        let (passing, state) = watch::channel(true);
        let losses = Arc::<Losses>::default();
        let relay = Self {
            url,
            passing,
            losses: losses.clone(),
        };
        tokio::spawn(async move {
            while let Ok((near, _)) = listener.accept().await {
                let mut state = state.clone();
                let passing = pass(near, postgres.clone(), losses.clone());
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
        self.lose_an_answer_in(0);
    }
}

async fn pass(mut near: TcpStream, postgres: String, losses: Arc<Losses>) -> io::Result<()> {
    let mut far = TcpStream::connect(postgres).await?;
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
