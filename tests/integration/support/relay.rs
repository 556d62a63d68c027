//! Stands between a server and the shared Postgres, so that one test can take Postgres away.

use tokio::{
    io::copy_bidirectional,
    net::{TcpListener, TcpStream},
    sync::watch,
};
use url::Url;

use super::Database;

pub struct Relay {
    /// The database's URL, by way of the relay.
    pub url: Url,
    passing: watch::Sender<bool>,
}

impl Relay {
    pub async fn to(database: &Database) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let mut url = database.url.clone();
        let postgres = format!("{}:{}", url.host_str().unwrap(), url.port().unwrap());
        let port = listener.local_addr().unwrap().port();
        url.set_port(Some(port)).unwrap();

        let (passing, state) = watch::channel(true);
        tokio::spawn(async move {
            while let Ok((near, _)) = listener.accept().await {
                let (mut state, postgres) = (state.clone(), postgres.clone());
                tokio::spawn(async move {
                    tokio::select! {
                        biased;
                        _ = state.wait_for(|passing| !passing) => {}
                        _ = pass(near, postgres) => {}
                    }
                });
            }
        });
        Self { url, passing }
    }

    /// Drops every connection, and each new one at once.
    pub fn cut(&self) {
        self.passing.send_replace(false);
    }

    pub fn mend(&self) {
        self.passing.send_replace(true);
    }
}

async fn pass(mut near: TcpStream, postgres: String) -> std::io::Result<()> {
    let mut far = TcpStream::connect(postgres).await?;
    near.set_nodelay(true)?;
    far.set_nodelay(true)?;
    copy_bidirectional(&mut near, &mut far).await.map(drop)
}
