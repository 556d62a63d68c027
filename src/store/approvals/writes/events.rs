//! The events that commit with a write, as Postgres, the streams and the audit trail take them.

use chrono::{DateTime, TimeDelta, Utc};
use sqlx::types::Json;
use uuid::Uuid;

use super::{Row, Write};
use crate::{
    domain::{
        access::Actor,
        approvals::{ApprovedBody, NewEvent, Status, Submission, summary::Summary},
        audit::record::{EventDetails, UnchainedEvent, Who},
        events::{Event, EventKind},
        ids::{EntryId, TenantId},
    },
    store::db::columns,
};

#[derive(Clone, sqlx::Type)]
#[sqlx(type_name = "new_event")]
pub struct EventRow {
    pub tenant_id: TenantId,
    id: Uuid,
    approval_id: EntryId,
    name: String,
    status: Status,
    actor: Json<Actor>,
    reason: String,
    approved_body: Option<Json<ApprovedBody>>,
    pub change: Option<i64>,
}

impl EventRow {
    pub fn new(write: &Submission, event: NewEvent) -> Self {
        Self {
            tenant_id: write.tenant,
            id: Uuid::new_v4(),
            approval_id: write.id,
            name: event.kind.as_str().to_owned(),
            status: event.status,
            actor: Json(event.actor),
            reason: event.reason,
            approved_body: event.approved_body.map(Json),
            change: None,
        }
    }

    /// Just what reading it from the table would give.
    pub fn to_chain(&self, write: &Write, sequence: i64, at: DateTime<Utc>) -> UnchainedEvent {
        let approved = self.approved_body.as_deref();
        let changes = approved.iter().flat_map(|it| &it.changes);
        let details = EventDetails {
            id: self.id,
            sequence,
            action: write.action.clone(),
            rule: write.rule.clone(),
            reason: self.reason.clone(),
            submitted_by: self
                .status
                .is_final()
                .then(|| Who::from(&write.submitted_by)),
            edited_paths: changes.map(|change| change.path.clone()).collect(),
            body_commitment: String::new(),
        };
        UnchainedEvent {
            approval_id: self.approval_id.0,
            timestamp: at,
            name: self.name.clone(),
            actor: Who::from(&*self.actor),
            body_sha256: approved.map_or(&write.body_sha256, |it| &it.sha256).clone(),
            details,
        }
    }

    /// Just what reading it from the table would give.
    pub fn committed(self, write: &Write, sequence: i64, at: DateTime<Utc>) -> sqlx::Result<Event> {
        let held = match &write.row {
            Row::Insert { row, .. } if self.status == Status::PendingApproval => Some(row),
            _ => None,
        };
        let summary = held.map(|row| columns::summary(&row.summary)).transpose()?;
        let ttl = held.and_then(|row| row.ttl.as_ref());
        let edit = self
            .approved_body
            .filter(|_| self.name == EventKind::Edited.as_str());
        Ok(Event {
            id: self.id,
            sequence,
            name: self.name,
            timestamp: at,
            approval_id: self.approval_id,
            key_id: write.key_id,
            action: write.action.clone(),
            status: self.status,
            actor: self.actor.0,
            reason: self.reason,
            summary: summary.map(Summary::without_digest),
            expires_at: ttl.map(|ttl| at + TimeDelta::microseconds(ttl.microseconds)),
            changes: edit.map(|edit| edit.0.changes).unwrap_or_default(),
        })
    }
}
