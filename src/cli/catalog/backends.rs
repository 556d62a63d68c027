//! `backend`.

use std::collections::HashMap;

use anyhow::{Result, bail, ensure};
use tonic::Code;

use super::imports;
use crate::{
    cli::{connection::Remote, headers::HeaderOptions, output, paging, table, values},
    proto::{
        Backend, BackendHealth, BackendState, CallerBackend, DeleteBackendRequest,
        GetBackendRequest, HttpBackend, ListBackendsRequest, ListBackendsResponse, McpBackend,
        PutBackendRequest, WorkerBackend, backend::Kind,
    },
};

#[derive(clap::Subcommand)]
pub enum BackendCommand {
    /// Create a backend, or change what the options name and keep the rest
    Set(SetBackend),
    /// Import an MCP backend's new tools as actions, and flag those that have changed
    Sync { name: String },
    /// List backends by name
    List,
    /// Show one backend
    Get { name: String },
    /// Remove a backend that no action and no unfinished entry names
    Delete { name: String },
}

#[derive(clap::Args)]
pub struct SetBackend {
    /// The one named `default` takes every action that is not in the catalog
    name: String,

    /// Holdgate calls the HTTP API under this base URL
    #[arg(long, group = "kind")]
    url: Option<String>,

    /// Holdgate calls the tools of the MCP server at this URL
    #[arg(long, value_name = "URL", group = "kind")]
    mcp: Option<String>,

    /// A process with a worker key pulls the approved writes
    #[arg(long, group = "kind")]
    worker: bool,

    /// The submitting process runs its own approved writes
    #[arg(long, group = "kind")]
    caller: bool,

    #[command(flatten)]
    headers: HeaderOptions,

    /// It runs a write once however often it gets the same Idempotency-Key, so it may be retried
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    idempotent: Option<bool>,

    /// No call to this MCP server depends on an earlier one, so a lost session fails no write
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    stateless: Option<bool>,

    /// How long one call may take [default: 30s]
    #[arg(long, value_name = "DURATION", value_parser = values::proto_duration)]
    timeout: Option<prost_types::Duration>,

    /// Replace the secret that signs its calls, and print the new one
    #[arg(long)]
    rotate_secret: bool,
}

impl BackendCommand {
    pub async fn run(self, remote: &Remote) -> Result<()> {
        let mut catalog = remote.connect().await?.catalog();
        match self {
            Self::Set(change) => {
                let name = change.name.clone();
                let current = match catalog
                    .get_backend(GetBackendRequest { name: name.clone() })
                    .await
                {
                    Err(status) if status.code() == Code::NotFound => None,
                    found => found?.into_inner().backend,
                };
                let request = PutBackendRequest {
                    rotate_signing_secret: change.rotate_secret,
                    backend: Some(change.apply(current.unwrap_or(Backend {
                        name,
                        ..Default::default()
                    }))?),
                };
                remote.print(catalog.put_backend(request).await?.get_ref(), |answer| {
                    print(answer.backend.as_slice())?;
                    print_secret(&answer.signing_secret)
                })
            }
            Self::Sync { name } => imports::sync(remote, name).await,
            Self::List => {
                let backends = paging::all(async |page_size, page_token| {
                    let request = ListBackendsRequest {
                        page_size,
                        page_token,
                    };
                    let page = catalog.list_backends(request).await?.into_inner();
                    Ok((page.backends, page.next_page_token))
                });
                let list = ListBackendsResponse {
                    backends: backends.await?,
                    ..Default::default()
                };
                remote.print(&list, |list| print(&list.backends))
            }
            Self::Get { name } => {
                let answer = catalog.get_backend(GetBackendRequest { name }).await?;
                remote.print(answer.get_ref(), |answer| print(answer.backend.as_slice()))
            }
            Self::Delete { name } => {
                let sentence = format!("Removed the backend {name}.");
                let answer = catalog
                    .delete_backend(DeleteBackendRequest { name })
                    .await?;
                remote.confirm(answer.get_ref(), &sentence)
            }
        }
    }
}

impl SetBackend {
    fn apply(self, mut backend: Backend) -> Result<Backend> {
        backend.idempotent = self.idempotent.unwrap_or(backend.idempotent);
        backend.timeout = self.timeout.or(backend.timeout);
        let mut kind = match (self.url, self.mcp, backend.kind) {
            _ if self.worker => Kind::Worker(WorkerBackend {}),
            _ if self.caller => Kind::Caller(CallerBackend {}),
            (Some(_), _, Some(Kind::Mcp(_))) => bail!(
                "{} is an MCP backend, so change its address with --mcp. --url is for an HTTP API.",
                backend.name
            ),
            (Some(base_url), _, kind) => Kind::Http(HttpBackend {
                base_url,
                headers: headers_of(kind),
            }),
            (_, Some(url), kind) => Kind::Mcp(McpBackend {
                url,
                headers: headers_of(kind),
                stateless: None,
            }),
            (None, None, Some(kind)) => kind,
            (None, None, None) => bail!("a new backend needs --url, --mcp, --worker or --caller"),
        };
        match &mut kind {
            Kind::Mcp(mcp) => mcp.stateless = self.stateless,
            _ => ensure!(
                self.stateless != Some(true),
                "only an MCP backend can be stateless"
            ),
        }
        if !self.headers.is_empty() {
            let headers = match &mut kind {
                Kind::Http(http) => &mut http.headers,
                Kind::Mcp(mcp) => &mut mcp.headers,
                _ => bail!("only a backend with a URL has headers"),
            };
            self.headers.apply(headers)?;
        }
        backend.kind = Some(kind);
        Ok(backend)
    }
}

fn headers_of(kind: Option<Kind>) -> HashMap<String, String> {
    match kind {
        Some(Kind::Http(http)) => http.headers,
        Some(Kind::Mcp(mcp)) => mcp.headers,
        _ => HashMap::new(),
    }
}

pub fn print_secret(secret: &str) -> Result<()> {
    if secret.is_empty() {
        return Ok(());
    }
    output::line(&format!("Signing secret, shown only now: {secret}"))
}

fn state(health: &BackendHealth) -> String {
    match health.state() {
        BackendState::Down => {
            let since = values::time(health.down_since);
            format!("down since {since}: {}", health.last_failure)
        }
        BackendState::Held => format!("held until {}", values::time(health.next_attempt_at)),
        BackendState::Up | BackendState::Unspecified => "up".to_owned(),
    }
}

fn print(backends: &[Backend]) -> Result<()> {
    let row = |backend: &Backend| {
        let (kind, url, mut headers) = match &backend.kind {
            Some(Kind::Http(http)) => (
                "http",
                http.base_url.as_str(),
                http.headers.keys().cloned().collect(),
            ),
            Some(Kind::Mcp(mcp)) => (
                if mcp.stateless() {
                    "mcp (stateless)"
                } else {
                    "mcp"
                },
                mcp.url.as_str(),
                mcp.headers.keys().cloned().collect(),
            ),
            Some(Kind::Worker(_)) => ("worker", "", Vec::new()),
            Some(Kind::Caller(_)) => ("caller", "", Vec::new()),
            None => ("", "", Vec::new()),
        };
        headers.sort();
        [
            backend.name.clone(),
            kind.to_owned(),
            url.to_owned(),
            if backend.idempotent { "yes" } else { "no" }.to_owned(),
            backend
                .timeout
                .map(|timeout| timeout.to_string())
                .unwrap_or_default(),
            headers.join(","),
            backend.health.as_ref().map(state).unwrap_or_default(),
        ]
    };
    let headings = [
        "NAME",
        "KIND",
        "URL",
        "IDEMPOTENT",
        "TIMEOUT",
        "HEADERS",
        "STATE",
    ];
    table::rows(
        headings,
        backends.iter().map(row),
        "No backends. Add one with `holdgate backend set`.",
    )
}
