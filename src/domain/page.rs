//! Keyset paging.

use base64::prelude::*;
use serde::{Serialize, de::DeserializeOwned};

use super::error::{Error, Result};

/// Leaves room under the 4 MiB that gRPC clients accept by default.
pub const MAX_PAGE_BYTES: usize = 3 << 20;
const DEFAULT_SIZE: usize = 50;
const MAX_SIZE: usize = 500;

/// `K` is the sort key, and a token is the last key of the page before.
pub struct PageRequest<K> {
    size: usize,
    pub after: Option<K>,
}

pub struct Page<T> {
    pub items: Vec<T>,
    pub next_token: String,
}

impl<T> Default for Page<T> {
    fn default() -> Self {
        Self {
            items: Vec::new(),
            next_token: String::new(),
        }
    }
}

impl<K: Serialize + DeserializeOwned> PageRequest<K> {
    pub fn parse(size: i32, token: &str) -> Result<Self> {
        let size = match usize::try_from(size) {
            Ok(0) => DEFAULT_SIZE,
            Ok(size) => size.min(MAX_SIZE),
            Err(_) => return Err(Error::invalid("page_size may not be negative.")),
        };
        let decode = |token| {
            let json = BASE64_URL_SAFE_NO_PAD.decode(token).ok()?;
            serde_json::from_slice(&json).ok()
        };
        let after = match token.trim() {
            "" => None,
            token => Some(decode(token).ok_or_else(|| {
                Error::invalid(
                    "page_token is malformed. Pass a next_page_token of this list unchanged.",
                )
            })?),
        };
        Ok(Self { size, after })
    }

    /// One more than fits, to learn whether another page follows.
    pub fn rows(&self) -> i64 {
        self.size as i64 + 1
    }

    pub fn cut<T>(
        &self,
        mut items: Vec<T>,
        weight: impl Fn(&T) -> usize,
        key: impl Fn(&T) -> K,
    ) -> Page<T> {
        let mut bytes = 0;
        let fitting = items.iter().take(self.size).take_while(|item| {
            bytes += weight(item);
            bytes <= MAX_PAGE_BYTES
        });
        let kept = fitting.count().max(1);
        let mut next_token = String::new();
        if kept < items.len() {
            items.truncate(kept);
            let json =
                serde_json::to_vec(&key(&items[kept - 1])).expect("a sort key is plain data");
            next_token = BASE64_URL_SAFE_NO_PAD.encode(json);
        }
        Page { items, next_token }
    }
}
