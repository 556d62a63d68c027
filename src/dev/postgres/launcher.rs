//! Runs `initdb` and `postgres`.

use std::{
    fs::{self, File},
    io::Write,
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, Result};
use tokio::time::{sleep, timeout};

use super::{
    ACCESS_FILE, Access,
    account::Account,
    data::{PidFile, wait_until_unused},
    random_port,
    watchdog::{self, Watched},
};
use crate::dev::folder::{Folder, POLL_INTERVAL, create_private};

const START_PATIENCE: Duration = Duration::from_secs(300);

pub struct Launcher<'a> {
    pub bin_dir: &'a Path,
    pub account: Account,
    pub log: PathBuf,
}

impl Launcher<'_> {
    /// Works in a staging folder, so that an interrupted run leaves no half-made cluster.
    pub async fn initialise(&self, folder: &Folder, data: &Path) -> Result<()> {
        let staging = folder.path().join("staging");
        if staging.exists() {
            wait_until_unused(&staging).await?;
            fs::remove_dir_all(&staging)?;
        }
        let access = Access {
            port: random_port(),
            password: hex::encode(rand::random::<[u8; 16]>()),
        };
        fs::create_dir(&staging)?;
        create_private(&staging.join("password"))?.write_all(access.password.as_bytes())?;
        self.account.take_over(&staging)?;

        let seen_as = watchdog::path_for(self.account, &staging);
        let mut command = watchdog::command(self.account, &self.bin_dir.join("initdb"));
        command
            .args(["--username=postgres", "--auth=scram-sha-256"])
            .args(["--encoding=UTF8", "--locale=C", "--no-sync"])
            .arg("--pwfile")
            .arg(seen_as.join("password"))
            .arg("--pgdata")
            .arg(seen_as.join("data"));
        let mut initdb = Watched::spawn(command, wait_until_unused(&staging).await?, &self.log)?;
        if !initdb.succeeds().await? {
            return Err(initdb.failure("initdb could not make the database"));
        }

        folder.save(ACCESS_FILE, &access)?;
        fs::rename(staging.join("data"), data).with_context(|| {
            let data = data.display();
            format!("{data} is in the way and is not a Postgres cluster; move it")
        })?;
        Ok(fs::remove_dir_all(&staging)?)
    }

    /// Gives `None` if something else took the port first.
    pub async fn serve(
        &self,
        data: &Path,
        handle: File,
        port: u16,
        settings: &[(&str, &str)],
    ) -> Result<Option<Watched>> {
        let mut command = watchdog::command(self.account, &self.bin_dir.join("postgres"));
        command
            .arg("-D")
            .arg(watchdog::path_for(self.account, data))
            .args(["-h", "127.0.0.1", "-p", &port.to_string()])
            // A socket's path may be only about 100 bytes long.
            .arg("--unix_socket_directories=")
            .args(
                settings
                    .iter()
                    .map(|(name, value)| format!("--{name}={value}")),
            );
        let mut server = Watched::spawn(command, handle, &self.log)?;

        let starting = async {
            while server.is_running() {
                if PidFile::read(data).is_some_and(|file| file.ready && file.port == port) {
                    return true;
                }
                sleep(POLL_INTERVAL).await;
            }
            false
        };
        match timeout(START_PATIENCE, starting).await {
            Ok(true) => Ok(Some(server)),
            Ok(false) if server.log_tail().contains("could not bind") => Ok(None),
            Ok(false) | Err(_) => Err(server.failure("Postgres did not start")),
        }
    }
}
