//! How a command reaches a running server.

use std::time::Duration;

use anyhow::{Context, anyhow};
use tonic::{
    Request, Status,
    metadata::AsciiMetadataValue,
    service::{Interceptor, interceptor::InterceptedService},
    transport::{Channel, ClientTlsConfig, Endpoint},
};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
const CALL_TIMEOUT: Duration = Duration::from_secs(60);

#[derive(clap::Args)]
pub struct Connection {
    /// The server: host:port, or https://host for TLS
    #[arg(
        long,
        env = "HOLDGATE_TARGET",
        value_name = "TARGET",
        default_value = "127.0.0.1:50051"
    )]
    target: String,
    /// A key or a session token
    #[arg(
        long,
        env = "HOLDGATE_API_KEY",
        value_name = "TOKEN",
        hide_env_values = true
    )]
    api_key: String,
}

#[derive(Clone)]
pub struct Credential(AsciiMetadataValue);

impl Interceptor for Credential {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        request.metadata_mut().insert("x-api-key", self.0.clone());
        Ok(request)
    }
}

impl Connection {
    /// What any generated client can be built on.
    pub async fn open(&self) -> anyhow::Result<InterceptedService<Channel, Credential>> {
        let token = self.api_key.trim().parse();
        let token = token.context("--api-key has a character that no token has")?;
        let target = match self.target.trim() {
            url if url.contains("://") => url.to_owned(),
            address => format!("http://{address}"),
        };
        let unreachable = || format!("cannot reach Holdgate at {target}; check --target");
        let mut endpoint = Endpoint::from_shared(target.clone()).with_context(unreachable)?;
        if endpoint.uri().scheme_str() == Some("https") {
            endpoint = endpoint.tls_config(ClientTlsConfig::new().with_native_roots())?;
        }
        let endpoint = endpoint
            .connect_timeout(CONNECT_TIMEOUT)
            .timeout(CALL_TIMEOUT);
        let channel = endpoint.connect().await.with_context(unreachable)?;
        Ok(InterceptedService::new(channel, Credential(token)))
    }
}

/// The server's own sentence.
pub fn refusal(status: Status) -> anyhow::Error {
    anyhow!("{}", status.message())
}
