//! Liveness and readiness over HTTP.

use std::sync::Arc;

use axum::{Router, extract::State, http::StatusCode, routing::get};

use crate::service::Service;

pub fn routes(service: &Arc<Service>) -> Router {
    let ready = |State(service): State<Arc<Service>>| async move {
        match service.readiness.unreadiness() {
            None => (StatusCode::OK, "ready\n".to_owned()),
            Some(cause) => (
                StatusCode::SERVICE_UNAVAILABLE,
                format!("not ready: {cause}\n"),
            ),
        }
    };
    Router::new()
        .route("/healthz", get("alive\n"))
        .route("/readyz", get(ready))
        .with_state(service.clone())
}
