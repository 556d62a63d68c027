//! The REST door: parse, call the service, render.

mod actions;
mod answer;
mod approvals;
mod decisions;
mod events;
mod follow_ups;
mod openapi;
mod query;
mod request;
mod results;

use std::sync::Arc;

use axum::{
    Json, Router,
    middleware::map_response,
    response::Response,
    routing::{any, get},
};
use http::{HeaderValue, header};
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::service::Service;
use crate::view::problem::{Problem, unknown_route, wrong_method};

type Reply<T> = Result<T, Problem>;
type Door = axum::extract::State<Arc<Service>>;

/// Answers `/openapi.json`, and every path under `/v1` that no other door has a route for.
pub fn router(service: &Arc<Service>) -> Router {
    let (router, document) = OpenApiRouter::with_openapi(openapi::preamble())
        .routes(routes!(actions::submit))
        .routes(routes!(approvals::list_approvals))
        .routes(routes!(approvals::get_approval))
        .routes(routes!(decisions::approve))
        .routes(routes!(decisions::reject))
        .routes(routes!(decisions::decide_many))
        .routes(routes!(follow_ups::cancel))
        .routes(routes!(actions::resubmit))
        .routes(routes!(follow_ups::resubmit_many))
        .routes(routes!(follow_ups::reconcile))
        .routes(routes!(follow_ups::reconcile_many))
        .routes(routes!(events::watch_events))
        .split_for_parts();
    let document = Json(Arc::new(openapi::finish(document)));
    router
        .route("/openapi.json", get(document))
        .method_not_allowed_fallback(wrong_method)
        .route("/v1", any(unknown_route))
        .route("/v1/", any(unknown_route))
        .route("/v1/{*rest}", any(unknown_route))
        .layer(map_response(keep_private))
        .with_state(service.clone())
}

/// Shared caches know that `authorization` makes an answer private, but not that `x-api-key` does.
async fn keep_private(mut response: Response) -> Response {
    let headers = response.headers_mut();
    headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    headers.insert(
        header::X_CONTENT_TYPE_OPTIONS,
        HeaderValue::from_static("nosniff"),
    );
    response
}
