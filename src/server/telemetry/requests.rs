//! Gives each request an id, a span, a count and a log line, whichever door it takes.
//!
//! A request is named by its method or its route's template. Its path is the caller's text.

use std::{borrow::Cow, time::Instant};

use axum::{Router, extract::MatchedPath, middleware::Next};
use http::{HeaderMap, HeaderName, HeaderValue, Method, Request, Response, Uri};
use opentelemetry::trace::SpanKind;
use tonic::{Code, Status};

use crate::{
    grpc,
    trace::{Correlation, Span, TraceParent},
};

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
const MAX_REQUEST_ID_BYTES: usize = 128;
/// Polled all day, so their spans would drown the rest.
const PROBES: [&str; 4] = [
    "/healthz",
    "/readyz",
    "/metrics",
    "/grpc.health.v1.Health/Check",
];
const GRPC_CODES: [&str; 17] = [
    "OK",
    "CANCELLED",
    "UNKNOWN",
    "INVALID_ARGUMENT",
    "DEADLINE_EXCEEDED",
    "NOT_FOUND",
    "ALREADY_EXISTS",
    "PERMISSION_DENIED",
    "RESOURCE_EXHAUSTED",
    "FAILED_PRECONDITION",
    "ABORTED",
    "OUT_OF_RANGE",
    "UNIMPLEMENTED",
    "INTERNAL",
    "UNAVAILABLE",
    "DATA_LOSS",
    "UNAUTHENTICATED",
];

/// Reports on drop, so that a call whose client gave up is counted too.
pub struct Observed {
    started: Instant,
    id: HeaderValue,
    span: Span,
    target: Target,
    code: Cow<'static, str>,
}

enum Target {
    Grpc(Uri),
    Http(Method, Option<MatchedPath>),
}

/// Makes each answer say which route gave it.
pub fn naming_routes(router: Router) -> Router {
    router.layer(axum::middleware::from_fn(
        async |request: axum::extract::Request, next: Next| {
            let route = request.extensions().get::<MatchedPath>().cloned();
            let mut response = next.run(request).await;
            response.extensions_mut().insert(route);
            response
        },
    ))
}

impl Observed {
    pub fn begin<B>(request: &Request<B>, is_grpc: bool) -> Self {
        let parent = request.headers().get("traceparent");
        let parent = parent.and_then(|value| TraceParent::parse(value.to_str().ok()?));
        Self {
            started: Instant::now(),
            id: request_id(request.headers()),
            span: if PROBES.contains(&request.uri().path()) {
                Span::none(parent)
            } else {
                Span::start("request", SpanKind::Server, parent)
            },
            target: if is_grpc {
                Target::Grpc(request.uri().clone())
            } else {
                Target::Http(request.method().clone(), None)
            },
            code: GRPC_CODES[Code::Cancelled as usize].into(),
        }
    }

    pub fn correlation(&self) -> Correlation {
        Correlation {
            request_id: Some(self.id.clone()),
            traceparent: self.span.traceparent,
        }
    }

    /// A stream counts as answered once it is open.
    pub fn answered<B>(mut self, response: &mut Response<B>) {
        response.headers_mut().insert(REQUEST_ID, self.id.clone());
        let is_our_fault = match &mut self.target {
            Target::Grpc(_) => {
                let code = response.headers().get(Status::GRPC_STATUS);
                let code = code.map_or(Code::Ok, |code| Code::from_bytes(code.as_bytes()));
                self.code = GRPC_CODES[code as usize].into();
                matches!(code, Code::Internal | Code::Unavailable)
            }
            Target::Http(_, route) => {
                *route = response.extensions_mut().remove::<Option<_>>().flatten();
                self.code = response.status().as_str().to_owned().into();
                response.status().is_server_error()
            }
        };
        if is_our_fault {
            self.span.fail();
        }
    }
}

impl Drop for Observed {
    fn drop(&mut self) {
        let seconds = self.started.elapsed().as_secs_f64();
        let (door, method) = self.target.name();
        let code = std::mem::take(&mut self.code);
        if tracing::enabled!(tracing::Level::DEBUG) {
            let line = || tracing::debug!(door, method, %code, seconds, "answered a request");
            self.correlation().within(line);
        }
        let (span, id) = (&mut self.span, self.id.to_str().unwrap_or_default());
        span.rename(&method);
        span.set("holdgate.request_id", || id.to_owned());
        match self.target {
            Target::Grpc(_) => {
                span.set("rpc.system.name", || "grpc");
                span.set("rpc.response.status_code", || code.clone());
            }
            Target::Http(..) => {
                span.set("http.response.status_code", || {
                    code.parse().unwrap_or(0_i64)
                });
            }
        }
        if super::metrics::enabled() {
            metrics::histogram!("holdgate_request_seconds", "method" => method.clone())
                .record(seconds);
            metrics::counter!("holdgate_requests_total", "door" => door, "method" => method, "code" => code)
                .increment(1);
        }
    }
}

impl Target {
    fn name(&self) -> (&'static str, String) {
        match self {
            Self::Grpc(uri) if grpc::is_method(uri.path()) => ("grpc", uri.path()[1..].to_owned()),
            Self::Grpc(_) => ("grpc", "unknown".to_owned()),
            Self::Http(method, route) => {
                let verbs = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];
                let route = route.as_ref().filter(|_| verbs.contains(&method.as_str()));
                let name = route.map(|route| format!("{method} {}", route.as_str()));
                ("http", name.unwrap_or_else(|| "unknown".to_owned()))
            }
        }
    }
}

/// The caller's or a proxy's own id if it is plain and holds no token, and otherwise a new one.
fn request_id(headers: &HeaderMap) -> HeaderValue {
    let is_plain = |id: &str| {
        let plain = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.:/".contains(&byte);
        (1..=MAX_REQUEST_ID_BYTES).contains(&id.len())
            && id.bytes().all(plain)
            && !id.contains("vf_")
    };
    let given = headers.get(REQUEST_ID);
    let given = given.filter(|id| id.to_str().is_ok_and(is_plain));
    given.cloned().unwrap_or_else(|| {
        let mut text = [0; uuid::fmt::Simple::LENGTH];
        let id = uuid::Uuid::new_v4().simple().encode_lower(&mut text);
        HeaderValue::from_str(id).expect("hex digits are a header value")
    })
}
