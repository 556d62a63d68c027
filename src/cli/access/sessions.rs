//! The saved session for a target. Each has a file of its own, so that no token reaches another server.

use std::{
    fs::{self, DirBuilder},
    io::{ErrorKind, Write},
    os::unix::fs::DirBuilderExt,
    path::PathBuf,
};

use anyhow::{Context, Result};

use crate::{
    cli::target::Target,
    dev::folder::{create_private, user_folder},
};

pub struct SessionFile {
    folder: PathBuf,
    path: PathBuf,
}

impl SessionFile {
    pub fn of(target: &Target) -> Result<Self> {
        let folder = user_folder("XDG_CONFIG_HOME", ".config")
            .context("there is no folder to keep a session in. Set HOME or XDG_CONFIG_HOME.")?
            .join("sessions");
        let path = folder.join(target.to_string().replace("://", "_").replace(':', "_"));
        Ok(Self { folder, path })
    }

    pub fn load(&self) -> Result<Option<String>> {
        match fs::read_to_string(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            token => token.map(|token| Some(token.trim().to_owned())),
        }
        .with_context(|| format!("cannot read {}", self.path.display()))
    }

    pub fn save(&self, token: &str) -> Result<()> {
        let draft = self.folder.join(uuid::Uuid::new_v4().to_string());
        DirBuilder::new()
            .recursive(true)
            .mode(0o700)
            .create(&self.folder)
            .and_then(|()| writeln!(create_private(&draft)?, "{token}"))
            .and_then(|()| fs::rename(&draft, &self.path))
            .with_context(|| format!("cannot write {}", self.path.display()))
    }

    pub fn remove(&self) -> Result<()> {
        fs::remove_file(&self.path)
            .with_context(|| format!("cannot remove {}", self.path.display()))
    }
}
