//! What a run prints.

use std::{collections::BTreeMap, fmt::Write};

use holdgate::proto::FailureReason;

use super::{
    history::{Case, History},
    schedule::Kind,
    unknowns::{self, Cause},
};

pub fn table(history: &History) -> String {
    let mut text = String::new();
    let faults = history.faults.iter().map(|it| format!("{:?}", it.kind));
    section(&mut text, "faults", faults);
    let statuses = history.entries.iter().map(|it| match it.failure {
        Some(reason) => format!("{:?}: {reason:?}", it.status),
        None => format!("{:?}", it.status),
    });
    section(&mut text, "entries", statuses);
    let cases = history.cases();
    let unknown = |case: &&Case| case.entry.failure == Some(FailureReason::OutcomeUnknown);
    let causes = cases.iter().filter(unknown);
    let causes = causes.map(|case| match unknowns::cause(history, case) {
        Some(Cause::Backend) => "the backend answered 500, hung or dropped the call".to_owned(),
        Some(Cause::InFlight(kind)) => format!("in flight at {kind:?}"),
        None => "with no cause (SIGTERM is none)".to_owned(),
    });
    section(&mut text, "outcomes unknown", causes);
    let answers = history.calls.iter().map(|it| format!("{:?}", it.answer));
    section(&mut text, "backend calls", answers);
    section(
        &mut text,
        "events",
        history.events.iter().map(|it| it.kind.clone()),
    );
    let drained = cases
        .iter()
        .filter(|case| in_flight_at_sigterm(history, case));
    writeln!(
        text,
        "{:>8} ordinary calls in flight at a SIGTERM",
        drained.count()
    )
    .unwrap();
    text
}

fn in_flight_at_sigterm(history: &History, case: &Case) -> bool {
    let claim = history.claims.get(&case.entry.id);
    claim.zip(case.calls.last()).is_some_and(|(claim, call)| {
        history.faults.iter().any(|it| {
            it.kind == Kind::Terminate
                && it.replica == claim.replica
                && claim.at < it.from
                && Some(it.from) < call.answered_at
        })
    })
}

fn section(text: &mut String, title: &str, items: impl Iterator<Item = String>) {
    let mut counts = BTreeMap::<_, usize>::new();
    for item in items {
        *counts.entry(item).or_default() += 1;
    }
    writeln!(text, "{:>8} {title}", counts.values().sum::<usize>()).unwrap();
    for (item, count) in counts {
        writeln!(text, "{count:>16} {item}").unwrap();
    }
}

/// All that is known of an entry, for whoever has to explain a breach.
pub fn dossier(history: &History, id: &str) -> String {
    let cases = history.cases();
    let Some(case) = cases.iter().find(|case| case.entry.id == id) else {
        return String::new();
    };
    let mut text = format!("{:?}\n{:?}\n{:?}\n", case.write, case.entry, case.calls);
    if let Some(claim) = history.claims.get(id) {
        let near = history.faults.iter().filter(|it| {
            (it.replica == claim.replica || it.kind.strikes_postgres())
                && it.until > claim.at - 10.0
                && Some(it.from) < case.entry.finished_at
        });
        writeln!(text, "{claim:?}\n{:?}", Vec::from_iter(near)).unwrap();
    }
    text
}
