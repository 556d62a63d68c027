//! The secret settings, each of which may be given outright or in a file.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};

use super::settings::{given, path};
use crate::domain::sealing::Keyring;

#[derive(clap::Args)]
pub struct DatabaseUrl {
    /// Where Postgres is: postgres://user:password@host:5432/database
    #[arg(long, env = "DATABASE_URL", value_name = "URL", hide_env_values = true)]
    database_url: Option<String>,

    /// A file that holds DATABASE_URL
    #[arg(long, env = "DATABASE_URL_FILE", value_name = "FILE", value_parser = path)]
    database_url_file: Option<PathBuf>,
}

impl DatabaseUrl {
    pub fn given(&self) -> Result<Option<String>> {
        let file = given(&self.database_url_file);
        secret("DATABASE_URL", self.database_url.as_deref(), file)
    }

    pub fn required(&self) -> Result<String> {
        self.given()?.context(
            "set DATABASE_URL (or --database-url, or DATABASE_URL_FILE) to where Postgres is: \
             postgres://user:password@host:5432/database",
        )
    }
}

/// Kept as text, since clap would print a mistyped key in its error.
#[derive(clap::Args)]
pub struct MasterKeyText {
    /// The base64 of 32 bytes, which encrypts bodies, results and stored secrets
    #[arg(
        long,
        env = "HOLDGATE_MASTER_KEY",
        value_name = "KEY",
        hide_env_values = true
    )]
    master_key: Option<String>,

    /// A file that holds HOLDGATE_MASTER_KEY
    #[arg(long, env = "HOLDGATE_MASTER_KEY_FILE", value_name = "FILE", value_parser = path, hide_env_values = true)]
    master_key_file: Option<PathBuf>,
}

impl MasterKeyText {
    pub fn given(&self) -> Result<Option<String>> {
        let file = given(&self.master_key_file);
        secret("HOLDGATE_MASTER_KEY", self.master_key.as_deref(), file)
    }
}

#[derive(clap::Args)]
pub struct MasterKeys {
    #[command(flatten)]
    current: MasterKeyText,

    /// During a rotation, the master key that is being replaced
    #[arg(
        long,
        env = "HOLDGATE_PREVIOUS_MASTER_KEY",
        value_name = "KEY",
        hide_env_values = true
    )]
    previous_master_key: Option<String>,

    /// A file that holds HOLDGATE_PREVIOUS_MASTER_KEY
    #[arg(long, env = "HOLDGATE_PREVIOUS_MASTER_KEY_FILE", value_name = "FILE", value_parser = path, hide_env_values = true)]
    previous_master_key_file: Option<PathBuf>,
}

impl MasterKeys {
    pub fn required(&self) -> Result<Keyring> {
        let name = "HOLDGATE_PREVIOUS_MASTER_KEY";
        let previous = secret(
            name,
            self.previous_master_key.as_deref(),
            given(&self.previous_master_key_file),
        )?;
        let parse = |text: String| {
            text.parse()
                .ok()
                .with_context(|| format!("{name} must be the base64 of 32 bytes"))
        };
        Ok(Keyring {
            current: self.current.given()?.unwrap_or_default().parse()?,
            previous: previous.map(parse).transpose()?,
        })
    }
}

/// Errors leave the path out, in case the secret itself was put there.
fn secret(name: &str, text: Option<&str>, file: Option<&Path>) -> Result<Option<String>> {
    match (text.map(str::trim).filter(|text| !text.is_empty()), file) {
        (Some(_), Some(_)) => bail!("{name} and {name}_FILE are both set; keep one"),
        (text, None) => Ok(text.map(str::to_owned)),
        (None, Some(file)) => {
            let text = read_text(file)
                .with_context(|| format!("cannot read the file that {name}_FILE names"))?;
            let text = unquoted(text.trim());
            ensure!(!text.is_empty(), "the file that {name}_FILE names is empty");
            Ok(Some(text.to_owned()))
        }
    }
}

/// Also reads what Windows tools save: a byte-order mark, and UTF-16.
pub fn read_text(file: &Path) -> Result<String> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<_> = bytes.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16(&units).ok()
    };
    let text = match fs::read(file)?.as_slice() {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => String::from_utf8(rest.to_vec()).ok(),
    };
    text.context("it is not a text file")
}

fn unquoted(text: &str) -> &str {
    let inside = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\'')).unwrap_or(text)
}
