//! What a form on many ticked entries says when some of them are refused.

use crate::domain::error::{Error, Result};

/// `done` completes "were".
pub fn all_taken<T>(outcomes: Vec<Result<T>>, done: &str) -> Result<()> {
    let all = outcomes.len();
    if all == 0 {
        return Err(Error::invalid("Select at least one entry."));
    }
    let refusals: Vec<_> = outcomes.into_iter().filter_map(Result::err).collect();
    let Some(first) = refusals.first() else {
        return Ok(());
    };
    let mut causes = Vec::from_iter(refusals.iter().map(|error| error.message.as_str()));
    causes.sort_unstable();
    causes.dedup();
    let taken = all - refusals.len();
    let message = format!("{taken} of {all} were {done}.\n{}", causes.join("\n"));
    Err(Error::new(first.reason, message))
}
