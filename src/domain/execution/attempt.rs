//! What stops an attempt at an approved entry, and what one that has ended leaves on record.

use url::Url;

use super::{Next, Outcome, Progress, Report};
use crate::domain::{
    approvals::Entry,
    glob,
    sealing::{DataKey, Place},
};

pub const KEY_REVOKED: &str = "The key that submitted it was revoked.";

/// How the key that submitted an entry stands now. The default, which objects to nothing, is also
/// that of a secret key with full rights.
#[derive(Debug, Default)]
pub struct Submitter {
    pub revoked: bool,
    pub scopes: Vec<String>,
}

impl Submitter {
    /// Why it could no longer submit this action.
    pub fn objection(&self, action: &str) -> Option<String> {
        let in_scope = |scope: &String| glob::matches(scope, action);
        if self.revoked {
            Some(KEY_REVOKED.to_owned())
        } else if self.scopes.is_empty() || self.scopes.iter().any(in_scope) {
            None
        } else {
            Some(format!(
                "{action} is no longer within the scopes of the key that submitted it."
            ))
        }
    }
}

/// Whether two base URLs differ only in spelling.
pub fn is_same_address(one: &str, other: &str) -> bool {
    let plain = |address| {
        let mut url = Url::parse(address).ok()?;
        let path = url.path().trim_end_matches('/').to_owned();
        url.set_path(&path);
        Some(url)
    };
    one == other || plain(one).is_some_and(|one| Some(one) == plain(other))
}

impl Entry {
    /// How to end a claimed entry's attempt unsent, if sending it again could run it twice.
    pub fn unsafe_retry(&self, same_address: bool) -> Option<Report> {
        let detail = match (self.progress.may_have_run, self.idempotent, same_address) {
            (false, _, _) | (true, true, true) => return None,
            (true, false, _) => {
                "An earlier attempt may have run, and the backend is no longer idempotent."
            }
            (true, true, false) => {
                "An earlier attempt may have run, and the backend's address has changed since."
            }
        };
        Some(Report::of(Outcome::GivenUp, detail))
    }

    pub(in crate::domain) fn progress_after(
        &self,
        report: &Report,
        next: Next,
        key: &DataKey,
    ) -> Progress {
        let ran_before = self.progress.may_have_run;
        let text = match report.outcome {
            Outcome::Refused if ran_before => {
                &format!("An earlier attempt may have run. {}", report.text)
            }
            _ => &report.text,
        };
        Progress {
            may_have_run: ran_before || report.outcome.may_have_run(),
            http_status: report
                .http_status
                .map(i32::from)
                .or(self.progress.http_status),
            failure: next.failure(),
            sealed_outcome: Some(key.seal(Place::Outcome(self.submission.id), text)),
            public_detail: Some(report.public_detail.clone()).filter(|detail| !detail.is_empty()),
            result_incomplete: report.result_incomplete,
        }
    }

    pub fn is_leased_under(&self, fencing_token: i64) -> bool {
        self.leased && self.version == fencing_token
    }

    /// Whether the lease ended just as `outcome` would have ended it, as after a repeated report.
    pub fn already_shows(&self, fencing_token: i64, outcome: Outcome) -> bool {
        let next = outcome.next(self.idempotent, self.progress.may_have_run);
        self.attempts > 0
            && self.version - 1 == fencing_token
            && !self.leased
            && (self.status, self.progress.failure) == (next.status(), next.failure())
    }
}
