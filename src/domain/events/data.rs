//! An event as JSON, the same in a webhook and in a server-sent event.

use chrono::{DateTime, Utc};
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use super::Event;
use crate::domain::{
    access::Actor,
    approvals::{
        patch::FieldChange,
        summary::{Field, Summary},
    },
};

/// Something that happened to an entry. It never holds the body or the backend's answer.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct EventData {
    pub id: Uuid,
    /// Counts the tenant's events from 1, in the order in which they happened.
    pub sequence: i64,
    /// Such as `agent.action.pending_approval`.
    #[serde(rename = "type")]
    pub kind: String,
    pub timestamp: DateTime<Utc>,
    pub approval_id: Uuid,
    pub action: String,
    /// The entry's status after the event, such as `PENDING_APPROVAL`.
    pub status: String,
    pub actor: ActorData,
    pub reason: String,
    /// Only on `pending_approval`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expires_at: Option<DateTime<Utc>>,
    /// Only on `pending_approval`.
    #[serde(
        rename = "request_body_summary",
        skip_serializing_if = "Option::is_none"
    )]
    pub request_body_summary: Option<SummaryData>,
    /// Only on `edited`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub changes: Vec<ChangeData>,
}

/// One value that a reviewer replaced.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct ChangeData {
    /// A JSON Pointer.
    pub path: String,
    /// JSON text, cut to 1 KiB.
    pub old_value: String,
    /// JSON text.
    pub new_value: String,
}

/// Who did something.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct ActorData {
    /// `AGENT_KEY`, `SECRET_KEY`, `WORKER_KEY`, `OPERATOR`, `POLICY` or `SYSTEM`.
    #[serde(rename = "type")]
    pub kind: String,
    /// The key's or the operator's id.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<Uuid>,
    /// The key's name, the operator's email or the rule's name.
    pub name: String,
}

/// What a reviewer reads in place of the body.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct SummaryData {
    pub size_bytes: u32,
    pub fields: Vec<FieldData>,
    /// Fields that were left out for lack of room.
    pub omitted_fields: u32,
    /// Fields that are counted and not listed, since their names may be personal data.
    pub unlisted_names: u32,
}

/// One field of a body.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct FieldData {
    /// A JSON Pointer.
    pub path: String,
    #[serde(rename = "type")]
    pub kind: &'static str,
    pub length: u32,
    /// Only where the action's `show` list names the path: a string's own text, or else JSON text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
    pub value_truncated: bool,
}

impl From<&Event> for EventData {
    fn from(event: &Event) -> Self {
        Self {
            id: event.id,
            sequence: event.sequence,
            kind: event.full_type(),
            timestamp: event.timestamp,
            approval_id: event.approval_id.0,
            action: event.action.clone(),
            status: event.status.as_str().to_ascii_uppercase(),
            actor: (&event.actor).into(),
            reason: event.reason.clone(),
            expires_at: event.expires_at,
            request_body_summary: event.summary.as_ref().map(Into::into),
            changes: event.changes.iter().map(Into::into).collect(),
        }
    }
}

impl From<&Actor> for ActorData {
    fn from(actor: &Actor) -> Self {
        Self {
            kind: <&str>::from(actor.kind).to_owned(),
            id: actor.id,
            name: actor.name.clone(),
        }
    }
}

impl From<&Summary> for SummaryData {
    fn from(summary: &Summary) -> Self {
        Self {
            size_bytes: summary.size_bytes,
            fields: summary.fields.iter().map(Into::into).collect(),
            omitted_fields: summary.omitted_fields,
            unlisted_names: summary.unlisted_names,
        }
    }
}

impl From<&Field> for FieldData {
    fn from(field: &Field) -> Self {
        Self {
            path: field.path.clone(),
            kind: field.kind.as_str(),
            length: field.length,
            value: field.value.clone(),
            value_truncated: field.value_truncated,
        }
    }
}

impl From<&FieldChange> for ChangeData {
    fn from(change: &FieldChange) -> Self {
        Self {
            path: change.path.clone(),
            old_value: change.old_value.clone(),
            new_value: change.new_value.clone(),
        }
    }
}
