//! What became of an entry, and what can still be done about it.

use chrono::{DateTime, Utc};
use maud::{Markup, html};

use super::summary::{agent_name, label};
use crate::{
    dashboard::{
        controls::{Tone, badge},
        form::{confirmation, no_default_button},
        text::{counted, paragraphs, visible},
        time,
        visit::Visit,
    },
    domain::{
        access::{Actor, ActorKind, can},
        approvals::{
            DecisionKind, DecisionRecord, Entry, EntryView, Origin, Status, patch::FieldChange,
        },
        execution::FailureReason,
        text,
    },
};

const MAX_RESULT_BYTES_SHOWN: usize = 16 * 1024;

pub fn status_name(status: Status) -> &'static str {
    match status {
        Status::PendingApproval => "Pending",
        Status::Approved => "Approved",
        Status::Executed => "Executed",
        Status::Rejected => "Rejected",
        Status::Expired => "Expired",
        Status::Failed => "Failed",
        Status::Cancelled => "Cancelled",
    }
}

/// Whether somebody has found that it ran, or that it did not.
fn found_to_have_run(entry: &Entry) -> Option<bool> {
    entry
        .reconciliation()
        .map(|record| record.decision.kind == DecisionKind::Ran)
}

pub fn status(entry: &Entry) -> Markup {
    let tone = match entry.status {
        _ if entry.needs_reconciling() => return badge(Tone::Warn, "Outcome unknown"),
        _ if found_to_have_run(entry) == Some(true) => return badge(Tone::Good, "Ran"),
        _ if found_to_have_run(entry) == Some(false) => return badge(Tone::Plain, "Did not run"),
        Status::PendingApproval => Tone::Warn,
        Status::Approved => Tone::Busy,
        Status::Executed => Tone::Good,
        Status::Rejected | Status::Failed => Tone::Bad,
        Status::Expired | Status::Cancelled => Tone::Plain,
    };
    badge(tone, status_name(entry.status))
}

/// The decision that ended the wait.
pub fn final_decision(entry: &Entry) -> Option<&DecisionRecord> {
    let decided = !matches!(entry.status, Status::PendingApproval | Status::Expired);
    let decides = |record: &&DecisionRecord| {
        !matches!(
            record.decision.kind,
            DecisionKind::Ran | DecisionKind::DidNotRun
        )
    };
    entry.decisions.iter().rfind(decides).filter(|_| decided)
}

pub fn who_decided(entry: &Entry) -> Markup {
    match (final_decision(entry), entry.status) {
        (Some(record), _) if record.decision.kind == DecisionKind::Approve => html! {
            @if entry.changes().next().is_some() { "Edited and approved by " } @else { "Approved by " }
            @for (nth, approver) in entry.approvers().into_iter().enumerate() { @if nth > 0 { ", " } (actor(approver)) }
        },
        (Some(record), _) => deed(record),
        (None, Status::PendingApproval) => html! { "Waiting for a decision" },
        (None, Status::Expired) => html! { "Nobody decided in time" },
        (None, Status::Cancelled) => html! { "Withdrawn" },
        (None, _) => html! { "Needed no approval" },
    }
}

fn deed(record: &DecisionRecord) -> Markup {
    let verb = match record.decision.kind {
        DecisionKind::Approve if !record.decision.changes().is_empty() => "Edited and approved",
        DecisionKind::Approve => "Approved",
        DecisionKind::Reject => "Rejected",
        DecisionKind::Cancel => "Cancelled",
        DecisionKind::Ran => "Found to have run,",
        DecisionKind::DidNotRun => "Found not to have run,",
    };
    html! { (verb) " by " (actor(&record.decision.actor)) }
}

/// A key is always called one, since its name could be anybody's email.
pub fn actor(actor: &Actor) -> Markup {
    let kind = match actor.kind {
        ActorKind::Operator => "",
        ActorKind::AgentKey => "the agent key ",
        ActorKind::SecretKey => "the secret key ",
        ActorKind::WorkerKey => "the worker key ",
        ActorKind::Policy => "the rule ",
        ActorKind::System => "Holdgate",
    };
    html! { (kind) strong { (visible(&actor.name)) } }
}

pub fn change(change: &FieldChange) -> Markup {
    html! {
        (visible(label(&change.path))) " from " code { (paragraphs(&change.old_value)) }
        " to " code { (paragraphs(&change.new_value)) }
    }
}

pub fn timeline(view: &EntryView) -> Markup {
    let (entry, write) = (&view.entry, &view.entry.submission);
    let submitted = html! {
        "Submitted by " strong { (visible(agent_name(write))) }
        @match &write.origin {
            Some(Origin::Resubmission { of, by, .. }) => {
                p.hint { "Resubmitted from " a href={ "/approvals/" (of) } { "an earlier entry" } " by " (actor(by)) }
            }
            Some(Origin::Cooldown { of }) => {
                p.hint { "It repeats " a href={ "/approvals/" (of) } { "a write that was just rejected" } }
            }
            None => {}
        }
    };
    let mut steps: Vec<(DateTime<Utc>, Markup)> = vec![(entry.created_at, submitted)];
    for (record, &lapsed) in entry.decisions.iter().zip(&view.lapsed) {
        let step = html! {
            (deed(record))
            @if lapsed { " " (badge(Tone::Plain, "No longer counts")) }
            @for edit in record.decision.changes() { p.hint { (change(edit)) } }
            @if !record.decision.reason.is_empty() { blockquote { (paragraphs(&record.decision.reason)) } }
        };
        steps.push((record.at, step));
    }
    let ended_by_decision =
        final_decision(entry).is_some_and(|record| record.decision.kind != DecisionKind::Approve);
    if let Some(at) = entry.finished_at.filter(|_| !ended_by_decision) {
        let end = if entry.is_in_doubt() {
            "Ended without a clear answer"
        } else {
            status_name(entry.status)
        };
        steps.push((at, html! { (end) }));
    }
    steps.sort_by_key(|(at, _)| *at);
    html! { ol.timeline { @for (at, step) in steps { li { div { (step) } (time::moment(at)) } } } }
}

/// `obstacle` is why a write that did not run cannot be resubmitted.
pub fn section(visit: &Visit, view: &EntryView, obstacle: Option<&str>) -> Markup {
    let entry = &view.entry;
    let cancellable =
        entry.status == Status::Approved && !entry.leased && !entry.progress.may_have_run;
    html! {
        h2 { "Outcome" }
        p {
            (who_decided(entry)) ". " (explanation(entry))
            @if let Some(code) = entry.progress.http_status { " The backend answered " (code) "." }
            @if entry.attempts > 1 { " There were " (counted(entry.attempts, "attempt", "attempts")) "." }
        }
        @if let Some(account) = view.detail.as_ref().filter(|_| entry.reconciliation().is_none()) {
            p { (visible(account)) }
        }
        @if let Some(result) = &view.execution_result {
            pre { (paragraphs(text::clip(result, MAX_RESULT_BYTES_SHOWN))) }
            @if result.len() > MAX_RESULT_BYTES_SHOWN || entry.progress.result_incomplete {
                p.hint { "This is only the start of the backend's answer." }
            }
        }
        @if let Some(record) = entry.reconciliation() { p { (deed(record)) "." } }
        @if entry.needs_reconciling() && visit.may::<can::Decide>() { (reconcile_form(visit)) }
        @if cancellable && visit.may::<can::Cancel>() {
            (visit.confirm("cancel", "Cancel this write", "It has not started yet, and will never run."))
        }
        @if let Some(id) = view.resubmitted_as {
            p { a href={ "/approvals/" (id) } { "It was resubmitted as a new entry." } }
        } @else if let Some(obstacle) = obstacle {
            p.hint { "It cannot be resubmitted. " (obstacle) }
        } @else if entry.check_resubmittable().is_ok() && visit.may::<can::Resubmit>() {
            (visit.confirm("resubmit", "Resubmit", "The same write is submitted again for the same agent, under today's policy. If that allows it, it runs at once."))
        }
    }
}

fn explanation(entry: &Entry) -> &'static str {
    match (entry.status, entry.progress.failure) {
        _ if found_to_have_run(entry) == Some(true) => {
            "The write ran, though Holdgate got no result."
        }
        _ if found_to_have_run(entry) == Some(false) => "The write did not run.",
        (Status::Approved, _) if entry.leased => "It is running now.",
        (Status::Approved, _) => "It is waiting for its backend.",
        (Status::Executed, _) => "The write ran.",
        (Status::Failed, Some(FailureReason::BackendRefused)) if entry.progress.may_have_run => {
            "The backend refused the write, but it may have run in part or on an earlier attempt."
        }
        (Status::Failed, Some(FailureReason::BackendRefused)) => "The backend refused the write.",
        (Status::Failed, Some(FailureReason::BackendUnreachable)) => {
            "The backend could not be reached, so the write did not run."
        }
        (Status::Failed, _) => {
            "The write may or may not have run, and Holdgate will not send it again."
        }
        _ if entry.is_in_doubt() => {
            "The database was restored from a backup, and the write may have run after that was made."
        }
        _ => "The write did not run.",
    }
}

fn reconcile_form(visit: &Visit) -> Markup {
    visit.post(html! {
        div.stack {
            (no_default_button())
            (visit.control("note", "What did you find?")
                .hint("Look in the backend for this entry's id, which it was given as the idempotency key.")
                .text(""))
            (findings("It ran", "It did not run"))
        }
    })
}

pub fn findings(ran: &str, did_not_run: &str) -> Markup {
    html! {
        (confirmation("ran", ran, "A finding cannot be changed. A write that ran can never be resubmitted."))
        (confirmation("did-not-run", did_not_run, "A finding cannot be changed. If it is wrong, resubmitting would run the write twice."))
    }
}
