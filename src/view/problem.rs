//! The one place where an error becomes an RFC 9457 problem document.

use std::{collections::BTreeMap, time::Duration};

use axum::{
    Json,
    response::{IntoResponse, Response},
};
use http::{HeaderValue, StatusCode, header};
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::json::Approval;
use crate::domain::{
    approvals::EntryView,
    error::{Error, Reason},
};

pub const MEDIA_TYPE: &str = "application/problem+json";

/// An RFC 9457 problem document.
#[derive(Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Problem {
    /// Always `about:blank`. Tell problems apart by `reason`.
    #[serde(rename = "type")]
    kind: &'static str,
    /// The phrase of the HTTP status.
    title: &'static str,
    status: u16,
    /// What went wrong, and what to do about it.
    detail: String,
    /// The reason that gRPC gives, such as `ERROR_REASON_NOT_FOUND`. For a write that failed it is
    /// the failure's, such as `FAILURE_REASON_OUTCOME_UNKNOWN`.
    reason: String,
    /// What gRPC gives in `ErrorInfo`, such as the `status` of an entry that is no longer pending.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    metadata: BTreeMap<String, String>,
    /// Set, as `approval` is, when a submitted write was stored and did not succeed.
    #[serde(skip_serializing_if = "Option::is_none")]
    approval_id: Option<Uuid>,
    #[serde(skip_serializing_if = "Option::is_none")]
    approval: Option<Box<Approval>>,
    #[serde(skip)]
    retry_after: Option<Duration>,
}

impl Problem {
    pub fn new(status: StatusCode, reason: &str, detail: impl Into<String>) -> Self {
        Self {
            kind: "about:blank",
            title: status.canonical_reason().unwrap_or_default(),
            status: status.as_u16(),
            detail: detail.into(),
            reason: reason.to_owned(),
            metadata: BTreeMap::new(),
            approval_id: None,
            approval: None,
            retry_after: None,
        }
    }

    pub fn about(mut self, view: EntryView) -> Self {
        self.approval_id = Some(view.entry.submission.id.0);
        self.approval = Some(Box::new(view.into()));
        self
    }
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        let metadata = error.metadata.into_iter();
        Self {
            metadata: metadata.map(|(name, value)| (name.into(), value)).collect(),
            retry_after: error.retry_after,
            ..Self::new(
                error.reason.http_status(),
                error.reason.into(),
                error.message,
            )
        }
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.status).expect("it came from a status code");
        let media_type = [(header::CONTENT_TYPE, MEDIA_TYPE)];
        let mut response = (status, media_type, Json(&self)).into_response();
        let headers = response.headers_mut();
        if let Some(delay) = self.retry_after {
            let seconds = delay.as_secs_f64().ceil().max(1.0) as u64;
            headers.insert(header::RETRY_AFTER, seconds.into());
        }
        if status == StatusCode::UNAUTHORIZED {
            headers.insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer"));
        }
        response
    }
}

pub async fn unknown_route() -> Problem {
    Problem::new(
        StatusCode::NOT_FOUND,
        Reason::UnknownMethod.into(),
        "This server has no such route. GET /openapi.json lists the ones that it has.",
    )
}

pub async fn wrong_method() -> Problem {
    Problem::new(
        StatusCode::METHOD_NOT_ALLOWED,
        Reason::UnknownMethod.into(),
        "This route does not take that method. Use one that the Allow header names.",
    )
}
