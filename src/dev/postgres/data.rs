//! What a cluster's folder says about the Postgres that made it or is using it.

use std::{
    fs::{self, File},
    path::Path,
    time::Duration,
};

use anyhow::{Context, Result, ensure};
use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};

use crate::dev::folder::lock_within;

pub fn existing_major_version(data: &Path) -> Result<Option<u32>> {
    let path = data.join("PG_VERSION");
    let read = || -> Result<_> {
        if !path.try_exists()? {
            return Ok(None);
        }
        Ok(Some(fs::read_to_string(&path)?.trim().parse()?))
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

/// Opens and locks a folder. Every process that we start in it inherits the lock, so getting it
/// proves that none from an earlier run is left.
pub async fn wait_until_unused(data: &Path) -> Result<File> {
    let handle = File::open(data).with_context(|| format!("cannot open {}", data.display()))?;
    if lock_within(&handle, Duration::from_secs(3)).await? {
        return Ok(handle);
    }
    // Its watchdog must have been killed too.
    if let Some(orphan) = PidFile::read(data) {
        let _ = kill(orphan.pid, Signal::SIGINT);
    }
    ensure!(
        lock_within(&handle, Duration::from_secs(60)).await?,
        "a Postgres from an earlier run is still using {}; end it and try again",
        data.display()
    );
    Ok(handle)
}

/// What a running Postgres says about itself in `postmaster.pid`.
pub struct PidFile {
    pid: Pid,
    pub port: u16,
    pub ready: bool,
}

impl PidFile {
    pub fn read(data: &Path) -> Option<Self> {
        let text = fs::read_to_string(data.join("postmaster.pid")).ok()?;
        let line = |number: usize| text.lines().nth(number - 1).map(str::trim);
        Some(Self {
            pid: Pid::from_raw(line(1)?.parse().ok().filter(|&pid| pid > 1)?),
            port: line(4)?.parse().ok()?,
            ready: line(8) == Some("ready"),
        })
    }
}
