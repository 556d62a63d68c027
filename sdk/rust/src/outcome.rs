//! Turns a final entry into a result or an error.

use serde::de::DeserializeOwned;

use crate::{
    Error, ErrorKind,
    proto::{ActorType, Approval, ApprovalStatus, Decision, FailureReason},
};

const ASK: &str = "Do not retry it unless the user asks you to.";
const CHECK: &str = "It may have run; do not simply retry. Check whether it took effect.";
const FOLLOW: &str = "Follow that entry, and do not submit it again.";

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
    let mut error = Error::new(kind, format!("The action {} {account}", approval.action));
    error.0.approval_id = Some(approval.approval_id.clone());
    error.0.approval = Some(approval);
    Err(error)
}

/// The wording is meant for a model too, which would otherwise just try again.
fn explain(approval: &Approval) -> (ErrorKind, String) {
    let failed = |outcome_unknown| ErrorKind::Failed { outcome_unknown };
    match approval.status() {
        ApprovalStatus::Rejected => {
            let mut decisions = approval.decisions.iter();
            let rejection = decisions.rfind(|it| it.decision() == Decision::Reject);
            let who = match rejection.and_then(|it| Some(it.actor.as_ref()?.r#type())) {
                Some(ActorType::Policy) => "policy",
                _ => "a reviewer",
            };
            let what = format!("was rejected by {who} and did not run. Do not retry it");
            let reason = rejection.map_or("", |it| &it.reason);
            let advice = "Do not retry by other means either; tell the user.";
            (ErrorKind::Rejected, account(&what, reason, advice))
        }
        status if !approval.resubmitted_as.is_empty() => {
            let (kind, end) = match status {
                ApprovalStatus::Expired => (ErrorKind::Expired, "expired"),
                _ => (failed(false), "failed"),
            };
            let what = format!("{end}, and was resubmitted as {}", approval.resubmitted_as);
            (kind, account(&what, "", FOLLOW))
        }
        ApprovalStatus::Expired => {
            let what = "expired before anyone approved it, and did not run";
            (ErrorKind::Expired, account(what, "", ASK))
        }
        ApprovalStatus::Cancelled => {
            let it = approval.cancellation.clone().unwrap_or_default();
            let advice = if it.may_have_run { CHECK } else { ASK };
            (
                ErrorKind::Cancelled,
                account("was cancelled", &it.reason, advice),
            )
        }
        _ => {
            let it = approval.failure.clone().unwrap_or_default();
            let (unknown, what, advice) = match (it.reason(), it.may_have_run) {
                (FailureReason::BackendRefused, false) => (
                    false,
                    "failed: its backend refused it",
                    "Do not retry it unchanged.",
                ),
                (FailureReason::BackendUnreachable, false) => (
                    false,
                    "failed: it never reached its backend, and did not run",
                    ASK,
                ),
                // A status or a reason from a later server gives no grounds to say that nothing ran.
                _ => (true, "has an unknown outcome", CHECK),
            };
            (failed(unknown), account(what, &it.detail, advice))
        }
    }
}

fn account(what: &str, reason: &str, advice: &str) -> String {
    match reason {
        "" => format!("{what}. {advice}"),
        _ => format!("{what}. Reason: \"{reason}\". {advice}"),
    }
}
