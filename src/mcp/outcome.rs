//! What a model is told of an entry.

use chrono::{DateTime, SecondsFormat, Utc};
use serde_json::{
    json,
    value::{RawValue, to_raw_value},
};

use super::verbatim::Object;
use crate::domain::{
    catalog::BackendType,
    entry::{Approval, Entry},
    error::{Error, Reason},
    execution::FailureReason,
    status::Status,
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
    pub fn of_call(approval: &Approval) -> Self {
        let entry = &approval.entry;
        let result = match (Self::of_upstream(approval), &approval.execution_result) {
            (Some(result), _) if result.is_error && result.content.is_empty() => {
                result.saying(&sentence(approval))
            }
            (Some(result), _) => result,
            (None, Some(json)) if json != "null" => Self {
                structured: raw(json).filter(|json| json.get().starts_with('{')),
                ..Self::default().saying(json)
            },
            _ if !entry.status.is_final() => Self::telling(&sentence(approval), &head(entry)),
            _ => Self {
                is_error: entry.status != Status::Executed,
                ..Self::of_entry(approval)
            },
        };
        match edits(entry).filter(|_| entry.status == Status::Executed) {
            Some(edits) => result.saying(&edits),
            None => result,
        }
    }

    /// What `get_approval` gives. It has done its work whatever the status, so it is no error.
    pub fn of_entry(approval: &Approval) -> Self {
        let entry = &approval.entry;
        let failure = entry.progress.failure.map(|reason| {
            json!({"reason": reason.name(), "detail": approval.detail.as_deref().unwrap_or("")})
        });
        let changes = entry.changes().map(|change| {
            json!({"path": change.path, "oldValue": change.old_value, "newValue": change.new_value})
        });
        let changes: Vec<_> = changes.collect();
        let fields = head(entry)
            .with("done", entry.status.is_final())
            .with_some("reason", reason(entry))
            .with_some("failure", failure)
            .with_some("changes", Some(changes).filter(|it| !it.is_empty()))
            .with_some("resubmittedAs", approval.resubmitted_as);
        let sentence = sentence(approval);
        let result = approval.execution_result.as_deref().and_then(raw);
        let structured = fields.clone().with_some("executionResult", result);
        let Some(upstream) = Self::of_upstream(approval) else {
            return Self::telling(&sentence, &structured);
        };
        // As blocks of their own, since an image would be no use to a model as JSON text.
        let mut told = Self::telling(&sentence, &fields);
        told.content.extend(upstream.content);
        told.structured = to_raw_value(&structured).ok();
        told
    }

    pub fn of_refusal(error: &Error) -> Self {
        let warning = match error.reason {
            Reason::Unavailable | Reason::Internal => {
                " The call may have been taken all the same, so check before you repeat a write."
            }
            _ => "",
        };
        let fields = Object::default().with("error", <&str>::from(error.reason));
        Self {
            structured: to_raw_value(&fields.with("message", &error.message)).ok(),
            is_error: true,
            ..Self::default().saying(&format!("{error}{warning}"))
        }
    }

    /// An MCP backend's own result, whether the tool succeeded or not.
    fn of_upstream(approval: &Approval) -> Option<Self> {
        let entry = &approval.entry;
        if entry.submission.route.backend_type != BackendType::Mcp || !entry.status.is_final() {
            return None;
        }
        let text = approval
            .execution_result
            .as_ref()
            .or(approval.detail.as_ref());
        let result = Object::parse(text?)?;
        let content = result.get("content").map_or("[]", RawValue::get);
        Some(Self {
            content: serde_json::from_str(content).ok()?,
            structured: result.get("structuredContent").map(ToOwned::to_owned),
            is_error: entry.status != Status::Executed,
        })
    }

    /// Many clients show a model only the text, so the fields are in it too.
    fn telling(sentence: &str, fields: &Object) -> Self {
        Self {
            structured: to_raw_value(fields).ok(),
            ..Self::default().saying(sentence).saying(&fields.text())
        }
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

fn head(entry: &Entry) -> Object {
    Object::default()
        .with("approvalId", entry.submission.id)
        .with("status", entry.status.as_str())
        .with_some("expiresAt", entry.expires_at.map(time))
}

/// Why it was rejected or cancelled, if anybody said.
fn reason(entry: &Entry) -> Option<&str> {
    let is_ruled = matches!(entry.status, Status::Rejected | Status::Cancelled);
    let last = entry.rulings.last().filter(|_| is_ruled)?;
    Some(last.word.reason.as_str()).filter(|reason| !reason.is_empty())
}

fn edits(entry: &Entry) -> Option<String> {
    let edits = entry
        .changes()
        .map(|it| format!("{} became {}", it.path, it.new_value));
    let edits = edits.collect::<Vec<_>>().join(", ");
    (!edits.is_empty()).then(|| format!("A reviewer changed the arguments first: {edits}."))
}

fn sentence(approval: &Approval) -> String {
    let (entry, id) = (&approval.entry, approval.entry.submission.id);
    let wait = format!(
        "Do not call this tool again for it. Wait for the outcome with get_approval, \
         giving approvalId \"{id}\" and wait 30."
    );
    let why = reason(entry).map(|reason| format!(" The reason given: {reason}"));
    let why = why.unwrap_or_default();
    match entry.status {
        Status::PendingApproval => {
            format!("This call is held until a person approves it, and has not run. {wait}")
        }
        Status::Approved => format!("This call is approved and is being carried out. {wait}"),
        Status::Executed if entry.progress.result_incomplete => {
            "This call ran, but its result was too large or broke off. Do not repeat it.".into()
        }
        Status::Executed => "This call ran. Do not repeat it.".into(),
        Status::Rejected => {
            format!("This call was rejected and did not run. Do not repeat it.{why}")
        }
        Status::Cancelled => format!("This call was cancelled.{why}"),
        Status::Expired => match approval.resubmitted_as {
            Some(next) => format!("This call expired, and was resubmitted. Follow \"{next}\"."),
            None => "Nobody decided on this call in time, so it did not run.".into(),
        },
        Status::Failed => match entry.progress.failure {
            Some(FailureReason::BackendRefused) if entry.progress.may_have_run => {
                "A retry was refused, but this call may have run before. Do not repeat it: ask a person to check."
            }
            Some(FailureReason::BackendRefused) => "The backend refused this call.",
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
