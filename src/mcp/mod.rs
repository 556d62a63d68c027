//! The MCP door. rmcp speaks the protocol, without sessions, so any replica answers any request.
//! It reads JSON into values, so a write's arguments and its result go round it as text.

mod arguments;
mod handler;
mod offers;
mod outcome;
mod own_tools;
mod schema;
mod verbatim;

use std::sync::{Arc, OnceLock};

use axum::{
    Json, Router,
    body::{Body, to_bytes},
    extract::{Request, State},
    response::{IntoResponse, Response},
    routing::any,
};
use http::{HeaderMap, HeaderValue, Method, StatusCode, header};
use rmcp::{
    model::NumberOrString,
    transport::streamable_http_server::{
        StreamableHttpServerConfig, StreamableHttpService, session::never::NeverSessionManager,
    },
};
use serde::Deserialize;
use serde_json::json;
use url::{Host, Url};

use self::handler::{Handler, Visit, protocol_error};
use crate::{
    admission::Allowance,
    domain::{
        access::{Permission, token},
        error::{Error, Reason, Result},
        public_url::PublicUrl,
    },
    service::Service,
    trace::Correlation,
    view::problem::{self, Problem},
};

/// Well over a body's limit, so that the model is told of arguments that are too large.
const MAX_REQUEST_BYTES: usize = 4 << 20;

#[derive(Clone)]
struct Door {
    service: Arc<Service>,
    public_url: Option<PublicUrl>,
}

pub fn router(service: &Arc<Service>, public_url: Option<PublicUrl>) -> Router {
    let service = service.clone();
    Router::new()
        .route("/v1/mcp", any(answer))
        .route("/v1/mcp/", any(answer))
        .with_state(Door {
            service,
            public_url,
        })
}

async fn answer(State(door): State<Door>, request: Request) -> Response {
    let refusal = |error| Problem::from(error).into_response();
    door.serve(request).await.unwrap_or_else(refusal)
}

impl Door {
    async fn serve(self, request: Request) -> Result<Response> {
        let (mut head, body) = request.into_parts();
        self.check_origin(&head.headers)?;
        if head.method != Method::POST {
            return Ok(([(header::ALLOW, "POST")], problem::wrong_method().await).into_response());
        }
        let token = token::presented(&head.headers)?;
        let allowance = Allowance::of_request(&head.extensions)?;
        let caller = match self
            .service
            .authenticator
            .authenticate(allowance.clone(), token)
            .await
        {
            Err(refusal) if refusal.reason == Reason::Unauthenticated => {
                return match self
                    .service
                    .authenticator
                    .is_expired_key(&allowance, token)
                    .await
                {
                    true => Ok(refuse_expired_key(body).await),
                    false => Err(refusal),
                };
            }
            caller => caller?,
        };
        caller.require(Permission::Follow)?;
        let bytes = to_bytes(body, MAX_REQUEST_BYTES).await.map_err(|_| {
            let message = "The request is over 4 MiB, and arguments may be 1 MiB. Send less.";
            Error::new(Reason::BodyTooLarge, message)
        })?;
        let (message, arguments) = match arguments::take_out(&bytes) {
            Ok(parts) => parts,
            Err(error) => {
                let body = Json(json!({"jsonrpc": "2.0", "id": null, "error": error}));
                return Ok((StatusCode::BAD_REQUEST, body).into_response());
            }
        };
        drop(bytes);

        let visit = Arc::new(Visit {
            service: self.service,
            caller,
            correlation: Correlation::current().unwrap_or_default(),
            arguments,
            result: OnceLock::new(),
        });
        // Every answer is JSON, so nothing is gained by refusing a plain `curl -d`.
        let either = HeaderValue::from_static("application/json, text/event-stream");
        head.headers.insert(header::ACCEPT, either);
        let json = HeaderValue::from_static("application/json");
        head.headers.insert(header::CONTENT_TYPE, json);
        let request = Request::from_parts(head, Body::from(message));
        let response = transport(visit.clone())
            .handle(request)
            .await
            .map(Body::new);
        match visit
            .result
            .get()
            .filter(|_| response.status().is_success())
        {
            Some(result) => verbatim::put_in(response, result).await,
            None => Ok(response),
        }
    }

    /// A page of another site must not reach a server that its browser can, as by DNS rebinding.
    fn check_origin(&self, headers: &HeaderMap) -> Result<()> {
        let is_ours = |origin: Url| {
            let is_local = match origin.host() {
                Some(Host::Domain(name)) => name == "localhost",
                Some(Host::Ipv4(address)) => address.is_loopback(),
                Some(Host::Ipv6(address)) => address.is_loopback(),
                None => false,
            };
            is_local
                || self
                    .public_url
                    .iter()
                    .any(|url| url.as_url().origin() == origin.origin())
        };
        let parsed = |origin: &HeaderValue| origin.to_str().ok()?.parse().ok();
        let mut origins = headers.get_all(header::ORIGIN).iter();
        if origins.all(|origin| parsed(origin).is_some_and(is_ours)) {
            return Ok(());
        }
        Err(Error::new(
            Reason::PermissionDenied,
            "A browser may call this only from localhost or from the origin of HOLDGATE_PUBLIC_URL.",
        ))
    }
}

/// Clients meet a 401 or a 403 by starting OAuth, and report only that this failed.
async fn refuse_expired_key(body: Body) -> Response {
    #[derive(Deserialize)]
    struct Message {
        id: NumberOrString,
    }
    let bytes = to_bytes(body, MAX_REQUEST_BYTES).await.unwrap_or_default();
    let (status, id) = match serde_json::from_slice(&bytes) {
        Ok(Message { id }) => (StatusCode::OK, Some(id)),
        Err(_) => (StatusCode::BAD_REQUEST, None),
    };
    let message = "This Holdgate key has expired. Give the client a new key as its token.";
    let error = protocol_error(Error::new(Reason::Unauthenticated, message));
    (
        status,
        Json(json!({"jsonrpc": "2.0", "id": id, "error": error})),
    )
        .into_response()
}

fn transport(visit: Arc<Visit>) -> StreamableHttpService<Handler, NeverSessionManager> {
    let config = StreamableHttpServerConfig::default()
        .with_legacy_session_mode(false)
        .with_json_response(true)
        // Every request has a token and its origin is checked, so any host name will do.
        .disable_allowed_hosts();
    let handler = move || Ok(Handler(visit.clone()));
    StreamableHttpService::new(handler, Arc::default(), config)
}
