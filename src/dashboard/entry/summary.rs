//! What a reviewer reads of a write.

use maud::{Markup, html};

use super::outcome;
use crate::{
    dashboard::{
        text::{counted, paragraphs, visible},
        time,
    },
    domain::{
        approvals::{Entry, EntryView, Origin, Status, Submission, patch, summary::Field},
        body::Kind,
        catalog::tools::CHANGED_TOOL_RULE,
        glob,
        policy::{Mode, Outline},
    },
};

pub fn agent_name(write: &Submission) -> &str {
    match write.submitted_by.name.as_str() {
        "" => "an unnamed key",
        name => name,
    }
}

pub fn label(path: &str) -> &str {
    path.strip_prefix('/').unwrap_or(path)
}

/// Why the write was held, run or denied. `rules` are those of the time when it was submitted.
pub fn ground(entry: &Entry, rules: &Outline) -> Markup {
    let write = &entry.submission;
    let held = entry.expires_at.is_some();
    let deed = match entry.status {
        _ if held => "Held",
        Status::Rejected => "Denied",
        _ => "Allowed",
    };
    let rule = rules.rules.iter().find(|rule| {
        rule.label == write.matched_rule && glob::matches(&rule.action, &write.action)
    });
    html! {
        @match write.matched_rule.as_str() {
            "secret-key" => { "A secret key's writes need no approval." }
            CHANGED_TOOL_RULE => { "Held because its tool has changed since it was accepted." }
            "default" => { (deed) " by default, since no rule matched." }
            name => {
                (deed) " by the rule " strong { (visible(name)) }
                @if let Some(rule) = rule {
                    @if held && rule.mode == Mode::AutoExecute && rule.has_budget {
                        ", as it did not fit the budget"
                    } @else if !rule.when.is_empty() {
                        span.condition { ", when " code { (paragraphs(&rule.when)) } }
                    }
                }
                "."
            }
        }
    }
}

/// The agent's own words, set apart from what Holdgate has read in the body.
pub fn claim(write: &Submission) -> Markup {
    html! {
        figure.claim {
            figcaption { "The agent's claim, not verified" }
            @if write.notes.justification.trim().is_empty() {
                p.hint { "It gave no justification." }
            } @else {
                blockquote { (paragraphs(&write.notes.justification)) }
            }
            @if !write.notes.labels.is_empty() {
                ul.labels aria-label="Labels" { @for (name, value) in &write.notes.labels {
                    li { (visible(name)) ": " (visible(value)) }
                } }
            }
        }
    }
}

pub fn shown_fields(write: &Submission) -> Markup {
    let hidden = hidden_fields(write).count() + unlisted(write);
    html! {
        div {
            dl.fields { (shown_rows(write)) }
            @if hidden > 0 {
                p.hint { a href={ "/approvals/" (write.id) } { (counted(hidden, "hidden field", "hidden fields")) } }
            } @else if write.summary.fields.is_empty() {
                p.hint { "The body is empty." }
            }
        }
    }
}

pub fn all_fields(view: &EntryView) -> Markup {
    let write = &view.entry.submission;
    let unlisted = unlisted(write);
    html! {
        div {
            dl.fields {
                (shown_rows(write))
                @for field in hidden_fields(write) {
                    dt { (visible(label(&field.path))) }
                    dd { span.badge.plain { "Hidden" } " " span.hint { (shape(field)) } }
                }
            }
            @if unlisted > 0 {
                p.hint { (counted(unlisted, "more field is", "more fields are")) " hidden and not listed." }
            }
            @if unlisted > 0 || hidden_fields(write).next().is_some() {
                p.hint {
                    "Values stay hidden unless the action's "
                    a href={ "/settings/actions/" (write.action) } { "show list" }
                    " names them. A change to it applies to later writes."
                }
            } @else if write.summary.fields.is_empty() {
                p.hint { "The body is empty." }
            }
        }
    }
}

fn shown_rows(write: &Submission) -> Markup {
    html! {
        @for field in &write.summary.fields { @if let Some(value) = &field.value {
            dt { (visible(label(&field.path))) }
            dd {
                span.value.(field.kind.as_str()) { (visible(value)) }
                @if value.trim().is_empty() { span.hint { "blank" } }
                @if field.value_truncated { " " span.badge.warn { "Cut short" } " " span.hint { (shape(field)) } }
            }
        } }
    }
}

/// Leaves out what a shown value contains, and containers whose contents speak for them.
fn hidden_fields(write: &Submission) -> impl Iterator<Item = &Field> {
    let fields = &write.summary.fields;
    let shown = fields.iter().filter(|field| field.value.is_some());
    let shown: Vec<_> = shown.map(|field| field.path.clone()).collect();
    fields.iter().filter(move |field| {
        let inside = format!("{}/", field.path);
        !patch::is_covered(&field.path, &shown)
            && !fields.iter().any(|other| other.path.starts_with(&inside))
    })
}

fn unlisted(write: &Submission) -> usize {
    (write.summary.omitted_fields + write.summary.unlisted_names) as usize
}

fn shape(field: &Field) -> String {
    match field.kind {
        Kind::String => format!("text of length {}", field.length),
        Kind::Array => format!("list of {}", counted(field.length, "item", "items")),
        Kind::Object => format!("object with {}", counted(field.length, "field", "fields")),
        kind => kind.as_str().to_owned(),
    }
}

/// Edits and repeats, either of which should make a reviewer look twice.
pub fn warnings(view: &EntryView) -> Markup {
    html! {
        @if view.tool_changed {
            p.notice.warn { "Its MCP tool has changed or gone since it was accepted, so this call may not do what it used to." }
        }
        @if view.key_expired {
            p.notice.warn { "The key that submitted it has expired since. If you approve, the write still runs, but the agent may not learn of it." }
        }
        @for change in view.entry.submission.origin.iter().flat_map(Origin::changes) {
            p.notice { "Edited before it was resubmitted: " (outcome::change(change)) }
        }
        @for record in &view.entry.decisions { @for change in record.decision.changes() {
            p.notice { "Edited by " (visible(&record.decision.actor.name)) ": " (outcome::change(change)) }
        } }
        @if !view.repeats.is_empty() {
            div.notice.warn.repeats {
                strong { "This agent has repeated this exact write:" }
                ul { @for repeat in &view.repeats {
                    li { a href={ "/approvals/" (repeat.id) } {
                        (outcome::status_name(repeat.status)) ", submitted " (time::moment(repeat.created_at))
                    } }
                } }
            }
        }
    }
}
