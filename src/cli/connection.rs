//! The options that every client command takes, and the connection that they lead to.

use anyhow::{Context, Result};
use prost::Name;
use tonic::{
    Request, Status,
    metadata::AsciiMetadataValue,
    service::{Interceptor, interceptor::InterceptedService},
    transport::Channel,
};

use super::{
    access::sessions::SessionFile,
    failure::{Exit, Failure},
    input, output,
    target::TargetOptions,
};
use crate::proto::{
    approval_service_client::ApprovalServiceClient, catalog_service_client::CatalogServiceClient,
    key_service_client::KeyServiceClient, operator_service_client::OperatorServiceClient,
    policy_service_client::PolicyServiceClient, webhook_service_client::WebhookServiceClient,
};

#[derive(clap::Args)]
#[command(next_help_heading = "Client options")]
pub struct Remote {
    #[command(flatten)]
    pub server: TargetOptions,

    /// The key to call with; without one, the session from `holdgate login`
    #[arg(
        long,
        env = "HOLDGATE_API_KEY",
        value_name = "KEY",
        hide_env_values = true,
        global = true
    )]
    api_key: Option<String>,

    /// Print JSON for scripts
    #[arg(long, global = true)]
    pub json: bool,
}

impl Remote {
    pub fn api_key(&self) -> Option<&str> {
        input::filled(self.api_key.as_ref())
    }

    pub fn session_file(&self) -> Result<SessionFile> {
        SessionFile::of(&self.server.target()?)
    }

    /// Connects with the API key, or else with the saved session.
    pub async fn connect(&self) -> Result<Connection> {
        let token = match self.api_key() {
            Some(key) => key.to_owned(),
            None => self.session_file()?.load()?.ok_or(Failure::new(
                Exit::NotAllowed,
                format!(
                    "you are not signed in to {}. Run `holdgate login`, or give a key with \
                     --api-key or HOLDGATE_API_KEY.",
                    self.server.target()?
                ),
            ))?,
        };
        self.connect_as(&token).await
    }

    pub async fn connect_as(&self, token: &str) -> Result<Connection> {
        self.connect_anonymously().await?.with_token(token)
    }

    /// Dials at once, so that a wrong target fails before anything is retried.
    pub async fn connect_anonymously(&self) -> Result<Connection> {
        Connection::over(self.server.endpoint()?.connect().await)
    }

    /// Prints the answer as JSON if that was asked for, and otherwise what `for_people` makes of it.
    pub fn print<M: Name>(
        &self,
        answer: &M,
        for_people: impl FnOnce(&M) -> Result<()>,
    ) -> Result<()> {
        if self.json {
            output::json(&output::to_json(answer)?)
        } else {
            for_people(answer)
        }
    }

    pub fn confirm(&self, answer: &impl Name, sentence: &str) -> Result<()> {
        self.print(answer, |_| output::line(sentence))
    }
}

#[derive(Clone)]
pub struct Credential(Option<AsciiMetadataValue>);

impl Credential {
    fn new(token: &str) -> Result<Self> {
        let value = AsciiMetadataValue::try_from(token.trim())
            .ok()
            .filter(|_| token.is_ascii());
        let mut value =
            value.context("the API key holds a character that no key has. Copy it again.")?;
        value.set_sensitive(true);
        Ok(Self(Some(value)))
    }
}

impl Interceptor for Credential {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        if let Some(token) = &self.0 {
            request.metadata_mut().insert("x-api-key", token.clone());
        }
        Ok(request)
    }
}

pub type Transport = InterceptedService<Channel, Credential>;

/// Dials again by itself after the server has been away.
#[derive(Clone)]
pub struct Connection {
    channel: Channel,
    credential: Credential,
}

impl Connection {
    pub fn over(dialled: Result<Channel, tonic::transport::Error>) -> Result<Self> {
        Ok(Self {
            channel: dialled.map_err(|error| Status::from_error(error.into()))?,
            credential: Credential(None),
        })
    }

    /// Another caller on the same connection.
    pub fn with_token(&self, token: &str) -> Result<Self> {
        Ok(Self {
            channel: self.channel.clone(),
            credential: Credential::new(token)?,
        })
    }

    /// What a generated client's `new` takes.
    pub fn transport(&self) -> Transport {
        InterceptedService::new(self.channel.clone(), self.credential.clone())
    }

    pub fn approvals(&self) -> ApprovalServiceClient<Transport> {
        ApprovalServiceClient::new(self.transport())
    }

    pub fn catalog(&self) -> CatalogServiceClient<Transport> {
        CatalogServiceClient::new(self.transport())
    }

    pub fn keys(&self) -> KeyServiceClient<Transport> {
        KeyServiceClient::new(self.transport())
    }

    pub fn operators(&self) -> OperatorServiceClient<Transport> {
        OperatorServiceClient::new(self.transport())
    }

    pub fn policy(&self) -> PolicyServiceClient<Transport> {
        PolicyServiceClient::new(self.transport())
    }

    pub fn webhooks(&self) -> WebhookServiceClient<Transport> {
        WebhookServiceClient::new(self.transport())
    }
}
