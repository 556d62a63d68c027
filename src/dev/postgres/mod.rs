//! A private Postgres: real binaries, a loopback port, a password, and a life no longer than that
//! of the process that started it.

mod account;
mod binaries;
mod conda;
mod data;
mod download;
mod launcher;
mod npm;
#[cfg(test)]
mod tests;
mod watchdog;

use std::{
    fs,
    net::{Ipv4Addr, TcpListener},
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, Result, bail};
use serde::{Deserialize, Serialize};
use tokio::time::sleep;

use self::{
    account::Account,
    data::{PidFile, existing_major_version, wait_until_unused},
    launcher::Launcher,
    watchdog::Watched,
};
use super::folder::Folder;

const ACCESS_FILE: &str = "access.json";
const PORT_ATTEMPTS: usize = 20;

#[derive(Serialize, Deserialize)]
struct Access {
    port: u16,
    password: String,
}

pub struct Cluster {
    // First, so that Postgres has ended before the folder's lock is dropped.
    server: Watched,
    _folder: Folder,
    access: Access,
    bin_dir: PathBuf,
}

impl Cluster {
    /// Starts the cluster in `data_dir`, making it first if need be. Postgres's own files are in
    /// `data_dir/data` and its log is `data_dir/postgres.log`.
    pub async fn start(data_dir: &Path, settings: &[(&str, &str)]) -> Result<Self> {
        let folder = Folder::claim(data_dir).await?;
        let data = folder.path().join("data");
        let account = Account::for_cluster(&data)?;
        let major = existing_major_version(&data)?;
        let bin_dir = binaries::find(major, account).await?;
        let launcher = Launcher {
            bin_dir: &bin_dir,
            account,
            log: folder.path().join("postgres.log"),
        };

        if major.is_none() {
            launcher.initialise(&folder, &data).await?;
        }
        let mut access: Access = folder.load(ACCESS_FILE)?.with_context(|| {
            let path = folder.path().display();
            format!("{path} has lost {ACCESS_FILE}, its password. Remove the folder to start anew.")
        })?;
        account.take_over(&data)?;

        for _ in 0..PORT_ATTEMPTS {
            let handle = wait_until_unused(&data).await?;
            // Postgres would trust this file's process id, which may be another's by now.
            if PidFile::read(&data).is_some_and(|left| left.port == access.port) {
                fs::remove_file(data.join("postmaster.pid"))?;
            }
            if TcpListener::bind((Ipv4Addr::LOCALHOST, access.port)).is_ok() {
                let serving = launcher.serve(&data, handle, access.port, settings);
                if let Some(server) = serving.await? {
                    return Ok(Self {
                        server,
                        _folder: folder,
                        access,
                        bin_dir,
                    });
                }
            }
            access.port = random_port();
            folder.save(ACCESS_FILE, &access)?;
        }
        bail!("cannot find a free port on 127.0.0.1 for Postgres")
    }

    /// Connects as the superuser to the database `postgres`.
    pub fn url(&self) -> String {
        let Access { port, password } = &self.access;
        format!("postgres://postgres:{password}@127.0.0.1:{port}/postgres")
    }

    pub fn bin_dir(&self) -> &Path {
        &self.bin_dir
    }

    /// Resolves only if Postgres ends without being asked to.
    pub async fn failure(&mut self) -> anyhow::Error {
        while self.server.is_running() {
            sleep(Duration::from_millis(500)).await;
        }
        self.server.failure("Postgres ended unexpectedly")
    }

    /// Returns once Postgres has ended. Dropping the cluster does the same, but blocks.
    pub async fn stop(self) {
        // This fails only when the runtime is ending, which drops the cluster too.
        let _ = tokio::task::spawn_blocking(|| drop(self)).await;
    }
}

/// Below the range that systems give to outgoing connections, so that it tends to stay free.
pub(super) fn random_port() -> u16 {
    rand::random_range(20_000..32_000)
}
