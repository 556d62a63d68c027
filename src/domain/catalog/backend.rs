//! Backends, which are where writes go.

use std::time::Duration;

use http::HeaderMap;
use strum::VariantArray;
use url::Url;

use super::url_secrets;
use crate::domain::{
    error::{Error, Reason, Result},
    headers::{self, Headers},
    network::AllowedNetworks,
};

pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);
const MAX_TIMEOUT: Duration = Duration::from_secs(600);

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumString, strum::VariantArray,
)]
#[strum(serialize_all = "snake_case")]
pub enum BackendType {
    Http,
    Worker,
    Caller,
    Mcp,
}

impl BackendType {
    /// Holdgate itself calls a backend of this kind, at its URL.
    pub fn is_dialled(self) -> bool {
        matches!(self, Self::Http | Self::Mcp)
    }

    pub fn dialled() -> Vec<Self> {
        let all = Self::VARIANTS.iter().copied();
        all.filter(|kind| kind.is_dialled()).collect()
    }
}

#[derive(Clone)]
pub struct Backend {
    pub name: String,
    pub kind: BackendType,
    pub idempotent: bool,
    pub timeout: Duration,
    /// Empty unless the kind is dialled, as `headers` is.
    pub base_url: String,
    pub headers: Headers,
    /// No call to this MCP server depends on an earlier one. `None` is a put that does not say.
    pub stateless: Option<bool>,
}

impl Backend {
    /// Refuses what is wrong, and takes from `previous` what is redacted or left unsaid.
    pub fn checked(mut self, networks: &AllowedNetworks, previous: Option<&Self>) -> Result<Self> {
        if self.timeout > MAX_TIMEOUT {
            return Err(
                Error::new(Reason::LimitExceeded, "timeout may be 10 minutes at most.")
                    .about("timeout"),
            );
        }
        let stateless = self.stateless.or(previous.and_then(|old| old.stateless));
        self.stateless = Some(self.kind == BackendType::Mcp && stateless == Some(true));
        if !self.kind.is_dialled() {
            return Ok(self);
        }
        let origin = networks.check_url(&self.base_url)?.origin();
        let kept = previous
            .filter(|old| Url::parse(&old.base_url).is_ok_and(|url| url.origin() == origin));
        self.base_url =
            url_secrets::restored(self.base_url.trim(), kept.map_or("", |old| &old.base_url))
                .map_err(|error| error.about("url"))?;
        self.headers = headers::checked(&self.headers, kept.map(|old| &old.headers))?;
        Ok(self)
    }

    pub fn is_stateless(&self) -> bool {
        self.stateless == Some(true)
    }

    /// Whoever may change it sees the harmless parts of its URL's query.
    pub fn redacted(mut self, may_change: bool) -> Self {
        self.base_url = url_secrets::redacted(&self.base_url, may_change);
        self.headers = headers::redacted(self.headers);
        self
    }

    pub fn header_map(&self) -> Result<HeaderMap> {
        headers::header_map(&self.headers)
    }

    /// `path` may end in a query, which joins the base URL's own.
    pub fn url(&self, path: &str) -> Result<Url> {
        let mut url = Url::parse(&self.base_url).map_err(Error::internal)?;
        let (path, query) = path.split_once('?').unwrap_or((path, ""));
        url.set_path(&format!("{}{path}", url.path().trim_end_matches('/')));
        if !query.is_empty() {
            let joined = url
                .query()
                .map_or_else(|| query.to_owned(), |own| format!("{own}&{query}"));
            url.set_query(Some(&joined));
        }
        Ok(url)
    }
}
