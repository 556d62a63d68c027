//! Opens what is sealed in an entry, as far as a caller may see it.

use std::collections::HashMap;

use super::Entries;
use crate::{
    domain::{
        approvals::{Entry, EntryView, Status},
        body::Body,
        catalog::tools::ToolState,
        error::{Error, Result},
        sealing::Place,
    },
    service::{Caller, settings::TenantSettings},
};

const REPEATS_OF_EACH_STATUS: usize = 3;

impl Entries {
    pub(in crate::service) async fn view(
        &self,
        caller: &Caller,
        entry: Entry,
    ) -> Result<EntryView> {
        self.settings
            .recent(caller.tenant)
            .await?
            .view(caller, entry)
    }

    /// Tells a reviewer where a pending write has been seen before, and what to know of its key.
    pub(super) async fn add_warnings(
        &self,
        caller: &Caller,
        views: &mut [EntryView],
    ) -> Result<()> {
        let is_pending = |view: &EntryView| view.entry.status == Status::PendingApproval;
        let pending = views.iter().filter(|view| is_pending(view));
        let (fingerprints, keys): (Vec<_>, Vec<_>) = pending
            .map(|view| &view.entry.submission)
            .map(|write| (write.fingerprint, write.key_id))
            .unzip();
        if fingerprints.is_empty() || caller.confined_to().is_some() {
            return Ok(());
        }
        // One more, since an entry is among its own twins.
        let each = REPEATS_OF_EACH_STATUS as i64 + 1;
        let store = self.store.approvals(caller);
        let found = store.repeats(&fingerprints, each).await?;
        let expired_keys = self.store.access(caller).expired_keys(&keys).await?;
        let mut made_by_viewer = HashMap::new();
        for view in views.iter_mut().filter(|view| is_pending(view)) {
            let write = &view.entry.submission;
            if write.quorums.iter().any(|quorum| !quorum.self_approval) {
                view.bars_viewer = match made_by_viewer.get(&write.key_id) {
                    Some(&known) => known,
                    None => {
                        self.store
                            .access(caller)
                            .share_a_maker(write.key_id, &caller.actor())
                            .await?
                    }
                };
                made_by_viewer.insert(write.key_id, view.bars_viewer);
            }
            view.key_expired = expired_keys.contains(&write.key_id);
            for (fingerprint, repeat) in &found {
                let alike = view
                    .repeats
                    .iter()
                    .filter(|other| other.status == repeat.status);
                if *fingerprint == write.fingerprint
                    && repeat.id != write.id
                    && alike.count() < REPEATS_OF_EACH_STATUS
                {
                    view.repeats.push(repeat.clone());
                }
            }
        }
        Ok(())
    }
}

impl TenantSettings {
    /// Refuses any body but the one that the entry's summary describes.
    pub fn open_body(&self, entry: &Entry, sealed: &[u8]) -> Result<Body> {
        let write = &entry.submission;
        let body = Body::parse(self.data_key.open(Place::Body(write.id), sealed)?)?;
        if hex::encode(body.sha256()) != write.summary.sha256 {
            return Err(Error::internal(format!(
                "the body of entry {} is not the one approved",
                write.id
            )));
        }
        Ok(body)
    }

    pub fn view(&self, caller: &Caller, mut entry: Entry) -> Result<EntryView> {
        let executed = entry.status == Status::Executed;
        let is_submitter = caller.key_id() == Some(entry.submission.key_id);
        let outcome = entry
            .progress
            .sealed_outcome
            .take()
            .filter(|_| executed || is_submitter);
        let place = Place::Outcome(entry.submission.id);
        let outcome = outcome
            .map(|sealed| self.data_key.open(place, &sealed))
            .transpose()?;
        let (execution_result, detail) = if executed {
            (outcome, None)
        } else {
            (
                None,
                outcome.or_else(|| entry.progress.public_detail.clone()),
            )
        };
        let listed = self.actions.get(&entry.submission.action);
        Ok(EntryView {
            tally: entry.tally(&self.operators),
            lapsed: entry.lapsed(&self.operators),
            editable: listed.map_or_else(Vec::new, |listed| listed.action.editable.clone()),
            tool_changed: entry.status == Status::PendingApproval
                && listed.is_some_and(|listed| listed.action.tool_state() != ToolState::Accepted),
            entry,
            execution_result,
            detail,
            key_expired: false,
            bars_viewer: false,
            repeats: Vec::new(),
            resubmitted_as: None,
        })
    }
}
