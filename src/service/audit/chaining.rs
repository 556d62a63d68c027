//! Keeps the audit trail, off the write path: chains what has happened, and trims what is old.

use std::{sync::Arc, time::Duration};

use chrono::TimeDelta;
use tokio::task::spawn_blocking;

use crate::{
    admission::{BACKGROUND, TenantScope},
    domain::{
        audit::{
            block,
            chain::Chain,
            keys::AuditKey,
            record::{Fact, UnchainedEvent},
        },
        error::{Error, Result},
        sealing::Place,
    },
    service::settings::SettingsCache,
    store::{AuditHead, AuditNote, Store, TrailExtension},
};

const PASS_EVENTS: i64 = 1000;
const PASS_NOTES: i64 = 200;

pub(super) enum Chained {
    All,
    MoreIsLeft,
    AnotherCameFirst,
}

/// Takes no permit, since nobody may choose what goes on record.
pub struct AuditChain {
    pub(in crate::service) store: Arc<Store>,
    pub(in crate::service) settings: Arc<SettingsCache>,
    pub(in crate::service) retention: Option<Duration>,
}

impl AuditChain {
    /// One bounded pass. Returns whether more is left. One tenant's fault stops no other's trail.
    pub async fn chain_audit_trails(&self) -> Result<bool> {
        let (mut more, mut fault) = (false, None);
        let store = self.store.all_tenants(BACKGROUND);
        for tenant in store.tenants_to_chain().await? {
            match self
                .chain_audit_trail(TenantScope::background(tenant))
                .await
            {
                Ok(chained) => more |= matches!(chained, Chained::MoreIsLeft),
                Err(error) => fault = Some(error),
            }
        }
        fault.filter(|_| !more).map_or(Ok(more), Err)
    }

    pub(super) async fn chain_audit_trail(&self, scope: TenantScope<'_>) -> Result<Chained> {
        let (chain, head) = self.audit_chain(scope).await?;
        let store = self.store.audit(scope);
        let mut notes = match head.has_notes {
            true => store.audit_notes(PASS_NOTES).await?,
            false => Vec::new(),
        };
        let mut through = head.last_sequence.min(head.event_sequence + PASS_EVENTS);
        let more_notes = notes.len() as i64 == PASS_NOTES;
        if let Some(last) = notes.last().filter(|_| more_notes) {
            through = through.min(last.after_sequence).max(head.event_sequence);
        }
        notes.retain(|note| note.after_sequence <= through);
        if notes.is_empty() && through <= head.event_sequence {
            return Ok(Chained::All);
        }

        let note_ids = notes.iter().map(|note| note.id).collect();
        let events = store.unchained_events(head.event_sequence, through).await?;
        if !chain.is_sound() {
            tracing::error!(tenant = %scope.tenant, "the audit trail's end was changed in the database");
        }
        let from = chain.head.clone();
        let linking = spawn_blocking(move || {
            let (links, head) = chain.extend(facts_in_order(&chain.key, events, notes), through);
            (block::pack(links), head)
        });
        let (blocks, new_head) = linking.await.map_err(Error::internal)?;
        let extension = TrailExtension {
            blocks,
            head: new_head,
            event_sequence: through,
            note_ids,
        };
        let extended = store.extend_audit_trail(&from, &extension);
        Ok(match extended.await? {
            false => Chained::AnotherCameFirst,
            true if more_notes || through < head.last_sequence => Chained::MoreIsLeft,
            true => Chained::All,
        })
    }

    /// One bounded pass over the records that have had their time. Returns whether more may be left.
    pub async fn trim_audit_trails(&self) -> Result<bool> {
        let Some(age) = self.retention else {
            return Ok(false);
        };
        let span = TimeDelta::from_std(age).map_err(Error::internal)?;
        let mut more = false;
        let store = self.store.all_tenants(BACKGROUND);
        for (tenant, checkpoint) in store.old_checkpoints(age).await? {
            let (chain, _) = self.audit_chain(TenantScope::background(tenant)).await?;
            if let Some(trimmed) = chain.trimmed(&checkpoint, chain.now - span) {
                self.store
                    .audit(TenantScope::background(tenant))
                    .trim_audit_trail(&chain.head, &trimmed)
                    .await?;
                more = true;
            }
        }
        Ok(more)
    }

    /// The trail as it stands. Its key is made on first use.
    pub(super) async fn audit_chain(&self, scope: TenantScope<'_>) -> Result<(Chain, AuditHead)> {
        let data_key = &self.settings.recent(scope.tenant).await?.data_key;
        let mut head = self.store.audit(scope).audit_head().await?;
        if head.is_none() {
            let sealed = data_key.seal(Place::AuditKey, &AuditKey::new_secret());
            self.store.audit(scope).start_audit_trail(&sealed).await?;
            head = self.store.audit(scope).audit_head().await?;
        }
        let head = head.ok_or_else(|| Error::not_found("tenant"))?;
        let chain = Chain {
            key: AuditKey::from_secret(&data_key.open(Place::AuditKey, &head.sealed_key)?)?,
            head: head.statement.clone(),
            event_sequence: head.event_sequence,
            now: head.now,
        };
        Ok((chain, head))
    }
}

fn facts_in_order(key: &AuditKey, events: Vec<UnchainedEvent>, notes: Vec<AuditNote>) -> Vec<Fact> {
    let events = events
        .into_iter()
        .map(|event| (event.details.sequence, event.into_fact(key)));
    let notes = notes
        .into_iter()
        .map(|note| (note.after_sequence, note.fact));
    // The sort is stable, so a note follows the event that it came after.
    let mut facts: Vec<_> = events.chain(notes).collect();
    facts.sort_by_key(|&(sequence, _)| sequence);
    facts.into_iter().map(|(_, fact)| fact).collect()
}
