//! Where people reach this installation.

use std::str::FromStr;

use url::Url;

use super::{error::Error, ids::EntryId};

/// Its path ends in a slash.
#[derive(Clone, Debug)]
pub struct PublicUrl(Url);

impl PublicUrl {
    pub fn as_url(&self) -> &Url {
        &self.0
    }

    /// The dashboard's page for an entry.
    pub fn entry(&self, id: EntryId) -> String {
        format!("{}approvals/{id}", self.0)
    }
}

impl FromStr for PublicUrl {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let plain = |url: &Url| {
            matches!(url.scheme(), "http" | "https")
                && !url.authority().contains('@')
                && url.query().or(url.fragment()).is_none()
        };
        let url = Url::parse(&format!("{}/", text.trim().trim_end_matches('/')));
        url.ok().filter(plain).map(Self).ok_or_else(|| {
            Error::invalid(
                "expected an address such as https://holdgate.example.com, with no user or query",
            )
        })
    }
}
