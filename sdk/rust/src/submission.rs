//! A write before it is handed in.

use std::{fmt, sync::Arc, time::Duration};

use serde::Serialize;
use uuid::Uuid;

use crate::{
    Error, finite,
    proto::{Approval, SubmitRequest},
    retry::to_proto,
};

type Listener = Arc<dyn Fn(&Approval) + Send + Sync>;

/// One write. It gets its idempotency key when it is made, so a clone is the same write: keep one
/// to submit again safely after an error or a dropped future.
#[derive(Clone)]
#[must_use]
pub struct Submission {
    pub(crate) request: SubmitRequest,
    pub(crate) on_held: Option<Listener>,
    pub(crate) on_edited: Option<Listener>,
}

impl Submission {
    /// A write whose body is `body` as JSON. NaN and infinities are refused.
    pub fn new(action: impl Into<String>, body: &(impl Serialize + ?Sized)) -> Result<Self, Error> {
        let body = finite::to_json(body)
            .map_err(|error| Error::invalid(format!("The body cannot be sent: {error}.")))?;
        Ok(Self::raw(action, body))
    }

    /// A write whose body is this JSON text, which the backend gets byte for byte.
    pub fn raw(action: impl Into<String>, json: impl Into<String>) -> Self {
        let request = SubmitRequest {
            action: action.into(),
            body: json.into(),
            idempotency_key: Uuid::new_v4().to_string(),
            ..SubmitRequest::default()
        };
        Self {
            request,
            on_held: None,
            on_edited: None,
        }
    }

    /// Replaces the random key, so that another process can resume the same entry. An empty key
    /// changes nothing.
    pub fn idempotency_key(mut self, key: impl Into<String>) -> Self {
        let key = key.into();
        if !key.is_empty() {
            self.request.idempotency_key = key;
        }
        self
    }

    /// Tells the reviewer why the write is needed.
    pub fn justification(mut self, text: impl Into<String>) -> Self {
        self.request.justification = text.into();
        self
    }

    /// Shortens the time that the policy allows for a decision.
    pub fn ttl(mut self, ttl: Duration) -> Self {
        self.request.ttl = Some(to_proto(ttl));
        self
    }

    /// If the write has to wait for a decision, `run` first calls this with the entry.
    pub fn on_held(mut self, notify: impl Fn(&Approval) + Send + Sync + 'static) -> Self {
        self.on_held = Some(Arc::new(notify));
        self
    }

    /// If a reviewer changed the body, `run` calls this with the final entry before it returns.
    pub fn on_edited(mut self, notify: impl Fn(&Approval) + Send + Sync + 'static) -> Self {
        self.on_edited = Some(Arc::new(notify));
        self
    }

    /// Adds a label, which reviewers and the policy see.
    pub fn label(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.request.labels.insert(name.into(), value.into());
        self
    }
}

/// Leaves out the body, which may hold personal data.
impl fmt::Debug for Submission {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Submission")
            .field("action", &self.request.action)
            .field("idempotency_key", &self.request.idempotency_key)
            .finish_non_exhaustive()
    }
}
