//! What a model is told of an entry.

use chrono::{DateTime, SecondsFormat, Utc};
use serde_json::{
    json,
    value::{RawValue, to_raw_value},
};

use super::verbatim::Object;
use crate::domain::{
    approvals::{DecisionKind, Entry, EntryView, Status},
    catalog::BackendType,
    error::{Error, Reason},
    execution::FailureReason,
};

/// The result of a `tools/call`.
#[derive(Default)]
pub struct ToolResult {
    content: Vec<Box<RawValue>>,
    structured: Option<Box<RawValue>>,
    is_error: bool,
}

impl ToolResult {
    /// What the call that submitted the entry gives: the backend's own answer, if there is one.
    pub fn of_call(view: &EntryView) -> Self {
        let entry = &view.entry;
        let answer = match (Self::of_upstream(view), &view.execution_result) {
            (Some(result), _) => result,
            (None, Some(json)) if json != "null" => Self {
                structured: raw(json).filter(|json| json.get().starts_with('{')),
                ..Self::default().saying(json)
            },
            _ => {
                return Self {
                    is_error: entry.status.is_final() && entry.status != Status::Executed,
                    ..Self::of_entry(view)
                };
            }
        };
        if !answer.is_error && !entry.progress.result_incomplete && edits(entry).is_none() {
            return answer;
        }
        // Some clients read only the structured content, so that must tell the whole story too.
        let own = answer
            .structured
            .as_ref()
            .and_then(|it| Object::parse(it.get()));
        let structured = own.unwrap_or_default().overlaid(&with_result(view));
        Self {
            structured: to_raw_value(&structured).ok(),
            ..answer.saying(&message(view))
        }
    }

    /// What `get_approval` gives. It has done its work whatever the status, so it is no error.
    pub fn of_entry(view: &EntryView) -> Self {
        let (message, structured) = (message(view), with_result(view));
        let told = Self::default().saying(&message);
        // Other clients show a model only the text, so the fields are in it too.
        let mut told = match Self::of_upstream(view) {
            None => told.saying(&structured.text()),
            Some(upstream) => {
                // As blocks of their own, since an image would be no use to a model as JSON text.
                let mut told = told.saying(&fields(view).text());
                told.content.extend(upstream.content);
                told
            }
        };
        told.structured = to_raw_value(&structured).ok();
        told
    }

    pub fn of_refusal(error: &Error) -> Self {
        let may_have_run = matches!(error.reason, Reason::Unavailable | Reason::Internal);
        let warning = match may_have_run {
            true => {
                " The call may have been taken all the same. Do not repeat a write before you have checked."
            }
            false => "",
        };
        let fields = Object::default()
            .with("error", <&str>::from(error.reason))
            .with("message", format!("{}{warning}", error.message))
            .with("mayHaveRun", may_have_run);
        Self {
            structured: to_raw_value(&fields).ok(),
            is_error: true,
            ..Self::default().saying(&format!("{error}{warning}"))
        }
    }

    /// An MCP backend's own result, whether the tool succeeded or not.
    fn of_upstream(view: &EntryView) -> Option<Self> {
        let entry = &view.entry;
        if entry.submission.route.kind() != BackendType::Mcp || !entry.status.is_final() {
            return None;
        }
        let text = view.execution_result.as_ref().or(view.detail.as_ref());
        let result = Object::parse(text?)?;
        let content = result.get("content").map_or("[]", RawValue::get);
        Some(Self {
            content: serde_json::from_str(content).ok()?,
            structured: result.get("structuredContent").map(ToOwned::to_owned),
            is_error: entry.status != Status::Executed,
        })
    }

    fn saying(mut self, text: &str) -> Self {
        self.content
            .extend(to_raw_value(&json!({"type": "text", "text": text})));
        self
    }

    /// Before the revision of 2026-07-28, structured content had to be an object.
    pub fn members(self, is_modern: bool) -> Object {
        let structured = self
            .structured
            .filter(|it| is_modern || it.get().starts_with('{'));
        Object::default()
            .with("content", self.content)
            .with_some("structuredContent", structured)
            .with("isError", self.is_error)
    }
}

fn raw(json: &str) -> Option<Box<RawValue>> {
    serde_json::from_str(json).ok()
}

pub fn time(time: DateTime<Utc>) -> String {
    time.to_rfc3339_opts(SecondsFormat::Micros, true)
}

fn fields(view: &EntryView) -> Object {
    let entry = &view.entry;
    let may_have_run = entry.progress.may_have_run || entry.leased;
    let failure = entry.progress.failure.map(|reason| {
        let detail = view.detail.as_deref().unwrap_or("");
        json!({"reason": reason.name(), "detail": detail, "mayHaveRun": may_have_run})
    });
    let changes = entry.changes().map(|change| {
        json!({"path": change.path, "oldValue": change.old_value, "newValue": change.new_value})
    });
    let changes: Vec<_> = changes.collect();
    Object::default()
        .with("approvalId", entry.submission.id)
        .with("status", entry.status.as_str())
        .with("done", entry.status.is_final())
        .with("mayHaveRun", may_have_run)
        .with("message", message(view))
        .with_some("expiresAt", entry.expires_at.map(time))
        .with_some("reason", reason(entry))
        .with_some("failure", failure)
        .with_some("changes", Some(changes).filter(|it| !it.is_empty()))
        .with_some(
            "resultIncomplete",
            entry.progress.result_incomplete.then_some(true),
        )
        .with_some("resubmittedAs", view.resubmitted_as)
}

fn with_result(view: &EntryView) -> Object {
    let result = view.execution_result.as_deref().and_then(raw);
    fields(view).with_some("executionResult", result)
}

/// Why it was rejected or cancelled, if anybody said.
fn reason(entry: &Entry) -> Option<&str> {
    let is_ruled = matches!(entry.status, Status::Rejected | Status::Cancelled);
    let ends_it = |kind| matches!(kind, DecisionKind::Reject | DecisionKind::Cancel);
    let last = entry
        .decisions
        .iter()
        .rfind(|it| is_ruled && ends_it(it.decision.kind))?;
    Some(last.decision.reason.as_str()).filter(|reason| !reason.is_empty())
}

fn edits(entry: &Entry) -> Option<String> {
    let edits = entry
        .changes()
        .map(|it| format!("{} became {}", it.path, it.new_value));
    let edits = edits.collect::<Vec<_>>().join(", ");
    (!edits.is_empty()).then(|| format!("A reviewer changed the arguments first: {edits}."))
}

fn message(view: &EntryView) -> String {
    match edits(&view.entry) {
        Some(edits) => format!("{} {edits}", sentence(view)),
        None => sentence(view),
    }
}

fn sentence(view: &EntryView) -> String {
    let (entry, id) = (&view.entry, view.entry.submission.id);
    let wait = format!(
        "Do not call this tool again for it, and do not repeat it another way. \
         Wait for the outcome with get_approval, giving approvalId \"{id}\" and wait 30."
    );
    let why = reason(entry).map(|reason| format!(" The reason given: {reason}"));
    let why = why.unwrap_or_default();
    if let Some(next) = view.resubmitted_as {
        let status = entry.status.as_str();
        return format!(
            "This call {status}, and was resubmitted. Do not repeat it. Follow \"{next}\"."
        );
    }
    match entry.decisions.last().map(|it| it.decision.kind) {
        Some(DecisionKind::Ran) => {
            return "A person has checked: this call ran. Do not repeat it.".into();
        }
        Some(DecisionKind::DidNotRun) => {
            return "A person has checked: this call did not run.".into();
        }
        _ => {}
    }
    match entry.status {
        Status::PendingApproval => {
            format!("This call is held until a person approves it, and has not run. {wait}")
        }
        Status::Approved => format!("This call is approved and is being carried out. {wait}"),
        Status::Executed if entry.progress.result_incomplete => {
            "This call ran, but its result was cut: it was too large, or broke off. Do not repeat it.".into()
        }
        Status::Executed => "This call ran. Do not repeat it.".into(),
        Status::Rejected => {
            format!("This call was rejected and did not run. Do not repeat it.{why}")
        }
        Status::Cancelled if entry.progress.may_have_run => format!(
            "This call was cancelled, but may have run. Do not repeat it: ask a person to check.{why}"
        ),
        Status::Cancelled => format!("This call was cancelled.{why}"),
        Status::Expired => "Nobody decided on this call in time, so it did not run.".into(),
        Status::Failed => match entry.progress.failure {
            Some(FailureReason::BackendRefused) if entry.progress.may_have_run => {
                "This call failed, but may have run in whole or in part. Do not repeat it: ask a person to check."
            }
            Some(FailureReason::BackendRefused) => "The backend refused this call, and it did not run.",
            Some(FailureReason::BackendUnreachable) => {
                "The backend could not be reached, so this call did not run."
            }
            Some(FailureReason::OutcomeUnknown) | None => {
                "This call may or may not have run. Do not repeat it: ask a person to check."
            }
        }
        .into(),
    }
}
