//! Acts on any number of entries, in as many calls as it takes, and reports on each.

use anyhow::Result;
use strum::VariantArray;

use crate::{
    cli::{
        connection::Remote,
        failure::{Exit, Failure},
        output, values,
    },
    domain::error::{Error, Reason},
    proto::{ApprovalStatus, DecideManyResponse, DecisionResult},
};

const ENTRIES_PER_CALL: usize = 100;

/// `done` completes "could not be".
pub async fn act_on(
    remote: &Remote,
    ids: &[String],
    done: &str,
    mut call: impl AsyncFnMut(Vec<String>) -> Result<Vec<DecisionResult>, tonic::Status>,
) -> Result<()> {
    // The answers of all such calls have this shape.
    let mut answer = DecideManyResponse::default();
    let mut interruption = None;
    for part in ids.chunks(ENTRIES_PER_CALL) {
        match call(part.to_vec()).await {
            Ok(results) => answer.results.extend(results),
            Err(status) if answer.results.is_empty() => return Err(status.into()),
            Err(status) => {
                interruption = Some(status);
                break;
            }
        }
    }
    let (taken, refused): (Vec<_>, Vec<_>) =
        answer.results.iter().partition(|it| it.error_reason == 0);
    remote.print(&answer, |_| taken.into_iter().try_for_each(print_taken))?;
    for result in &refused {
        output::note(&format!("{}: {}", result.approval_id, result.error_message));
    }
    match (interruption, refused.first()) {
        (Some(status), _) => Err(status.into()),
        (None, Some(first)) => {
            let message = format!("{} of {} could not be {done}", refused.len(), ids.len());
            Err(Failure::new(exit_for(first), message).into())
        }
        (None, None) => Ok(()),
    }
}

fn print_taken(result: &DecisionResult) -> Result<()> {
    let (id, status) = (&result.approval_id, values::word(result.status()));
    output::line(&match (result.resubmitted_as.as_str(), result.status()) {
        ("", ApprovalStatus::PendingApproval) => {
            format!("{id}  {status} (your approval counts, and more are needed)")
        }
        ("", _) => format!("{id}  {status}"),
        (new, _) => format!("{id}  resubmitted as {new}  {status}"),
    })
}

/// As if it had been refused in a call of its own.
fn exit_for(result: &DecisionResult) -> Exit {
    let name = result.error_reason().as_str_name();
    let reason = Reason::VARIANTS
        .iter()
        .find(|&&reason| <&str>::from(reason) == name);
    reason.map_or(Exit::Error, |&reason| {
        Exit::of(&Error::new(reason, "").into())
    })
}
