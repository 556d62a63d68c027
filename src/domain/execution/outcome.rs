//! The table of outcomes: what becomes of an entry when an attempt ends.

use std::time::Duration;

use serde::de::IgnoredAny;

use crate::domain::{approvals::Status, body::MAX_BODY_BYTES, text};

pub const LEASE: Duration = Duration::from_secs(15);
pub const MAX_RESULT_BYTES: usize = MAX_BODY_BYTES;

/// Escaping can make text six times as long, and the result must still fit its limit.
const MAX_TEXT_RESULT_BYTES: usize = 64 * 1024;
const FIRST_BACKOFF: Duration = Duration::from_millis(500);
const MAX_BACKOFF: Duration = Duration::from_secs(60);
/// Longer than the hour for which retries go on, so it only keeps the arithmetic in range.
const MAX_RETRY_AFTER: Duration = Duration::from_secs(2 * 60 * 60);

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumString, strum::VariantArray,
)]
#[strum(serialize_all = "snake_case")]
pub enum FailureReason {
    BackendRefused,
    OutcomeUnknown,
    BackendUnreachable,
}

impl FailureReason {
    /// As the API spells it.
    pub fn name(self) -> String {
        format!("FAILURE_REASON_{}", <&str>::from(self).to_uppercase())
    }
}

/// What the attempts so far have shown.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    pub may_have_run: bool,
    pub http_status: Option<i32>,
    pub failure: Option<FailureReason>,
    /// The result if the entry is EXECUTED, and otherwise what went wrong last.
    pub sealed_outcome: Option<Vec<u8>>,
    /// What went wrong last, as far as everybody may read it.
    pub public_detail: Option<String>,
    pub result_incomplete: bool,
}

/// What one attempt showed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub enum Outcome {
    Ran,
    Refused,
    /// The backend gave up on it, perhaps after doing a part.
    RefusedMidway,
    /// It certainly did not run, and a later attempt may.
    NotRun,
    /// It did not run, and there will be no later attempt.
    GivenUp,
    Unknown,
    /// It may have run, and a later attempt would not tell.
    UnknownForGood,
}

impl Outcome {
    pub fn of_http_status(status: u16, idempotent: bool) -> Self {
        match status {
            200..=299 => Self::Ran,
            429 => Self::NotRun,
            // A gateway that tires of waiting sends these while the work goes on behind it.
            408 | 499 => Self::Unknown,
            // The backend may still be working on an earlier request with this key.
            409 if idempotent => Self::Unknown,
            // Only these redirects ask for the request again. Others may point at its result.
            301 | 307 | 308 | 400..=499 => Self::Refused,
            _ => Self::Unknown,
        }
    }

    /// The same, where the backend has said that a retry is of no use.
    pub fn without_retry(self) -> Self {
        match self {
            Self::NotRun => Self::Refused,
            Self::Unknown => Self::UnknownForGood,
            settled => settled,
        }
    }

    pub fn may_have_run(self) -> bool {
        !matches!(self, Self::Refused | Self::NotRun | Self::GivenUp)
    }

    pub fn next(self, idempotent: bool, may_have_run_before: bool) -> Next {
        match self {
            Self::Ran => Next::Executed,
            Self::Refused | Self::RefusedMidway => Next::Failed(FailureReason::BackendRefused),
            Self::NotRun | Self::Unknown if idempotent => Next::Retry,
            Self::NotRun if !may_have_run_before => Next::Retry,
            Self::GivenUp if !may_have_run_before => {
                Next::Failed(FailureReason::BackendUnreachable)
            }
            Self::NotRun | Self::GivenUp | Self::Unknown | Self::UnknownForGood => {
                Next::Failed(FailureReason::OutcomeUnknown)
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Next {
    Executed,
    Retry,
    Failed(FailureReason),
}

impl Next {
    pub fn status(self) -> Status {
        match self {
            Self::Executed => Status::Executed,
            Self::Retry => Status::Approved,
            Self::Failed(_) => Status::Failed,
        }
    }

    pub fn failure(self) -> Option<FailureReason> {
        match self {
            Self::Failed(reason) => Some(reason),
            Self::Executed | Self::Retry => None,
        }
    }
}

/// How an attempt ended.
pub struct Report {
    pub outcome: Outcome,
    /// The result as JSON text if it ran, and otherwise what went wrong. That may quote the backend,
    /// which may quote the body, so only the submitting key reads it.
    pub text: String,
    /// What went wrong in Holdgate's own words, which everybody else reads. May be empty.
    pub public_detail: String,
    /// The call ended in a timeout, or its connection failed or broke.
    pub unanswered: bool,
    pub result_incomplete: bool,
    pub http_status: Option<u16>,
    pub retry_after: Option<Duration>,
}

impl Report {
    /// The write ran, whatever its answer looks like.
    pub fn ran(answer: &[u8], complete: bool) -> Self {
        let answer = answer.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(answer);
        let (text, whole) = match str::from_utf8(answer) {
            _ if !complete || answer.len() > MAX_RESULT_BYTES => ("null".to_owned(), false),
            Ok(text) if text.trim().is_empty() => ("null".to_owned(), true),
            Ok(text) if serde_json::from_str::<IgnoredAny>(text).is_ok() => (text.to_owned(), true),
            _ => {
                let text = String::from_utf8_lossy(answer);
                let kept = text::clip(&text, MAX_TEXT_RESULT_BYTES);
                let json = serde_json::Value::from(kept).to_string();
                (json, kept.len() == text.len())
            }
        };
        Self {
            text,
            result_incomplete: !whole,
            ..Self::of(Outcome::Ran, "")
        }
    }

    /// `public_detail` must hold nothing that came from the body or from the backend's answer.
    pub fn of(outcome: Outcome, public_detail: &str) -> Self {
        let report = Self::quoting(outcome, public_detail);
        Self {
            public_detail: report.text.clone(),
            ..report
        }
    }

    /// As [`Self::of`], and it counts towards the backend being down.
    pub fn unanswered(outcome: Outcome, public_detail: &str) -> Self {
        Self {
            unanswered: true,
            ..Self::of(outcome, public_detail)
        }
    }

    /// For a detail that holds a backend's or a worker's words.
    pub fn quoting(outcome: Outcome, detail: &str) -> Self {
        Self {
            outcome,
            text: text::clip(detail, text::MAX_NOTE_BYTES).to_owned(),
            public_detail: String::new(),
            unanswered: false,
            result_incomplete: false,
            http_status: None,
            retry_after: None,
        }
    }

    /// How long to wait after `attempts` attempts.
    pub fn backoff(&self, attempts: i32) -> Duration {
        let doubled = FIRST_BACKOFF * (1 << (attempts - 1).clamp(0, 10));
        let jittered = doubled
            .min(MAX_BACKOFF)
            .mul_f64(rand::random_range(0.8..1.2));
        jittered.max(self.retry_after.unwrap_or_default().min(MAX_RETRY_AFTER))
    }
}
