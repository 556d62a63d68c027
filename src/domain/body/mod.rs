//! A write's body: the bytes that came, and an index for reading them in place.

mod index;
mod json;
pub mod names;
#[cfg(test)]
mod tests;

use std::fmt;

use serde::de::IgnoredAny;
use sha2::{Digest, Sha256};

pub use json::{Json, Kind};

use super::error::{Error, Reason, Result};

pub const MAX_BODY_BYTES: usize = 1024 * 1024;
pub const MAX_BODY_LEVELS: usize = 64;

/// A JSON object within the limits and without duplicate keys.
#[derive(Clone)]
pub struct Body {
    text: String,
    nodes: Vec<index::Node>,
}

impl Body {
    pub fn parse(text: String) -> Result<Self> {
        if text.len() > MAX_BODY_BYTES {
            return Err(Error::new(
                Reason::BodyTooLarge,
                format!(
                    "The body is {} bytes, and the limit is 1 MiB ({MAX_BODY_BYTES} bytes). \
                     Send less in one write.",
                    text.len()
                ),
            ));
        }
        let blank = without_bom(&text).trim().is_empty();
        let text = if blank { "{}".to_owned() } else { text };
        let json = without_bom(&text);
        // Skipping checks the grammar without converting numbers, so any size passes,
        // and its errors quote nothing.
        serde_json::from_str::<IgnoredAny>(json)
            .map_err(|error| invalid(format!("The body is not valid JSON: {error}.")))?;
        if !json.trim_start().starts_with('{') {
            return Err(invalid(
                "The body must be a JSON object, such as {\"count\": 1}.",
            ));
        }
        let nodes = index::build(json)?;
        Ok(Self { text, nodes })
    }

    /// The bytes that came, a byte-order mark included.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn sha256(&self) -> [u8; 32] {
        Sha256::digest(self.text.as_bytes()).into()
    }

    pub fn root(&self) -> Json<'_> {
        Json::root(without_bom(&self.text), &self.nodes)
    }
}

impl fmt::Debug for Body {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Body({} bytes)", self.text.len())
    }
}

pub fn without_bom(text: &str) -> &str {
    text.strip_prefix('\u{feff}').unwrap_or(text)
}

pub(super) fn invalid(message: impl Into<String>) -> Error {
    Error::new(Reason::InvalidBody, message)
}
