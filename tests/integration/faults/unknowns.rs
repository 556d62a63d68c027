//! Finds the fault, if there is one, that entitles an entry to end with its outcome unknown.

use super::{
    history::{Answer, Case, Fault, History},
    schedule::Kind,
};

/// How long a replica on a busy machine may take from a claim to its call, or from an answer to its
/// record, while it can reach Postgres.
const IN_FLIGHT: f64 = 3.0;
/// How long it may take to reconnect.
const RECONNECTING: f64 = 5.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    /// The backend answered 500, hung or dropped the connection.
    Backend,
    /// The call was in flight when this struck its replica.
    InFlight(Kind),
}

pub fn cause(history: &History, case: &Case) -> Option<Cause> {
    let claim = history.claims.get(&case.entry.id)?;
    let call = case.calls.last().filter(|call| call.at >= claim.at);
    let last_progress = match call {
        None => claim.at,
        Some(call) => match call.answer {
            Answer::Broken | Answer::Hung | Answer::Dropped => return Some(Cause::Backend),
            Answer::Ran | Answer::Refused | Answer::Busy => call.answered_at.unwrap_or(call.at),
        },
    };
    let faults = || {
        let felt = |fault: &&Fault| fault.replica == claim.replica || fault.kind.strikes_postgres();
        history.faults.iter().filter(felt)
    };
    let cut_off_before = |moment: f64| -> f64 {
        let outages = faults().filter(|it| it.kind.strikes_postgres() || it.kind.strikes_link());
        outages
            .map(|it| (it.until + RECONNECTING).min(moment) - it.from.max(last_progress))
            .map(|overlap| overlap.max(0.0))
            .sum()
    };
    // What strikes the replica's next process is no excuse for the one that made the claim.
    let replaced = faults()
        .filter(|it| it.kind.ends_process() && it.from > claim.at)
        .map(|it| it.until)
        .fold(f64::INFINITY, f64::min);
    faults()
        .filter(|it| matches!(it.kind, Kind::Kill | Kind::Freeze | Kind::Partition))
        .filter(|it| claim.at <= it.until && it.from < replaced)
        .filter(|it| Some(it.from) <= case.entry.finished_at)
        .find(|it| it.from - last_progress <= IN_FLIGHT + cut_off_before(it.from))
        .map(|it| Cause::InFlight(it.kind))
}
