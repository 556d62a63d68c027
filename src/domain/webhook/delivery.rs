//! One event on its way to one endpoint, and what an attempt's end means for both.

use std::time::Duration;

use chrono::{DateTime, Utc};
use uuid::Uuid;

use crate::domain::ids::ApprovalId;

pub const TIMEOUT: Duration = Duration::from_secs(15);
/// Outlasts a call, so it needs no renewal.
pub const LEASE: Duration = Duration::from_secs(20);
pub const RETRY_PERIOD: Duration = Duration::from_secs(72 * 3600);
pub const MAX_ANSWER_BYTES: usize = 1024;
/// After this many failures in a row an endpoint counts as down.
pub const FAILURES_UNTIL_DOWN: i32 = 10;

const FIRST_BACKOFF: Duration = Duration::from_secs(3);
const MAX_BACKOFF: Duration = Duration::from_secs(3600);
/// One answer may hold back the endpoint's other deliveries for this long at most.
const MAX_PAUSE: Duration = Duration::from_secs(3600);
const MAX_ERROR_CODE_BYTES: usize = 64;

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumString, strum::VariantArray,
)]
#[strum(serialize_all = "snake_case")]
pub enum DeliveryStatus {
    Pending,
    Delivered,
    Dead,
}

#[derive(Clone, Debug)]
pub struct Delivery {
    pub event_id: Uuid,
    pub event_type: String,
    /// `None` for a test, as `approval_id` is.
    pub sequence: Option<i64>,
    pub approval_id: Option<ApprovalId>,
    pub status: DeliveryStatus,
    pub attempts: i32,
    pub http_status: Option<i32>,
    pub last_error: String,
    pub created_at: DateTime<Utc>,
    pub last_attempt_at: Option<DateTime<Utc>>,
    pub next_attempt_at: Option<DateTime<Utc>>,
}

/// Which deliveries to send again.
#[derive(Clone, Copy, Debug)]
pub enum Replay {
    One(Uuid),
    DeadSince(DateTime<Utc>),
}

/// How an attempt ended.
#[derive(Debug, Default)]
pub struct Receipt {
    pub http_status: Option<u16>,
    pub retry_after: Option<Duration>,
    /// Empty if it was delivered.
    pub error: String,
}

impl Receipt {
    pub fn unanswered(error: String) -> Self {
        Self {
            error,
            ..Self::default()
        }
    }

    /// Quotes only an error code such as Slack's, since an error page may repeat the secret URL.
    pub fn answered(status: u16, retry_after: Option<Duration>, body: &[u8]) -> Self {
        let is_code = (1..=MAX_ERROR_CODE_BYTES).contains(&body.len())
            && body.iter().all(|byte| matches!(byte, b'a'..=b'z' | b'_'));
        let error = match status {
            200..=299 => String::new(),
            300..=399 => format!("The endpoint answered {status}. Redirects are not followed."),
            _ if is_code => format!("The endpoint answered {status}: {}.", body.escape_ascii()),
            _ => format!("The endpoint answered {status}."),
        };
        Self {
            http_status: Some(status),
            retry_after,
            error,
        }
    }

    pub fn delivered(&self) -> bool {
        matches!(self.http_status, Some(200..=299))
    }

    pub fn status_of(&self, delivery: &Delivery) -> DeliveryStatus {
        match delivery.sequence {
            _ if self.delivered() => DeliveryStatus::Delivered,
            Some(_) => DeliveryStatus::Pending,
            None => DeliveryStatus::Dead,
        }
    }

    /// Why the endpoint is to be disabled, if it is.
    pub fn disables(&self) -> Option<&str> {
        (self.http_status == Some(410)).then_some(&self.error)
    }

    /// How long the whole endpoint has asked to be left alone.
    pub fn pause(&self) -> Option<Duration> {
        let overloaded = matches!(self.http_status, Some(429 | 503));
        let asked = self.retry_after.filter(|_| overloaded);
        asked.map(|asked| asked.min(MAX_PAUSE))
    }

    /// How long this delivery waits after `attempts` attempts.
    pub fn backoff(&self, attempts: i32) -> Duration {
        let doubled = FIRST_BACKOFF * (1 << (attempts - 1).clamp(0, 16));
        let jitter = rand::random_range(0.7..1.3);
        let jittered = doubled.min(MAX_BACKOFF).mul_f64(jitter);
        jittered.max(self.retry_after.unwrap_or_default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn retries_start_within_five_seconds_and_slow_down_to_about_an_hour() {
        let wait = |attempts| Receipt::default().backoff(attempts).as_secs_f64();
        assert!((2.0..5.0).contains(&wait(1)));
        assert!((8.0..16.0).contains(&wait(3)));
        assert!((2500.0..4700.0).contains(&wait(i32::MAX)));
        assert!((0..8).any(|_| wait(1) != wait(1)));
    }

    #[test]
    fn only_an_error_code_is_quoted() {
        let error = |body: &str| Receipt::answered(404, None, body.as_bytes()).error;
        assert_eq!(error("no_team"), "The endpoint answered 404: no_team.");
        assert_eq!(error("Cannot POST /t0ken"), "The endpoint answered 404.");
    }
}
