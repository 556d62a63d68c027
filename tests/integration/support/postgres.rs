//! A Postgres of one test's own, which it may stop, crash and copy.

use std::{fs, path::PathBuf};

use holdgate::Cluster;
use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};
use tempfile::TempDir;
use tokio::process::Command;
use url::Url;

pub enum Outage {
    Shutdown,
    /// Every process ends at once and without a checkpoint, so the next start replays the log.
    Crash,
}

pub struct Postgres {
    // First, so that it has ended before its folder is removed.
    cluster: Option<Cluster>,
    folder: TempDir,
}

impl Postgres {
    pub async fn create() -> Self {
        let mut postgres = Self {
            cluster: None,
            folder: TempDir::new().unwrap(),
        };
        postgres.start(&[]).await;
        postgres
    }

    /// The port may differ from that of the last start.
    pub async fn start(&mut self, settings: &[(&str, &str)]) {
        // The kernel outlives every crash here, so fsync would only cost time.
        let settings = [&[("fsync", "off"), ("max_connections", "200")], settings].concat();
        self.cluster = Some(Cluster::start(self.folder.path(), &settings).await.unwrap());
    }

    pub async fn stop(&mut self, outage: Outage) {
        if let Outage::Crash = outage {
            let pid_file = fs::read_to_string(self.data().join("postmaster.pid")).unwrap();
            let id = pid_file.lines().next().unwrap().parse().unwrap();
            kill(Pid::from_raw(id), Signal::SIGQUIT).unwrap();
        }
        self.cluster.take().unwrap().stop().await;
    }

    /// A copy of this stopped cluster, not yet started.
    pub async fn copy(&self) -> Self {
        let folder = TempDir::new().unwrap();
        let mut copy = Command::new("cp");
        copy.arg("-pR").arg(self.folder.path().join("."));
        assert!(copy.arg(folder.path()).status().await.unwrap().success());
        let cluster = None;
        Self { cluster, folder }
    }

    pub async fn start_as_standby_of(&mut self, primary: &Self) {
        fs::write(self.data().join("standby.signal"), "").unwrap();
        self.start(&[("primary_conninfo", primary.url().as_str())])
            .await;
    }

    pub fn url(&self) -> Url {
        self.cluster.as_ref().unwrap().url().parse().unwrap()
    }

    pub fn data(&self) -> PathBuf {
        self.folder.path().join("data")
    }
}
