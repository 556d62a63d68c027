//! Decide and Cancel.

use super::Service;
use crate::domain::{
    access::{Caller, Permit, can},
    body::Body,
    entry::{Approval, Entry, RulingKind},
    error::{Reason, Result},
    ids::ApprovalId,
    policy::{Mode, Write},
    sealing::Place,
    text,
};

impl Service {
    pub async fn approve(
        &self,
        caller: &Permit<can::Decide>,
        id: ApprovalId,
        reason: &str,
    ) -> Result<Approval> {
        self.rule(caller, id, RulingKind::Approve, reason).await
    }

    pub async fn reject(
        &self,
        caller: &Permit<can::Decide>,
        id: ApprovalId,
        reason: &str,
    ) -> Result<Approval> {
        self.rule(caller, id, RulingKind::Reject, reason).await
    }

    pub async fn cancel(
        &self,
        caller: &Permit<can::Cancel>,
        id: ApprovalId,
        reason: &str,
    ) -> Result<Approval> {
        self.rule(caller, id, RulingKind::Cancel, reason).await
    }

    async fn rule(
        &self,
        caller: &Caller,
        id: ApprovalId,
        kind: RulingKind,
        reason: &str,
    ) -> Result<Approval> {
        text::check("reason", reason, text::MAX_NOTE_BYTES)?;
        let actor = caller.actor();
        // Losing a race means that the entry moved on, so this ends with its lifecycle.
        loop {
            let mut entry = self.visible_entry(caller, id).await?;
            let Some(change) = entry.rule(&actor, kind, reason)? else {
                return self.view(caller, entry).await;
            };
            if kind == RulingKind::Approve {
                self.check_not_denied(&entry).await?;
            }
            if let Some(moment) = self.store.change_entry(&change).await? {
                entry.apply(change, moment);
                return self.view(caller, entry).await;
            }
        }
    }

    async fn check_not_denied(&self, entry: &Entry) -> Result<()> {
        let write = &entry.submission;
        let setup = self.setup(write.tenant).await?;
        if !setup.policy.can_deny() {
            return Ok(());
        }
        // Only a final entry has no body, and the approval is about to fail on that.
        let Some(sealed) = self.store.sealed_body(write.tenant, write.id).await? else {
            return Ok(());
        };
        let verdict = setup.policy.judge(&Write {
            action: &write.action,
            body: &Body::parse(setup.data_key.open(Place::Body(write.id), &sealed)?)?,
            agent_id: write.key_id.0,
            agent_name: &write.submitted_by.name,
            labels: &write.labels,
        });
        if verdict.mode != Mode::Deny {
            return Ok(());
        }
        let message = format!(
            "Today's policy denies this write by the rule {:?}. Reject it, or change the policy first.",
            verdict.rule
        );
        Err(entry.refusal(Reason::DeniedByPolicy, &message))
    }
}
