//! Reads a history and names every breach of a guarantee.

use std::collections::{HashMap, HashSet};

use holdgate::proto::{ApprovalStatus::*, FailureReason::*};

use super::{
    history::{Answer, Call, Case, History, Verdict, result_of, sha256},
    unknowns,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    NothingLost,
    OnlyWhatWasApproved,
    NeverTwice,
    TrueStatus,
    EveryEvent,
    FewUnknowns,
}

#[derive(Default)]
struct Breaches(Vec<(Rule, String)>);

impl Breaches {
    fn require(&mut self, holds: bool, rule: Rule, subject: &str, otherwise: &str) {
        if !holds {
            self.0.push((rule, format!("{subject}: {otherwise}")));
        }
    }
}

pub fn check(history: &History) -> Vec<(Rule, String)> {
    let mut breaches = Breaches::default();
    nothing_lost(history, &mut breaches);
    for case in history.cases() {
        for call in &case.calls {
            was_approved(&case, call, &mut breaches);
        }
        never_twice(&case, &mut breaches);
        true_status(&case, &mut breaches);
        if case.entry.failure == Some(OutcomeUnknown) {
            let explained = unknowns::cause(history, &case).is_some();
            let why = "its outcome is unknown, and no fault accounts for that";
            breaches.require(explained, Rule::FewUnknowns, &case.entry.id, why);
        }
    }
    every_event(history, &mut breaches);
    breaches.0
}

fn nothing_lost(history: &History, breaches: &mut Breaches) {
    let entries: HashMap<_, _> = history.entries.iter().map(|it| (&it.id, it)).collect();
    for write in &history.writes {
        let mut require = |holds, why| breaches.require(holds, Rule::NothingLost, &write.id, why);
        let Some(entry) = entries.get(&write.id) else {
            require(false, "an acknowledged Submit is gone");
            continue;
        };
        let kept = write
            .resubmitted_as
            .iter()
            .all(|id| entries.contains_key(id));
        require(kept, "an acknowledged Resubmit is gone");
        for ruling in write.rulings.iter().filter(|ruling| ruling.acknowledged) {
            let record = (ruling.actor.clone(), ruling.verdict.clone());
            let in_force = match ruling.verdict {
                Verdict::Approve(_) => entry.status != Expired,
                Verdict::Reject => entry.status == Rejected,
                Verdict::Cancel => entry.status == Cancelled,
            };
            let kept = entry.rulings.contains(&record) && in_force;
            require(kept, "an acknowledged decision is gone");
        }
    }
    let stored: HashSet<_> = history.entries.iter().map(|it| Some(it.write)).collect();
    for call in &history.calls {
        let (known, why) = (stored.contains(&call.write), "a call belongs to no entry");
        breaches.require(known, Rule::OnlyWhatWasApproved, &call.key, why);
    }
}

fn was_approved(Case { write, entry, .. }: &Case, call: &Call, breaches: &mut Breaches) {
    let mut require =
        |holds, why| breaches.require(holds, Rule::OnlyWhatWasApproved, &entry.id, why);
    let these_bytes = Verdict::Approve(sha256(&call.body));
    let approvers: HashSet<_> = (write.rulings.iter())
        .filter(|ruling| ruling.verdict == these_bytes && ruling.sent_at <= call.at)
        .map(|ruling| ruling.actor.clone())
        .filter(|actor| (entry.rulings).contains(&(actor.clone(), these_bytes.clone())))
        .collect();
    match write.approvals {
        None => require(false, "sent though the policy denies it"),
        Some(0) => require(call.body == write.body, "sent with other bytes"),
        Some(needed) => require(
            approvers.len() >= needed,
            "sent before enough people had approved these bytes",
        ),
    }
    let late = entry.last_approved_at > entry.expires_at;
    require(!late, "approved after its deadline");
    // A write that its backend only put off can still be cancelled.
    let put_off = call.answer == Answer::Busy && Some(call.at) <= entry.finished_at;
    let allowed = match entry.status {
        Rejected | Expired => false,
        Cancelled => put_off,
        _ => true,
    };
    require(allowed, "sent though rejected, expired or cancelled");
}

fn never_twice(
    Case {
        write,
        entry,
        calls,
        other_calls,
    }: &Case,
    breaches: &mut Breaches,
) {
    let mut require = |holds, why| breaches.require(holds, Rule::NeverTwice, &entry.id, why);
    if entry.is_resubmission {
        let told = &write.resubmitted_as;
        let the_one = !told.is_empty() && told.iter().all(|id| *id == entry.id);
        require(
            the_one,
            "is not the one resubmission that clients were told of",
        );
        let did_not_run = |call: &&Call| matches!(call.answer, Answer::Refused | Answer::Busy);
        require(
            other_calls.iter().all(did_not_run),
            "resubmits a write that may have run",
        );
    } else {
        require(entry.id == write.id, "one Submit made a second entry");
    }
    let own_key = calls.iter().all(|call| call.key == entry.id);
    require(own_key, "sent under another key");
    let mut earlier = calls.iter().rev().skip(1);
    let once = write.idempotent || earlier.all(|call| call.answer == Answer::Busy);
    require(once, "sent again to an ordinary backend");
}

fn true_status(
    Case {
        write,
        entry,
        calls,
        ..
    }: &Case,
    breaches: &mut Breaches,
) {
    let mut require = |holds, why| breaches.require(holds, Rule::TrueStatus, &entry.id, why);
    let answered = |answer| calls.iter().any(|call| call.answer == answer);
    let untouched = calls.iter().all(|call| call.answer == Answer::Busy);
    match (entry.status, entry.failure) {
        (Executed, None) => {
            require(
                answered(Answer::Ran),
                "executed, but the backend never ran it",
            );
            require(
                entry.result == result_of(entry.write),
                "has another's result",
            );
        }
        (Failed, Some(BackendRefused)) => require(
            answered(Answer::Refused) && !answered(Answer::Ran),
            "refused, but not by the backend",
        ),
        (Failed, Some(OutcomeUnknown)) => require(
            !write.idempotent,
            "unknown, though its backend could be asked again",
        ),
        (Failed, Some(BackendUnreachable)) | (Rejected | Expired | Cancelled, None) => {
            require(untouched, "said not to have run, but it may have")
        }
        _ => require(false, "never became final"),
    }
    let steady = entry.is_resubmission || write.shown.iter().all(|&shown| shown == entry.status);
    require(steady, "a client was shown another final status");
}

fn every_event(history: &History, breaches: &mut Breaches) {
    let mut require = |holds, subject: &str, why: &str| {
        breaches.require(holds, Rule::EveryEvent, subject, why);
    };
    let mut kinds: HashMap<_, Vec<_>> = HashMap::new();
    let mut previous = 0;
    for event in &history.events {
        require(event.sequence == previous + 1, &event.id, "follows a hole");
        previous = event.sequence;
        let delivered = history.delivered.contains(&event.id);
        require(delivered, &event.id, "never reached the webhook");
        kinds.entry(&event.entry).or_default().push(&*event.kind);
    }
    for Case { write, entry, .. } in history.cases() {
        let kinds = kinds.remove(&entry.id).unwrap_or_default();
        let status = entry.status.as_str_name()["APPROVAL_STATUS_".len()..].to_lowercase();
        let count = |wanted: &[&str]| kinds.iter().filter(|kind| wanted.contains(kind)).count();
        let approvals = entry.rulings.iter();
        let approvals = approvals.filter(|(_, verdict)| matches!(verdict, Verdict::Approve(_)));
        let complete = kinds.last() == Some(&&*status)
            && count(&["executed", "failed", "rejected", "expired", "cancelled"]) <= 1
            && count(&["pending_approval"]) == usize::from(write.approvals > Some(0))
            && count(&["approved", "partially_approved"]) == approvals.count();
        require(complete, &entry.id, &format!("is {status} after {kinds:?}"));
    }
    for (number, seen) in history.watchers.iter().enumerate() {
        let all = history.events.iter().map(|it| (it.sequence, &it.id));
        let same = all.zip(seen).take_while(|(a, b)| *a == (b.0, &b.1)).count();
        require(
            same == history.events.len() && same == seen.len(),
            &format!("watcher {number}"),
            &format!("parts from the table after {same} events"),
        );
    }
}
