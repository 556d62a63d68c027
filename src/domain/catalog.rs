//! Backends, which are where writes go, and the actions that name them.

use std::time::Duration;

use http::{HeaderMap, Method};
use url::Url;

use super::{
    body::Body,
    error::{Error, Reason, Result},
    headers::{self, Headers},
    network::AllowedNetworks,
    patch,
    path_template::PathTemplate,
    schema::Schema,
    summary, text,
    upstream::Import,
    url_secrets,
};

pub const DEFAULT_BACKEND: &str = "default";
/// As the whole `show` list, it shows nothing. An empty one gives a built-in action its usual fields.
pub const SHOW_NONE: &str = "none";
pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(30);

const MAX_TIMEOUT: Duration = Duration::from_secs(600);
pub const BUILTIN_ACTIONS: [&str; 6] = [
    "create_voucher",
    "redeem_voucher",
    "create_campaign",
    "update_campaign",
    "create_webhook",
    "delete_webhook",
];
const BUILTIN_SHOW: [&str; 5] = ["/count", "/name", "/id", "/url", "/events"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumString)]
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

#[derive(Clone, Debug, Default)]
pub struct Action {
    pub name: String,
    pub description: String,
    pub backend: String,
    pub http_method: String,
    pub http_path: String,
    pub input_schema: String,
    pub show: Vec<String>,
    pub editable: Vec<String>,
    /// Only a sync sets it.
    pub import: Option<Import>,
}

impl Action {
    /// What an action is when the catalog does not list it.
    pub fn unlisted(name: &str) -> Self {
        let show: &[&str] = if BUILTIN_ACTIONS.contains(&name) {
            &BUILTIN_SHOW
        } else {
            &[]
        };
        Self {
            name: name.to_owned(),
            backend: DEFAULT_BACKEND.to_owned(),
            http_method: Method::POST.to_string(),
            http_path: format!("/{name}"),
            show: show.iter().map(|&path| path.to_owned()).collect(),
            ..Self::default()
        }
    }

    /// Refuses what is wrong and fills in the defaults.
    pub fn checked(self) -> Result<Self> {
        let mut action = Self::unlisted(&text::identifier("action.name", &self.name)?);
        text::check("description", &self.description, text::MAX_NOTE_BYTES)?;
        action.description = self.description;
        if !self.backend.trim().is_empty() {
            action.backend = text::identifier("action.backend", &self.backend)?;
        }
        match self.http_method.trim().to_ascii_uppercase().as_str() {
            "" => {}
            method @ ("POST" | "PUT" | "PATCH" | "DELETE") => action.http_method = method.into(),
            _ => {
                return Err(
                    Error::invalid("http_method must be POST, PUT, PATCH or DELETE.")
                        .about("http_method"),
                );
            }
        }
        if !self.http_path.trim().is_empty() {
            action.http_path = PathTemplate::parse(self.http_path.trim())
                .map_err(|error| error.about("http_path"))?
                .as_str()
                .into();
        }
        if !self.input_schema.trim().is_empty() {
            Schema::compile(&self.input_schema).map_err(|error| error.about("input_schema"))?;
            action.input_schema = self.input_schema;
        }
        if self.show == [SHOW_NONE] {
            action.show.clear();
        } else if !self.show.is_empty() {
            action.show = summary::check_show(self.show).map_err(|error| error.about("show"))?;
        }
        action.editable = summary::check_show(self.editable).map_err(|error| {
            Error::new(error.reason, error.message.replace("`show", "`editable")).about("editable")
        })?;
        if let Some(hidden) = action
            .editable
            .iter()
            .find(|path| !patch::is_covered(path, &action.show))
        {
            return Err(Error::invalid(format!(
                "The editable path {hidden:?} is not shown, and nobody can edit what they cannot see. Add it to show."
            )).about("editable"));
        }
        Ok(action)
    }
}

/// Where an entry runs. It is fixed at submission, so that editing the catalog cannot redirect a
/// write that a reviewer has already read.
#[derive(Clone, Debug)]
pub struct Route {
    pub backend: String,
    pub backend_type: BackendType,
    pub http_method: String,
    /// The template, never the filled path, which holds values from the body. On an MCP backend it
    /// is the tool's name.
    pub http_path: String,
}

impl Route {
    pub fn tool(&self) -> &str {
        &self.http_path
    }

    pub fn path(&self, body: &Body) -> Result<String> {
        if self.http_path.contains('{') {
            PathTemplate::parse(&self.http_path)?.fill(body)
        } else {
            Ok(self.http_path.clone())
        }
    }
}
