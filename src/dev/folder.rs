//! A folder of private state that one process uses at a time.

use std::{
    env,
    fs::{self, DirBuilder, File, OpenOptions, TryLockError},
    io::{ErrorKind, Write},
    os::unix::fs::{DirBuilderExt, OpenOptionsExt},
    path::{self, Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, Result, ensure};
use serde::{Serialize, de::DeserializeOwned};
use tokio::time::{Instant, sleep};

/// A process that was just killed keeps its lock for a moment.
const LOCK_PATIENCE: Duration = Duration::from_secs(2);
pub const POLL_INTERVAL: Duration = Duration::from_millis(20);

pub struct Folder {
    path: PathBuf,
    _lock: File,
}

impl Folder {
    /// Creates the folder if it is missing, and keeps other processes out until this one ends.
    pub async fn claim(path: &Path) -> Result<Self> {
        let path = path::absolute(path)?;
        let lock = DirBuilder::new()
            .recursive(true)
            // Others may pass through, as Postgres's account must. The files are private.
            .mode(0o711)
            .create(&path)
            .and_then(|()| create_private(&path.join("holdgate.lock")))
            .with_context(|| {
                let path = path.display();
                format!("cannot write to the folder {path}; choose another with --data-dir")
            })?;
        ensure!(
            lock_within(&lock, LOCK_PATIENCE).await?,
            "another `holdgate dev` is using {}. Stop it, or give this one its own --data-dir \
             and --listen.",
            path.display()
        );
        Ok(Self { path, _lock: lock })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn load<T: DeserializeOwned>(&self, name: &str) -> Result<Option<T>> {
        let path = self.path.join(name);
        match fs::read_to_string(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            text => text
                .map_err(anyhow::Error::from)
                .and_then(|text| Ok(serde_json::from_str(text.trim_start_matches('\u{feff}'))?)),
        }
        .with_context(|| format!("cannot read {}", path.display()))
    }

    /// Replaces a file in one step, so that a crash leaves the old content or the new.
    pub fn save(&self, name: &str, value: &impl Serialize) -> Result<()> {
        let (path, draft) = (self.path.join(name), self.path.join(format!("{name}.new")));
        let text = serde_json::to_string_pretty(value)?;
        create_private(&draft)
            .and_then(|mut file| writeln!(file, "{text}").and_then(|()| file.sync_all()))
            .and_then(|()| fs::rename(&draft, &path))
            .with_context(|| format!("cannot write {}", path.display()))
    }
}

/// Opens an empty file that only this user can read.
pub fn create_private(path: &Path) -> std::io::Result<File> {
    let mut options = OpenOptions::new();
    options.write(true).create(true).truncate(true).mode(0o600);
    options.open(path)
}

/// Says whether the file's lock could be taken in time.
pub async fn lock_within(file: &File, patience: Duration) -> Result<bool> {
    let deadline = Instant::now() + patience;
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(true),
            Err(TryLockError::WouldBlock) if Instant::now() >= deadline => return Ok(false),
            Err(TryLockError::WouldBlock) => sleep(POLL_INTERVAL).await,
            Err(TryLockError::Error(error)) => {
                return Err(error).context("cannot lock the data folder; choose a local one");
            }
        }
    }
}

/// Holdgate's folder under an XDG base directory, such as `XDG_CACHE_HOME` or else `~/.cache`.
pub fn user_folder(variable: &str, under_home: &str) -> Option<PathBuf> {
    let base = env::var_os(variable)
        .map(PathBuf::from)
        .filter(|path| path.is_absolute())
        .or_else(|| Some(env::home_dir()?.join(under_home)))?;
    Some(base.join("holdgate"))
}
