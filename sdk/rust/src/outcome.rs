//! Turns a final entry into a result or an error.

use serde::de::DeserializeOwned;

use crate::{
    Error, ErrorKind,
    proto::{Approval, ApprovalStatus, Decision, FailureReason},
};

pub(crate) fn result_of<T: DeserializeOwned>(approval: Approval) -> Result<T, Error> {
    let (kind, account) = if approval.status() == ApprovalStatus::Executed {
        match serde_json::from_str(&approval.execution_result) {
            Ok(result) => return Ok(result),
            Err(error) => (
                ErrorKind::UnreadableResult,
                format!("ran, but its result cannot be read ({error}). Do not submit it again."),
            ),
        }
    } else {
        explain(&approval)
    };
    let mut error = Error::new(kind, format!("The write {} {account}", approval.action));
    error.0.approval_id = Some(approval.approval_id.clone());
    error.0.approval = Some(approval);
    Err(error)
}

/// The wording is meant for a model too, which would otherwise just try again.
fn explain(approval: &Approval) -> (ErrorKind, String) {
    match approval.status() {
        ApprovalStatus::Rejected => {
            let rejection = approval
                .decisions
                .iter()
                .rfind(|it| it.decision() == Decision::Reject);
            let reason = aside(rejection.map(|it| it.reason.as_str()));
            let advice = "Do not retry it or work around the rejection.";
            (
                ErrorKind::Rejected,
                format!("was rejected{reason} and did not run. {advice}"),
            )
        }
        status if !approval.resubmitted_as.is_empty() => {
            let outcome_unknown = false;
            let (kind, end) = match status {
                ApprovalStatus::Expired => (ErrorKind::Expired, "expired"),
                _ => (ErrorKind::Failed { outcome_unknown }, "failed"),
            };
            let next = &approval.resubmitted_as;
            let advice = "Follow that entry, and do not submit it again.";
            (
                kind,
                format!("{end}, and was resubmitted as {next}. {advice}"),
            )
        }
        ApprovalStatus::Expired => (
            ErrorKind::Expired,
            "expired before anyone decided, and did not run.".to_owned(),
        ),
        ApprovalStatus::Cancelled => {
            let reason = aside(approval.cancellation.as_ref().map(|it| it.reason.as_str()));
            (ErrorKind::Cancelled, format!("was cancelled{reason}."))
        }
        // A status or a reason from a later server gives no grounds to say that nothing ran.
        _ => {
            let failure = approval.failure.as_ref();
            let detail = aside(failure.map(|it| it.detail.as_str()));
            let outcome_unknown = !matches!(
                failure.filter(|it| !it.may_have_run).map(|it| it.reason()),
                Some(FailureReason::BackendRefused | FailureReason::BackendUnreachable)
            );
            let account = if outcome_unknown {
                format!("has an unknown outcome{detail}. It may have run; do not simply retry.")
            } else {
                format!("failed{detail} and did not run.")
            };
            (ErrorKind::Failed { outcome_unknown }, account)
        }
    }
}

fn aside(text: Option<&str>) -> String {
    text.filter(|text| !text.is_empty())
        .map(|text| format!(" ({text})"))
        .unwrap_or_default()
}
