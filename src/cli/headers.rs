//! The options that change a backend's or a webhook's stored headers.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};

use super::input;

#[derive(clap::Args)]
pub struct HeaderOptions {
    /// 'Name: value' to send with every call, or @FILE or - with one on each line
    #[arg(long = "header", value_name = "HEADER")]
    headers: Vec<String>,

    /// Stop sending this header
    #[arg(long, value_name = "NAME")]
    remove_header: Vec<String>,
}

impl HeaderOptions {
    pub fn is_empty(&self) -> bool {
        self.headers.is_empty() && self.remove_header.is_empty()
    }

    pub fn apply(&self, headers: &mut HashMap<String, String>) -> Result<()> {
        for name in &self.remove_header {
            let before = headers.len();
            headers.retain(|other, _| !other.eq_ignore_ascii_case(name.trim()));
            ensure!(
                headers.len() < before,
                "there is no header {name:?} to remove"
            );
        }
        for argument in &self.headers {
            let text = input::text_or_file(argument)?;
            let lines = text.trim_start_matches('\u{feff}').lines();
            for line in lines.filter(|line| !line.trim().is_empty()) {
                // The line is not quoted, since it holds a credential.
                let (name, value) = line
                    .split_once(':')
                    .context("write each header as 'Name: value'")?;
                headers.retain(|other, _| !other.eq_ignore_ascii_case(name.trim()));
                headers.insert(name.trim().to_owned(), value.trim().to_owned());
            }
        }
        Ok(())
    }
}
