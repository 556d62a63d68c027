//! What the OpenAPI document says beyond each route's own annotation.

use utoipa::{
    OpenApi as _,
    openapi::{
        Content, Header, OpenApi, Ref, RefOr, Response,
        path::Operation,
        security::{ApiKey, ApiKeyValue, Http, HttpAuthScheme, SecurityScheme},
    },
};

use crate::{
    domain::events::data::EventData,
    view::problem::{self, Problem},
};

#[derive(utoipa::OpenApi)]
#[openapi(
    info(title = "Holdgate"),
    components(schemas(Problem, EventData)),
    security(("apiKey" = []), ("bearer" = [])),
)]
struct Preamble;

pub fn preamble() -> OpenApi {
    let mut document = Preamble::openapi();
    let key = SecurityScheme::ApiKey(ApiKey::Header(ApiKeyValue::new("X-API-Key")));
    let bearer = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    let components = document.components.get_or_insert_default();
    components.add_security_schemes_from_iter([("apiKey", key), ("bearer", bearer)]);
    document
}

pub fn finish(mut document: OpenApi) -> OpenApi {
    for (path, item) in &mut document.paths.paths {
        for operation in [&mut item.get, &mut item.post].into_iter().flatten() {
            add_problems(path, operation);
        }
    }
    document
}

/// Adds the errors that all routes of a kind share, and gives every error its document.
fn add_problems(path: &str, operation: &mut Operation) {
    let mut shared = vec![
        ("400", "The request is malformed, or past a limit."),
        ("401", "The token is missing, wrong, expired or revoked."),
        ("403", "This kind of caller may not do this."),
        ("429", "The caller is past a limit for now."),
        ("500", "A fault in Holdgate. Its log has the cause."),
        (
            "503",
            "Postgres is away, or the server is overloaded or shutting down.",
        ),
    ];
    if path.contains("{id}") {
        shared.push(("404", "There is no such entry, or it is not the caller's."));
    }
    if operation.request_body.is_some() {
        shared.push(("413", "The body is over 1 MiB."));
    }
    let responses = &mut operation.responses.responses;
    for (status, description) in shared {
        let response = Response::new(description).into();
        responses.entry(status.into()).or_insert(response);
    }
    for (status, response) in responses.range_mut("400".to_owned()..) {
        let RefOr::T(response) = response else {
            continue;
        };
        let content = Content::new(Some(Ref::from_schema_name("Problem")));
        response
            .content
            .insert(problem::MEDIA_TYPE.into(), content.into());
        if ["429", "503"].contains(&status.as_str()) {
            let mut header = Header::default();
            header.description = Some("Seconds to wait before trying again.".into());
            response.headers.insert("Retry-After".into(), header.into());
        }
    }
}
