//! Whether a backend is in a state to be sent writes. A write that meets a failing backend may end
//! with its outcome unknown, so a backlog waits while one write at a time finds out.

use std::{collections::BTreeMap, time::Duration};

use chrono::{DateTime, Utc};

use super::Report;
use crate::domain::catalog::Backend;

pub const FAILURES_UNTIL_DOWN: i32 = 5;
pub const FIRST_PAUSE: Duration = Duration::from_secs(1);
pub const LONGEST_PAUSE: Duration = Duration::from_secs(60);
/// By then every write that was waiting has been given up.
const LONGEST_HOLD: Duration = Duration::from_secs(60 * 60);

/// How a backend has answered lately.
#[derive(Clone, Debug, Default)]
pub struct BackendHealth {
    /// Attempts in a row that failed.
    pub failures: i32,
    /// How the last of them did. It quotes no body.
    pub cause: String,
    pub down_since: Option<DateTime<Utc>>,
    /// No write is sent before this.
    pub waits_until: Option<DateTime<Utc>>,
}

/// By backend. One that has never failed is left out.
pub struct HealthByBackend(pub BTreeMap<String, BackendHealth>);

impl HealthByBackend {
    /// `None` unless Holdgate itself calls the backend.
    pub fn of(&self, backend: &Backend) -> Option<BackendHealth> {
        let health = self.0.get(&backend.name).cloned().unwrap_or_default();
        backend.kind.is_dialled().then_some(health)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Up,
    /// It asked for a pause, with `Retry-After`.
    Held,
    Down,
}

impl BackendHealth {
    pub fn state(&self) -> State {
        match (self.down_since, self.waits_until) {
            (Some(_), _) => State::Down,
            (None, Some(_)) => State::Held,
            (None, None) => State::Up,
        }
    }
}

/// What one attempt shows of its backend.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct HealthSignal {
    pub failure: Option<String>,
    /// It answered 429, as a gateway may do while the backend behind it is down.
    pub is_busy: bool,
    pub hold: Option<Duration>,
}

impl HealthSignal {
    /// `None` if the backend was not called.
    pub fn of(report: &Report) -> Option<Self> {
        let failure = match report.http_status {
            _ if report.unanswered => Some(report.public_detail.clone()),
            Some(status @ (401 | 408 | 500..)) => Some(format!("The backend answered {status}.")),
            Some(_) => None,
            None => return None,
        };
        // On a success or a redirect, the header says when to fetch the result.
        let hold = report
            .retry_after
            .filter(|_| report.http_status >= Some(400));
        Some(Self {
            failure,
            is_busy: report.http_status == Some(429),
            hold: hold.map(|hold| hold.min(LONGEST_HOLD)),
        })
    }

    pub fn is_good(&self) -> bool {
        *self == Self::default()
    }
}
