//! Gives a write that did not run a second chance, as a new entry of the same key.

use std::{collections::HashMap, sync::Arc};

use futures_util::{StreamExt, stream};
use tokio::time::Instant;

use super::{
    Entries, Submissions, decisions::MAX_ENTRIES_AT_ONCE, judging::Request, submit::Submitted,
};
use crate::{
    domain::{
        access::can,
        approvals::{Entry, EntryView, Origin, Status},
        error::{Reason, Result},
        ids::EntryId,
        sealing::Place,
        text,
    },
    service::{Caller, Permit, SubmitInput},
};

/// Each has its body in memory.
const RESUBMISSIONS_UNDER_WAY: usize = 8;
const KEY_PREFIX: &str = "holdgate:resubmission:";
const BODY_ERASED: &str =
    "This entry's body has been erased, so only the agent could submit it again.";
const KEY_ENDED: &str = "The key that submitted this entry is revoked or has expired.";

impl Submissions {
    pub async fn resubmit(
        &self,
        caller: &Permit<can::Resubmit>,
        id: EntryId,
        deadline: Option<Instant>,
    ) -> Result<Submitted> {
        let old = self.entries.visible_entry(caller, id).await?;
        let refusal = |message| old.refusal(Reason::NotResubmittable, message);
        let settings = self.settings.recent(caller.tenant).await?;
        // Before any refusal, which would have somebody redo a write that may have run.
        if let Some(earlier) = self.entries.resubmission_of(caller, &old).await? {
            let earlier = self.entries.expired_if_overdue(caller, earlier).await?;
            return self
                .answer(caller, &settings, (earlier, true), deadline)
                .await;
        }
        old.check_resubmittable()?;
        let sealed = self.store.approvals(caller).sealed_body(id).await?;
        let sealed = sealed.ok_or_else(|| refusal(BODY_ERASED))?;

        // Whoever asks, it is the agent's write: the policy and the key's scopes apply.
        let write = &old.submission;
        let store = self.store.access(caller);
        let agent = store.key_principal(write.key_id).await?;
        let agent = agent.ok_or_else(|| refusal(KEY_ENDED))?;
        let input = SubmitInput {
            action: write.action.clone(),
            body: settings.data_key.open(Place::Body(id), &sealed)?,
            idempotency_key: idempotency_key(id),
            notes: write.notes.clone(),
            deadline,
            ..SubmitInput::default()
        };
        let changes = Vec::from_iter(old.changes().cloned());
        let request = Request {
            quorums: match changes.is_empty() {
                true => Vec::new(),
                false => write.quorums.clone(),
            },
            origin: Some(Origin::Resubmission {
                of: id,
                by: caller.actor(),
                changes,
            }),
            ..self.checked(caller, Arc::new(agent), input).await?
        };
        self.take_in(caller, request).await
    }

    /// The new entry's id and status for each, without waiting for an outcome. An id that a door
    /// could not parse is passed in as its error.
    pub async fn resubmit_many(
        &self,
        caller: &Permit<can::Resubmit>,
        ids: Vec<Result<EntryId>>,
    ) -> Result<Vec<Result<(EntryId, Status)>>> {
        text::check_count("approval_ids", ids.len(), MAX_ENTRIES_AT_ONCE)?;
        let resubmit = |id: Result<EntryId>| async {
            let submitted = self.resubmit(caller, id?, Some(Instant::now())).await?;
            let entry = submitted.view.entry;
            Ok((entry.submission.id, entry.status))
        };
        let each = Vec::from_iter(ids.into_iter().map(|id| Box::pin(resubmit(id))));
        Ok(stream::iter(each)
            .buffered(RESUBMISSIONS_UNDER_WAY)
            .collect()
            .await)
    }

    /// For each entry that did not run: why it cannot be resubmitted now, or `None` if it can.
    pub async fn obstacles_to_resubmitting(
        &self,
        caller: &Permit<can::List>,
        views: &[EntryView],
    ) -> Result<HashMap<EntryId, Option<&'static str>>> {
        let entries = views.iter().map(|view| &view.entry);
        let unrun = entries.filter(|entry| entry.check_resubmittable().is_ok());
        let actions: HashMap<_, _> = unrun
            .map(|it| (it.submission.id, &it.submission.action))
            .collect();
        if actions.is_empty() {
            return Ok(HashMap::new());
        }
        let ids = Vec::from_iter(actions.keys().copied());
        let store = self.store.approvals(caller);
        let resubmit_facts = store.resubmit_facts(&ids, KEY_PREFIX).await?;
        let obstacles = resubmit_facts.into_iter().map(|it| {
            let obstacle = match it.submitter.objection(actions[&it.id]) {
                _ if it.is_resubmitted => Some("It has been resubmitted."),
                _ if !it.has_body => Some(BODY_ERASED),
                _ if it.submitter.revoked => Some(KEY_ENDED),
                objection => objection.map(|_| "Its action is no longer within its key's scopes."),
            };
            (it.id, obstacle)
        });
        Ok(obstacles.collect())
    }
}

/// One for each old entry, so that however many people resubmit it, it runs once.
fn idempotency_key(old: EntryId) -> String {
    format!("{KEY_PREFIX}{old}")
}

impl Entries {
    /// Told only that its write did not run, a caller would submit it afresh.
    pub(super) async fn link_resubmission(
        &self,
        caller: &Caller,
        view: &mut EntryView,
    ) -> Result<()> {
        let resubmission = self.resubmission_of(caller, &view.entry).await?;
        view.resubmitted_as = resubmission.map(|entry| entry.submission.id);
        Ok(())
    }

    pub(super) async fn resubmission_of(
        &self,
        caller: &Caller,
        entry: &Entry,
    ) -> Result<Option<Entry>> {
        if entry.check_resubmittable().is_err() {
            return Ok(None);
        }
        let write = &entry.submission;
        let key = idempotency_key(write.id);
        let store = self.store.approvals(caller);
        let found = store.entry_by_idempotency_key(write.key_id, &key);
        let found = found.await?;
        Ok(found.filter(|found| found.submission.origin.is_some()))
    }
}
