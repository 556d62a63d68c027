use tonic::{Request, Response};

use super::{
    Door, Reply,
    request::{duration, open},
};
use crate::{
    domain::{
        catalog::{
            self, BackendType,
            tools::{self, Import},
        },
        error::Error,
        execution::backend_health::{HealthByBackend, State},
        page::PageRequest,
    },
    proto::{backend::Kind, catalog_service_server::CatalogService, *},
    view::messages,
};

#[tonic::async_trait]
impl CatalogService for Door {
    async fn put_backend(&self, request: Request<PutBackendRequest>) -> Reply<PutBackendResponse> {
        let (caller, request) = open(request)?;
        let backend = request
            .backend
            .ok_or_else(|| Error::invalid("Set backend."))?
            .try_into()?;
        let (backend, secret) = self
            .catalog
            .put_backend(&caller, backend, request.rotate_signing_secret)
            .await?;
        Ok(Response::new(PutBackendResponse {
            backend: Some(backend.into()),
            signing_secret: secret.unwrap_or_default(),
        }))
    }

    async fn get_backend(&self, request: Request<GetBackendRequest>) -> Reply<GetBackendResponse> {
        let (caller, request) = open(request)?;
        let backend = self.catalog.get_backend(&caller, &request.name).await?;
        let backend = Some(with_health(
            backend,
            &self.catalog.backend_health(&caller).await?,
        ));
        Ok(Response::new(GetBackendResponse { backend }))
    }

    async fn list_backends(
        &self,
        request: Request<ListBackendsRequest>,
    ) -> Reply<ListBackendsResponse> {
        let (caller, request) = open(request)?;
        let page = PageRequest::parse(request.page_size, &request.page_token)?;
        let page = self.catalog.list_backends(&caller, &page).await?;
        let health = self.catalog.backend_health(&caller).await?;
        Ok(Response::new(ListBackendsResponse {
            backends: page
                .items
                .into_iter()
                .map(|it| with_health(it, &health))
                .collect(),
            next_page_token: page.next_token,
        }))
    }

    async fn delete_backend(
        &self,
        request: Request<DeleteBackendRequest>,
    ) -> Reply<DeleteBackendResponse> {
        let (caller, request) = open(request)?;
        self.catalog.delete_backend(&caller, &request.name).await?;
        Ok(Response::new(DeleteBackendResponse {}))
    }

    async fn sync_backend(
        &self,
        request: Request<SyncBackendRequest>,
    ) -> Reply<SyncBackendResponse> {
        let (caller, request) = open(request)?;
        let synced = self.catalog.sync_backend(&caller, &request.name).await?;
        let skipped = synced.skipped.into_iter();
        Ok(Response::new(SyncBackendResponse {
            added: synced.added,
            changed: synced.changed,
            removed: synced.removed,
            hinted_read_only: synced.hinted_read_only,
            skipped: skipped
                .map(|(name, problem)| SkippedTool { name, problem })
                .collect(),
        }))
    }

    async fn accept_action(
        &self,
        request: Request<AcceptActionRequest>,
    ) -> Reply<AcceptActionResponse> {
        let (caller, request) = open(request)?;
        let accepted = self
            .catalog
            .accept_action(&caller, &request.name, &request.etag);
        let action = Some(accepted.await?.into());
        Ok(Response::new(AcceptActionResponse { action }))
    }

    async fn put_action(&self, request: Request<PutActionRequest>) -> Reply<PutActionResponse> {
        let (caller, request) = open(request)?;
        let action = request
            .action
            .ok_or_else(|| Error::invalid("Set action."))?;
        let action = Some(
            self.catalog
                .put_action(&caller, action.into())
                .await?
                .into(),
        );
        Ok(Response::new(PutActionResponse { action }))
    }

    async fn get_action(&self, request: Request<GetActionRequest>) -> Reply<GetActionResponse> {
        let (caller, request) = open(request)?;
        let action = Some(
            self.catalog
                .get_action(&caller, &request.name)
                .await?
                .into(),
        );
        Ok(Response::new(GetActionResponse { action }))
    }

    async fn list_actions(
        &self,
        request: Request<ListActionsRequest>,
    ) -> Reply<ListActionsResponse> {
        let (caller, request) = open(request)?;
        let page = PageRequest::parse(request.page_size, &request.page_token)?;
        let page = self.catalog.list_actions(&caller, &page).await?;
        Ok(Response::new(ListActionsResponse {
            actions: page.items.into_iter().map(Into::into).collect(),
            next_page_token: page.next_token,
        }))
    }

    async fn delete_action(
        &self,
        request: Request<DeleteActionRequest>,
    ) -> Reply<DeleteActionResponse> {
        let (caller, request) = open(request)?;
        self.catalog.delete_action(&caller, &request.name).await?;
        Ok(Response::new(DeleteActionResponse {}))
    }
}

fn with_health(backend: catalog::Backend, all: &HealthByBackend) -> Backend {
    let health = all.of(&backend).map(|health| BackendHealth {
        state: match health.state() {
            State::Up => BackendState::Up,
            State::Held => BackendState::Held,
            State::Down => BackendState::Down,
        }
        .into(),
        consecutive_failures: health.failures,
        last_failure: health.cause,
        down_since: health.down_since.map(messages::timestamp),
        next_attempt_at: health.waits_until.map(messages::timestamp),
    });
    Backend {
        health,
        ..backend.into()
    }
}

impl TryFrom<Backend> for catalog::Backend {
    type Error = Error;

    fn try_from(backend: Backend) -> Result<Self, Error> {
        let stateless = match &backend.kind {
            Some(Kind::Mcp(mcp)) => mcp.stateless,
            _ => None,
        };
        let (kind, http) = match backend.kind {
            Some(Kind::Http(http)) => (BackendType::Http, http),
            Some(Kind::Mcp(McpBackend {
                url: base_url,
                headers,
                ..
            })) => (BackendType::Mcp, HttpBackend { base_url, headers }),
            Some(Kind::Worker(_)) => (BackendType::Worker, HttpBackend::default()),
            Some(Kind::Caller(_)) => (BackendType::Caller, HttpBackend::default()),
            None => {
                return Err(Error::invalid(
                    "Set one of backend.http, backend.mcp, backend.worker and backend.caller.",
                ));
            }
        };
        let timeout =
            duration("backend.timeout", backend.timeout)?.filter(|timeout| !timeout.is_zero());
        Ok(Self {
            name: backend.name,
            kind,
            idempotent: backend.idempotent,
            timeout: timeout.unwrap_or(catalog::DEFAULT_TIMEOUT),
            base_url: http.base_url,
            headers: http.headers.into_iter().collect(),
            stateless,
        })
    }
}

impl From<catalog::Backend> for Backend {
    fn from(backend: catalog::Backend) -> Self {
        Self {
            name: backend.name,
            idempotent: backend.idempotent,
            timeout: messages::duration(backend.timeout),
            health: None,
            kind: Some(match backend.kind {
                BackendType::Http => Kind::Http(HttpBackend {
                    base_url: backend.base_url,
                    headers: backend.headers.into_iter().collect(),
                }),
                BackendType::Mcp => Kind::Mcp(McpBackend {
                    url: backend.base_url,
                    headers: backend.headers.into_iter().collect(),
                    stateless: backend.stateless,
                }),
                BackendType::Worker => Kind::Worker(WorkerBackend {}),
                BackendType::Caller => Kind::Caller(CallerBackend {}),
            }),
        }
    }
}

/// The message and the domain's type have the same fields, but for the one that is given.
macro_rules! convert_action {
    ($action:ident: $from:ty => $to:ty, $field:ident: $value:expr) => {
        impl From<$from> for $to {
            fn from($action: $from) -> Self {
                Self {
                    $field: $value,
                    name: $action.name,
                    description: $action.description,
                    backend: $action.backend,
                    http_method: $action.http_method,
                    http_path: $action.http_path,
                    input_schema: $action.input_schema,
                    show: $action.show,
                    editable: $action.editable,
                }
            }
        }
    };
}
convert_action!(action: Action => catalog::Action, import: None);
convert_action!(action: catalog::Action => Action, upstream_tool: action.import.map(Into::into));

impl From<Import> for UpstreamTool {
    fn from(import: Import) -> Self {
        let state = match import.tool_state() {
            tools::ToolState::Accepted => ToolState::Accepted,
            tools::ToolState::Changed => ToolState::Changed,
            tools::ToolState::Removed => ToolState::Removed,
        };
        Self {
            state: state.into(),
            etag: import.tool.etag(),
            name: import.tool.name,
            description: import.tool.description,
            input_schema: import.tool.input_schema,
            read_only_hint: import.tool.read_only_hint,
        }
    }
}
