//! An entry as a reviewer reads it.

use std::collections::BTreeMap;

use anyhow::{Context, Result};

use crate::{
    cli::{
        table::Fields,
        values::{seconds_until, span, time, word},
    },
    proto::{Actor, Approval, ApprovalStatus, DecisionRecord, RequestBodySummary, SummaryField},
};

pub fn print(entry: &Option<Approval>) -> Result<()> {
    let entry = entry.as_ref().context("the server's answer has no entry")?;
    let labels: BTreeMap<_, _> = entry.labels.iter().collect();
    let expires = time_left(entry).map(|left| format!("{} (in {left})", time(entry.expires_at)));
    let mut fields = Fields::default();
    fields
        .add(
            "Id",
            if entry.approval_id.is_empty() {
                "none: this is a dry run"
            } else {
                &entry.approval_id
            },
        )
        .add("Status", status(entry))
        .add("Action", &entry.action)
        .add("Submitted by", actor(&entry.submitted_by))
        .add("Rule", &entry.matched_rule)
        .add("Created", time(entry.created_at))
        .add_each("Expires", expires)
        .add("Finished", time(entry.finished_at))
        .add("Submitter says", quoted(&entry.justification))
        .add_each(
            "Labels",
            labels
                .iter()
                .map(|(name, value)| format!("{name:?} = {value:?}")),
        );
    if let Some(summary) = &entry.request_body_summary {
        add_body(&mut fields, summary);
    }
    add_review(&mut fields, entry);
    add_outcome(&mut fields, entry);
    fields.print()
}

fn add_body(fields: &mut Fields, summary: &RequestBodySummary) {
    let left_out = summary.omitted_fields + summary.unlisted_names;
    let left_out = (left_out > 0).then(|| format!("and {left_out} more, not listed"));
    let listed = summary
        .fields
        .iter()
        .filter(|it| !is_part_of_shown(it, summary));
    fields
        .add("Body", format!("{} bytes", summary.size_bytes))
        .add("SHA-256", &summary.sha256)
        .add_each("Fields", listed.map(field).chain(left_out));
}

/// A field without a value is not hidden if it is inside a shown one, or has one inside it.
fn is_part_of_shown(field: &SummaryField, summary: &RequestBodySummary) -> bool {
    let inside = |a: &SummaryField, b: &SummaryField| a.path.starts_with(&format!("{}/", b.path));
    let mut shown = summary.fields.iter().filter(|it| it.value.is_some());
    field.value.is_none() && shown.any(|shown| inside(field, shown) || inside(shown, field))
}

fn add_review(fields: &mut Fields, entry: &Approval) {
    let changes = entry
        .changes
        .iter()
        .map(|it| format!("{}: {} -> {}", it.path, it.old_value, it.new_value));
    let repeats = entry.repeats.iter().map(|it| {
        format!(
            "{} {} {}",
            it.approval_id,
            word(it.status()),
            time(it.created_at)
        )
    });
    let warning = "its MCP tool has changed or gone since it was accepted";
    fields
        .add_each("Warning", entry.tool_changed.then_some(warning))
        .add_each(
            "Warning",
            entry
                .key_expired
                .then_some("the key that submitted it has expired"),
        )
        .add_each("Edits", changes)
        .add_each("Same write", repeats)
        .add_each(
            "Approvers",
            entry.quorum.iter().flat_map(|quorum| &quorum.approvers),
        )
        .add_each("Decisions", entry.decisions.iter().map(decision))
        .add("Resubmits", &entry.resubmission_of)
        .add("Resubmitted as", &entry.resubmitted_as)
        .add("Cooldown of", &entry.cooldown_of);
}

fn add_outcome(fields: &mut Fields, entry: &Approval) {
    if let Some(it) = &entry.cancellation {
        fields
            .add("Cancelled by", with_remark(actor(&it.actor), &it.reason))
            .add_each("May have run", it.may_have_run.then_some("yes"));
    }
    if let Some(it) = &entry.execution {
        fields
            .add("Backend", &it.backend)
            .add_each(
                "HTTP status",
                (it.http_status != 0).then(|| it.http_status.to_string()),
            )
            .add("Last error", &it.last_error);
    }
    if let Some(it) = &entry.failure {
        fields
            .add("Failure", with_remark(word(it.reason()), &it.detail))
            .add_each("May have run", it.may_have_run.then_some("yes"));
    }
    if let Some(it) = &entry.reconciliation {
        let finding = format!("{}, says {}", word(it.finding()), actor(&it.actor));
        fields.add("Reconciled", with_remark(finding, &it.note));
    }
    fields.add_each("Result", entry.execution_result.lines());
}

fn decision(record: &DecisionRecord) -> String {
    let lapsed = if record.lapsed { " (lapsed)" } else { "" };
    let (what, who, when) = (
        word(record.decision()),
        actor(&record.actor),
        time(record.decided_at),
    );
    with_remark(format!("{what}{lapsed} by {who} at {when}"), &record.reason)
}

pub fn status(entry: &Approval) -> String {
    match (entry.status(), &entry.quorum) {
        (status @ ApprovalStatus::PendingApproval, Some(quorum)) => {
            format!(
                "{} ({} of {})",
                word(status),
                quorum.received,
                quorum.required
            )
        }
        (status, _) => word(status),
    }
}

pub fn time_left(entry: &Approval) -> Option<String> {
    let deadline = entry
        .expires_at
        .filter(|_| entry.status() == ApprovalStatus::PendingApproval)?;
    Some(span(seconds_until(deadline)))
}

pub fn actor(actor: &Option<Actor>) -> String {
    match actor {
        Some(actor) if actor.name.is_empty() => {
            word(actor.r#type()).to_lowercase().replace('_', " ")
        }
        Some(actor) => actor.name.clone(),
        None => String::new(),
    }
}

/// A string is quoted, so that it cannot pass for a number or for another field.
pub fn field(field: &SummaryField) -> String {
    let (path, kind) = (&field.path, &field.r#type);
    let cut = if field.value_truncated {
        "… (cut)"
    } else {
        ""
    };
    match &field.value {
        Some(value) if kind == "string" => {
            format!("{path} = {}{cut}", serde_json::Value::from(value.as_str()))
        }
        Some(value) => format!("{path} = {value}{cut}"),
        None if field.length > 0 => format!("{path}: hidden {kind} of length {}", field.length),
        None => format!("{path}: hidden {kind}"),
    }
}

pub fn with_remark(text: String, remark: &str) -> String {
    if remark.is_empty() {
        text
    } else {
        format!("{text}: {}", quoted(remark))
    }
}

fn quoted(text: &str) -> String {
    if text.is_empty() {
        String::new()
    } else {
        serde_json::Value::from(text).to_string()
    }
}
