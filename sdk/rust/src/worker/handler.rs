//! What a handler gets, and how its ending becomes a report.

use std::{collections::HashMap, error::Error as StdError, fmt, sync::Arc, time::Duration};

use futures_util::future::BoxFuture;
use serde::{Serialize, de::DeserializeOwned};
use tokio_util::sync::CancellationToken;

use crate::{
    finite,
    proto::{self, CompleteRequest, Outcome},
    retry::to_proto,
};

const RESULT_LIMIT: usize = 1 << 20;
const DETAIL_LIMIT: usize = 4 << 10;

/// One attempt at an approved write.
#[derive(Clone)]
pub struct Task {
    pub(super) claimed: Arc<proto::Task>,
    pub(super) lease_lost: CancellationToken,
}

impl Task {
    /// The same on every attempt, so it serves as an idempotency key.
    pub fn approval_id(&self) -> &str {
        &self.claimed.approval_id
    }

    /// The action's name.
    pub fn action(&self) -> &str {
        &self.claimed.action
    }

    /// The approved JSON text, byte for byte.
    pub fn body(&self) -> &str {
        &self.claimed.body
    }

    /// Counts from 1.
    pub fn attempt(&self) -> i32 {
        self.claimed.attempt
    }

    /// Higher on each later lease of the entry, so a store can refuse a stale writer.
    pub fn fencing_token(&self) -> i64 {
        self.claimed.fencing_token
    }

    /// The submitter's labels.
    pub fn labels(&self) -> &HashMap<String, String> {
        &self.claimed.labels
    }

    /// Whether the write is no longer this worker's. The handler should then stop.
    pub fn is_lease_lost(&self) -> bool {
        self.lease_lost.is_cancelled()
    }

    /// Resolves once [`Task::is_lease_lost`] is true.
    pub async fn lease_lost(&self) {
        self.lease_lost.cancelled().await;
    }
}

/// Leaves out the body, which may hold personal data.
impl fmt::Debug for Task {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Task")
            .field("approval_id", &self.approval_id())
            .field("action", &self.action())
            .field("attempt", &self.attempt())
            .finish_non_exhaustive()
    }
}

/// How a handler ends without success. Any other error converts into it with `?`, and then means
/// that the write may have run.
#[derive(Clone, Debug)]
pub struct HandlerError {
    outcome: Outcome,
    detail: String,
    retry_after: Option<Duration>,
}

impl HandlerError {
    /// The write did not run and should not be tried again.
    pub fn refuse(detail: impl Into<String>) -> Self {
        Self {
            outcome: Outcome::Refused,
            detail: detail.into(),
            retry_after: None,
        }
    }

    /// The write did not run and should be offered again, no sooner than `after`.
    pub fn retry(detail: impl Into<String>, after: Duration) -> Self {
        Self {
            outcome: Outcome::Retry,
            detail: detail.into(),
            retry_after: Some(after),
        }
    }
}

impl<E: Into<Box<dyn StdError + Send + Sync>>> From<E> for HandlerError {
    fn from(error: E) -> Self {
        Self {
            outcome: Outcome::Unknown,
            detail: error.into().to_string(),
            retry_after: None,
        }
    }
}

/// The result as JSON text, which is empty if there is none to send.
pub(super) type Ending = Result<String, HandlerError>;
pub(super) type Handler = Arc<dyn Fn(Task) -> BoxFuture<'static, Ending> + Send + Sync>;

pub(super) fn erase<B, R, F>(handler: impl Fn(B, Task) -> F + Send + Sync + 'static) -> Handler
where
    B: DeserializeOwned,
    R: Serialize,
    F: Future<Output = Result<R, HandlerError>> + Send + 'static,
{
    Arc::new(move |task| {
        let running = parse(task.body()).map(|body| handler(body, task));
        Box::pin(async move { Ok(serialize(&running?.await?)) })
    })
}

/// The server takes a byte-order mark, and an empty body for `{}`.
fn parse<B: DeserializeOwned>(body: &str) -> Result<B, HandlerError> {
    let body = body.trim_start_matches('\u{feff}').trim();
    serde_json::from_str(if body.is_empty() { "{}" } else { body }).map_err(|error| {
        HandlerError::refuse(format!("The body does not fit the handler: {error}"))
    })
}

/// The write ran whatever becomes of its result.
fn serialize(result: &impl Serialize) -> String {
    finite::to_json(result)
        .ok()
        .filter(|json| json.len() <= RESULT_LIMIT)
        .unwrap_or_else(|| {
            tracing::warn!("dropping a handler's result that is not JSON or is over 1 MiB");
            String::new()
        })
}

pub(super) fn report(task: &Task, ending: Ending) -> CompleteRequest {
    let mut report = CompleteRequest {
        approval_id: task.approval_id().to_owned(),
        fencing_token: task.fencing_token(),
        ..CompleteRequest::default()
    };
    match ending {
        Ok(result) => {
            report.set_outcome(Outcome::Executed);
            report.result = result;
        }
        Err(HandlerError {
            outcome,
            mut detail,
            retry_after,
        }) => {
            if outcome == Outcome::Unknown {
                tracing::warn!(
                    ?task,
                    ?detail,
                    "a handler failed, so its write may have run"
                );
            }
            detail.truncate(detail.floor_char_boundary(DETAIL_LIMIT));
            report.set_outcome(outcome);
            report.detail = detail;
            report.retry_after = retry_after.map(to_proto);
        }
    }
    report
}
