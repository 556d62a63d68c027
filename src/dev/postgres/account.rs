//! Who Postgres runs as. It refuses to run as root.

use std::{
    fs::{self, Permissions},
    io,
    os::unix::{
        fs::{MetadataExt, PermissionsExt, lchown},
        process::CommandExt,
    },
    path::Path,
    process::Command,
};

use anyhow::{Context, Result};
use nix::unistd::{User, geteuid};

#[derive(Clone, Copy, PartialEq)]
pub enum Account {
    Ours,
    Other { uid: u32, gid: u32 },
}

impl Account {
    /// Root keeps to a cluster's present owner, so that the owner can still use it afterwards.
    pub fn for_cluster(data: &Path) -> Result<Self> {
        if !geteuid().is_root() {
            return Ok(Self::Ours);
        }
        let owner = fs::metadata(data).ok().filter(|owner| owner.uid() != 0);
        let (uid, gid) = owner
            .map(|owner| (owner.uid(), owner.gid()))
            .or_else(|| {
                let user = ["postgres", "nobody"]
                    .into_iter()
                    .find_map(|name| User::from_name(name).ok().flatten())?;
                Some((user.uid.as_raw(), user.gid.as_raw()))
            })
            .context(
                "Postgres does not run as root, and there is no user `postgres` or `nobody` to \
                 run it as. Run this as a plain user, or set DATABASE_URL.",
            )?;
        Ok(Self::Other { uid, gid })
    }

    /// A command that sees none of the caller's `PG*` or locale variables.
    pub fn command(self, program: &Path) -> Command {
        let mut path = std::env::var_os("PATH").unwrap_or_else(|| "/bin".into());
        path.push(":/usr/bin:/bin");
        let mut command = Command::new(program);
        command
            .current_dir("/")
            .env_clear()
            .env("PATH", path)
            .env("LC_ALL", "C")
            .envs(std::env::vars_os().filter(|(name, _)| name == "LD_LIBRARY_PATH"));
        if let Self::Other { uid, gid } = self {
            command.uid(uid).gid(gid);
        }
        command
    }

    /// Gives a folder the owner and mode that Postgres demands, which a copy may have lost.
    pub fn take_over(self, folder: &Path) -> Result<()> {
        let take_over = || {
            fs::set_permissions(folder, Permissions::from_mode(0o700))?;
            match self {
                Self::Other { uid, gid } if fs::metadata(folder)?.uid() != uid => {
                    change_owner(folder, uid, gid)
                }
                _ => Ok(()),
            }
        };
        take_over().with_context(|| format!("cannot hand {} to Postgres", folder.display()))
    }
}

/// A folder changes last, so that an interrupted run is taken up again.
fn change_owner(path: &Path, uid: u32, gid: u32) -> io::Result<()> {
    if fs::symlink_metadata(path)?.is_dir() {
        for entry in fs::read_dir(path)? {
            change_owner(&entry?.path(), uid, gid)?;
        }
    }
    lchown(path, Some(uid), Some(gid))
}
