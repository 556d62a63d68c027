//! Installs conda-forge's Postgres into a cache with the user's micromamba, once.

use std::{
    env, fs,
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
    process::Stdio,
    time::Duration,
};

use anyhow::{Context, Result, ensure};
use tokio::process::Command;

use crate::dev::folder::{create_private, lock_within};

/// Of `download::MAJOR`, so that it opens data made with npm's binaries.
const VERSION: &str = "17.10";
/// An environment holds its own path, so it cannot be made elsewhere and then moved into place.
const COMPLETE_MARK: &str = "holdgate-complete";
const PATIENCE_WITH_OTHERS: Duration = Duration::from_secs(600);

pub fn micromamba() -> Option<PathBuf> {
    // micromamba's shell hook sets the variable, and needs no entry in PATH.
    let hooked = env::var_os("MAMBA_EXE").map(PathBuf::from);
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path)
        .map(|folder| folder.join("micromamba"))
        .chain(hooked)
        .find(|program| program.is_file())
}

fn home(cache: &Path) -> PathBuf {
    cache.join(format!("postgres-{VERSION}-conda-forge"))
}

/// Gives the `bin` folder of an earlier installation.
pub fn cached(cache: &Path) -> Option<PathBuf> {
    let home = home(cache);
    home.join(COMPLETE_MARK).exists().then(|| home.join("bin"))
}

/// Gives the `bin` folder.
pub async fn install_into(cache: &Path, micromamba: &Path) -> Result<PathBuf> {
    let home = home(cache);
    let lock = fs::create_dir_all(cache)
        .and_then(|()| fs::set_permissions(cache, fs::Permissions::from_mode(0o755)))
        .and_then(|()| create_private(&cache.join("conda-forge.lock")))
        .with_context(|| format!("cannot write to {}", cache.display()))?;
    ensure!(
        lock_within(&lock, PATIENCE_WITH_OTHERS).await?,
        "another process is still installing it"
    );
    if let Some(folder) = cached(cache) {
        return Ok(folder);
    }
    if home.exists() {
        fs::remove_dir_all(&home)?;
    }

    eprintln!("Installing Postgres {VERSION} from conda-forge with micromamba");
    let output = Command::new(micromamba)
        .args(["create", "--yes", "--quiet", "--prefix"])
        .arg(&home)
        .args(["--override-channels", "--channel", "conda-forge"])
        .arg(format!("postgresql={VERSION}"))
        .stdin(Stdio::null())
        .output()
        .await
        .with_context(|| format!("cannot run {}", micromamba.display()))?;
    ensure!(
        output.status.success(),
        "micromamba failed: {}",
        String::from_utf8_lossy(&output.stderr).trim()
    );
    fs::write(home.join(COMPLETE_MARK), "")?;
    Ok(home.join("bin"))
}
