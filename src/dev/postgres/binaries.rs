//! Finds Postgres's binaries: on the machine, or else by download.

use std::{
    env, fs,
    os::unix::fs::PermissionsExt,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, anyhow, ensure};

use super::{account::Account, conda, download};
use crate::dev::folder::user_folder;

const OLDEST_MAJOR: u32 = 14;

/// Where packages put Postgres: a folder, and how the name of each version in it starts.
const INSTALLATIONS: [(&str, &str); 7] = [
    ("/usr/lib/postgresql", ""),
    ("/opt/homebrew/opt", "postgresql"),
    ("/usr/local/opt", "postgresql"),
    ("/home/linuxbrew/.linuxbrew/opt", "postgresql"),
    ("/Applications/Postgres.app/Contents/Versions", ""),
    ("/usr", "pgsql-"),
    ("/usr/libexec", "postgresql"),
];

/// Gives the folder that holds `initdb` and `postgres`. Data that exists needs its own `major`.
pub async fn find(major: Option<u32>, account: Account) -> Result<PathBuf> {
    let fits = |found: u32| major.map_or(found >= OLDEST_MAJOR, |major| found == major);
    let installed = candidates().find(|folder| major_version(folder, account).is_ok_and(fits));
    if let Some(folder) = installed {
        return Ok(folder);
    }
    if let Some(major) = major.filter(|&major| major != download::MAJOR) {
        return Err(anyhow!(
            "this data was made by Postgres {major}, which is not on this machine. Install it \
             (`apt install postgresql-{major}`, `brew install postgresql@{major}`), or start \
             anew with another --data-dir."
        ));
    }
    obtain(account).await.map_err(|cause| {
        let wanted = major.map_or(format!("{OLDEST_MAJOR} or later"), |major| {
            major.to_string()
        });
        anyhow!(
            "found no Postgres {wanted} on this machine, and could not download one: {cause:#}\n\
             Install it (`apt install postgresql`, `brew install postgresql@{}`), or set \
             DATABASE_URL to a database that you have.",
            download::MAJOR
        )
    })
}

/// conda-forge builds from source in the open, so it comes before npm's repackaged binaries.
async fn obtain(account: Account) -> Result<PathBuf> {
    let cache = cache_folder(account)?;
    let runnable = |folder: PathBuf| {
        major_version(&folder, account).context("the downloaded binaries do not run here")?;
        anyhow::Ok(folder)
    };
    if let Some(Ok(folder)) = conda::cached(&cache).map(runnable) {
        return Ok(folder);
    }
    if let Some(micromamba) = conda::micromamba() {
        let installed = conda::install_into(&cache, &micromamba).await;
        match installed.and_then(runnable) {
            Ok(folder) => return Ok(folder),
            Err(cause) => eprintln!("Cannot use conda-forge's Postgres: {cause:#}"),
        }
    }
    runnable(download::install(&cache).await?)
}

/// Root's own cache is usually closed to the account that will run the binaries.
fn cache_folder(account: Account) -> Result<PathBuf> {
    let own = user_folder("XDG_CACHE_HOME", ".cache");
    if account == Account::Ours {
        return own.context("there is no home folder to keep it in; set XDG_CACHE_HOME");
    }
    let open_to_all = |folder: &PathBuf| {
        let mut above = folder.ancestors().skip(1).map(fs::metadata);
        above.all(|found| found.is_ok_and(|found| found.permissions().mode() & 0o001 != 0))
    };
    Ok(own
        .filter(open_to_all)
        .unwrap_or("/var/cache/holdgate".into()))
}

fn candidates() -> impl Iterator<Item = PathBuf> {
    let packaged = INSTALLATIONS.into_iter().flat_map(|(parent, prefix)| {
        let mut versions: Vec<_> = fs::read_dir(parent)
            .into_iter()
            .flatten()
            .flatten()
            .filter(|entry| entry.file_name().to_string_lossy().starts_with(prefix))
            .map(|entry| entry.path().join("bin"))
            .collect();
        versions.sort();
        versions.into_iter().rev()
    });
    let on_path: Vec<_> = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
    packaged.chain(on_path).filter_map(|folder| {
        // Past any link, where the other tools of the same version are.
        let folder = folder
            .join("postgres")
            .canonicalize()
            .ok()?
            .parent()?
            .to_owned();
        folder.join("initdb").is_file().then_some(folder)
    })
}

/// Asks the binary itself, which also shows that the account can run it.
fn major_version(folder: &Path, account: Account) -> Result<u32> {
    let mut command = account.command(&folder.join("postgres"));
    let output = command.arg("--version").output()?;
    ensure!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr).trim()
    );
    String::from_utf8_lossy(&output.stdout)
        .split(|c: char| !c.is_ascii_digit())
        .find_map(|digits| digits.parse().ok())
        .context("`postgres --version` names no version")
}
