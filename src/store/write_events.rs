//! The events that commit with a write, as Postgres, the streams and the audit trail take them.

use chrono::{DateTime, TimeDelta, Utc};
use sqlx::types::Json;
use uuid::Uuid;

use super::{
    NewEntry, columns,
    writes::{Row, Write},
};
use crate::domain::{
    actor::Actor,
    audit::record::{EventDetails, UnchainedEvent, Who},
    entry::Origin,
    event::{self, Event},
    ids::{ApprovalId, TenantId},
    lifecycle::Change,
    ruling::Particulars,
    status::Status,
    summary::Summary,
};

#[derive(Clone, sqlx::Type)]
#[sqlx(type_name = "new_event")]
pub struct EventRow {
    pub tenant_id: TenantId,
    id: Uuid,
    approval_id: ApprovalId,
    name: String,
    status: Status,
    actor: Json<Actor>,
    reason: String,
    particulars: Option<Json<Particulars>>,
    pub change: Option<i64>,
}

impl EventRow {
    /// A write that runs at once has no event until it ends.
    pub fn of_new(entry: &NewEntry<'_>) -> Option<Self> {
        let (write, status) = (entry.submission, entry.start.status());
        let (actor, reason) = match (entry.start.denial(), &write.origin) {
            (Some(word), _) => (&word.actor, word.reason.as_str()),
            (None, Some(Origin::Resubmission { by, .. })) => (by, ""),
            (None, _) => (&write.submitted_by, ""),
        };
        (status != Status::Approved).then(|| Self {
            tenant_id: write.tenant,
            id: Uuid::new_v4(),
            approval_id: write.id,
            name: status.as_str().to_owned(),
            status,
            actor: Json(actor.clone()),
            reason: reason.to_owned(),
            particulars: None,
            change: None,
        })
    }

    pub fn of_change(change: &Change) -> Vec<Self> {
        let word = change.word.as_ref();
        let row = |(name, status): (&str, Status)| Self {
            tenant_id: change.target.tenant,
            id: Uuid::new_v4(),
            approval_id: change.target.id,
            name: name.to_owned(),
            status,
            actor: Json(change.actor.clone()),
            reason: change.reason.clone(),
            particulars: word.and_then(|word| word.particulars.clone()).map(Json),
            change: None,
        };
        change.events().into_iter().map(row).collect()
    }

    /// Just what reading it from the table would give, if the write knows enough of its entry.
    pub fn to_chain(
        &self,
        write: &Write,
        sequence: i64,
        at: DateTime<Utc>,
    ) -> Option<UnchainedEvent> {
        let entry = write.provenance.as_ref()?;
        let approved = self.particulars.as_deref();
        let changes = approved.iter().flat_map(|it| &it.changes);
        let details = EventDetails {
            id: self.id,
            sequence,
            action: write.action.clone(),
            rule: entry.rule.clone(),
            reason: self.reason.clone(),
            submitted_by: self
                .status
                .is_final()
                .then(|| Who::from(&entry.submitted_by)),
            edited_paths: changes.map(|change| change.path.clone()).collect(),
            body_commitment: String::new(),
        };
        Some(UnchainedEvent {
            approval_id: self.approval_id.0,
            timestamp: at,
            name: self.name.clone(),
            actor: Who::from(&*self.actor),
            body_sha256: approved.map_or(&entry.body_sha256, |it| &it.sha256).clone(),
            details,
        })
    }

    /// Just what reading it from the table would give.
    pub fn committed(self, write: &Write, sequence: i64, at: DateTime<Utc>) -> sqlx::Result<Event> {
        let held = match &write.row {
            Row::Insert { row, .. } if self.status == Status::PendingApproval => Some(row),
            _ => None,
        };
        let summary = held.map(|row| columns::summary(&row.summary)).transpose()?;
        let ttl = held.and_then(|row| row.ttl.as_ref());
        let edit = self.particulars.filter(|_| self.name == event::EDITED);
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
