//! The server's own gRPC API, as the demo's set-up calls it.

use std::{
    net::{Ipv4Addr, Ipv6Addr, SocketAddr},
    time::Duration,
};

use tonic::{
    Code, Request, Response, Status,
    transport::{Channel, Endpoint},
};

use crate::proto::{
    catalog_service_client::CatalogServiceClient, key_service_client::KeyServiceClient,
    operator_service_client::OperatorServiceClient, *,
};

const RATE_LIMIT_PAUSE: Duration = Duration::from_millis(250);

pub struct Api {
    /// The server's address, as a client on this machine dials it.
    pub target: SocketAddr,
    channel: Channel,
}

impl Api {
    pub fn of(mut target: SocketAddr) -> anyhow::Result<Self> {
        match target {
            _ if !target.ip().is_unspecified() => {}
            SocketAddr::V4(_) => target.set_ip(Ipv4Addr::LOCALHOST.into()),
            SocketAddr::V6(_) => target.set_ip(Ipv6Addr::LOCALHOST.into()),
        }
        let channel = Endpoint::from_shared(format!("http://{target}"))?.connect_lazy();
        Ok(Self { target, channel })
    }

    /// Gives a session token, or `None` if the server does not let this operator in.
    pub async fn login(&self, request: LoginRequest) -> Result<Option<String>, Status> {
        let mut client = OperatorServiceClient::new(self.channel.clone());
        match client.login(request).await {
            Ok(response) => Ok(Some(response.into_inner().token)),
            Err(status)
                if matches!(
                    status.code(),
                    Code::Unauthenticated | Code::ResourceExhausted
                ) =>
            {
                Ok(None)
            }
            Err(status) => Err(status),
        }
    }

    pub async fn accepts(&self, token: &str) -> Result<bool, Status> {
        let mut client = KeyServiceClient::new(self.channel.clone());
        let listing = call(token, ListKeysRequest::default(), async |r| {
            client.list_keys(r).await
        });
        Ok(unless(Code::Unauthenticated, listing.await)?.is_some())
    }

    pub async fn key(&self, token: &str, id: &str) -> Result<Option<Key>, Status> {
        let mut client = KeyServiceClient::new(self.channel.clone());
        let request = GetKeyRequest { key_id: id.into() };
        let answer = call(token, request, async |r| client.get_key(r).await).await;
        Ok(unless(Code::NotFound, answer)?.and_then(|answer| answer.key))
    }

    pub async fn create_key(
        &self,
        token: &str,
        kind: KeyType,
        name: &str,
    ) -> Result<CreateKeyResponse, Status> {
        let mut client = KeyServiceClient::new(self.channel.clone());
        let request = CreateKeyRequest {
            r#type: kind.into(),
            name: name.into(),
            ..Default::default()
        };
        call(token, request, async |r| client.create_key(r).await).await
    }

    pub async fn backend(&self, token: &str, name: &str) -> Result<Option<Backend>, Status> {
        let mut client = CatalogServiceClient::new(self.channel.clone());
        let request = GetBackendRequest { name: name.into() };
        let answer = call(token, request, async |r| client.get_backend(r).await).await;
        Ok(unless(Code::NotFound, answer)?.and_then(|answer| answer.backend))
    }

    pub async fn put_backend(&self, token: &str, backend: Backend) -> Result<(), Status> {
        let mut client = CatalogServiceClient::new(self.channel.clone());
        let request = PutBackendRequest {
            backend: Some(backend),
            ..Default::default()
        };
        call(token, request, async |r| client.put_backend(r).await).await?;
        Ok(())
    }

    pub async fn put_action(&self, token: &str, action: Action) -> Result<(), Status> {
        let mut client = CatalogServiceClient::new(self.channel.clone());
        let request = PutActionRequest {
            action: Some(action),
        };
        call(token, request, async |r| client.put_action(r).await).await?;
        Ok(())
    }
}

/// Waits out the rate limit, which someone trying it may have set very low.
async fn call<M: Clone, T>(
    token: &str,
    message: M,
    mut method: impl AsyncFnMut(Request<M>) -> Result<Response<T>, Status>,
) -> Result<T, Status> {
    let token = token
        .parse()
        .map_err(|_| Status::unauthenticated("the kept key is damaged"))?;
    let mut metadata = tonic::metadata::MetadataMap::new();
    metadata.insert("x-api-key", token);
    let mut pauses = 0..40;
    loop {
        let request = Request::from_parts(metadata.clone(), Default::default(), message.clone());
        match method(request).await {
            Err(status) if status.code() == Code::ResourceExhausted && pauses.next().is_some() => {
                tokio::time::sleep(RATE_LIMIT_PAUSE).await;
            }
            answer => return answer.map(Response::into_inner),
        }
    }
}

fn unless<T>(expected: Code, answer: Result<T, Status>) -> Result<Option<T>, Status> {
    match answer {
        Err(status) if status.code() == expected => Ok(None),
        answer => answer.map(Some),
    }
}
