//! An approval: apply its changes, judge the write by today's policy, and count towards its quorum.

use std::sync::Arc;

use super::{Decisions, commit, decisions::check_unchanged};
use crate::{
    domain::{
        approvals::{
            Command, Entry, NewBody, Review, Status, Submission, Transition,
            patch::{self, FieldChange},
            quorum::Quorum,
        },
        body::Body,
        error::{Reason, Result},
        ids::EntryId,
        policy::{Mode, Verdict},
        sealing::Place,
        text,
    },
    service::{Caller, settings::TenantSettings},
    store::{Circumstances, EntryToDecide},
};

/// Any of these may be empty.
#[derive(Default)]
pub struct Approving {
    pub reason: String,
    pub patch: String,
    pub expected_sha256: String,
}

/// What the body shows, once the reviewer's patch is applied.
#[derive(Default)]
struct Examined {
    edit: Option<Edit>,
    /// Today's, if it could deny the write or ask for a quorum.
    verdict: Option<Verdict>,
}

type Edit = (NewBody, Vec<FieldChange>);

impl Decisions {
    pub(super) async fn approve(
        &self,
        caller: &Caller,
        id: EntryId,
        approving: &Approving,
    ) -> Result<Entry> {
        text::check("reason", &approving.reason, text::MAX_NOTE_BYTES)?;
        let mut seen = approving.expected_sha256.trim().to_owned();
        loop {
            let EntryToDecide {
                mut entry,
                sealed_body,
                circumstances,
            } = self.entry_to_decide(caller, id).await?;
            if let Some(reason) = circumstances.submitter.objection(&entry.submission.action)
                && let Some(withdrawal) = entry.handle(Command::Withdraw { reason: &reason })?
            {
                Box::pin(commit(&self.store, caller.into(), &mut entry, withdrawal)).await?;
                continue;
            }
            let settings = self
                .settings_for_review(caller, &entry, &circumstances)
                .await?;
            // One that does not open is left for whoever needs it to refuse.
            let body = sealed_body.and_then(|sealed| settings.open_body(&entry, &sealed).ok());
            // An edit that wins the race below must not inherit an approval meant for the old body.
            if seen.is_empty() {
                seen.clone_from(&entry.submission.summary.sha256);
            }
            let reviewed = self
                .review(caller, &settings, &entry, body.as_ref(), approving)
                .await;
            if reviewed.is_err()
                && self
                    .settings
                    .forget_if_outdated(caller.into(), &settings)
                    .await?
            {
                continue;
            }
            let Some(transition) = reviewed? else {
                return Ok(entry);
            };
            check_unchanged(&entry, &seen)?;
            let body = body.filter(|_| !circumstances.backend_failing);
            let committing =
                self.handovers
                    .commit(&self.store, caller, &mut entry, transition, body, settings);
            if committing.await? {
                return Ok(entry);
            }
        }
    }

    async fn settings_for_review(
        &self,
        caller: &Caller,
        entry: &Entry,
        circumstances: &Circumstances,
    ) -> Result<Arc<TenantSettings>> {
        let write = &entry.submission;
        let settings = self
            .settings
            .with_policy(caller.into(), circumstances)
            .await?;
        if settings.policy.has_quorums() || !write.quorums.is_empty() {
            // Who counts is read now, not taken from a second ago.
            return Box::pin(self.settings.current(caller.into())).await;
        }
        Ok(settings)
    }

    async fn examine(
        &self,
        caller: &Caller,
        settings: &Arc<TenantSettings>,
        entry: &Entry,
        body_at_hand: Option<&Body>,
        patch: &str,
    ) -> Result<Examined> {
        let pending = entry.status == Status::PendingApproval;
        let judges = pending && (settings.policy.can_deny() || settings.policy.has_quorums());
        if !judges && patch.is_empty() {
            return Ok(Examined::default());
        }
        let (settings, write, patch) =
            (settings.clone(), entry.submission.clone(), patch.to_owned());
        if let Some(body) = body_at_hand.cloned() {
            let is_costly =
                !patch.is_empty() || settings.is_costly_to_judge(&write.action, body.text().len());
            let work = move || examined(&settings, &write, body, &patch, judges);
            return self.checks.check(caller, is_costly, work).await;
        }
        // Taken before the read, so that only a few large bodies are in memory at once.
        let thread = self.checks.thread(caller).await?;
        // Only a final entry has no body, and then nothing comes of the approval anyway.
        let Some(sealed) = self.store.approvals(caller).sealed_body(write.id).await? else {
            return Ok(Examined::default());
        };
        let work = move || {
            let body = Body::parse(settings.data_key.open(Place::Body(write.id), &sealed)?)?;
            examined(&settings, &write, body, &patch, judges)
        };
        thread.run(work).await?
    }

    async fn review(
        &self,
        caller: &Caller,
        settings: &Arc<TenantSettings>,
        entry: &Entry,
        body_at_hand: Option<&Body>,
        approving: &Approving,
    ) -> Result<Option<Transition>> {
        let write = &entry.submission;
        let pending = entry.status == Status::PendingApproval;
        let examining = self.examine(
            caller,
            settings,
            entry,
            body_at_hand,
            approving.patch.trim(),
        );
        let Examined { edit, verdict } = Box::pin(examining).await?;
        let actor = caller.actor();
        // A request that is sent again must not undo what somebody else has changed since.
        if let Some((_, changes)) = &edit
            && pending
            && approving.expected_sha256.trim().is_empty()
            && entry.was_edited_so(&actor, changes)
        {
            let message = "You made this change before, and the body was edited since. \
                           To make it again, read the entry and name its digest.";
            return Err(entry.refusal(Reason::BodyChanged, message));
        }
        let mut todays_quorums = match verdict {
            Some(verdict) => quorums_unless_denied(entry, verdict)?,
            None => Vec::new(),
        };
        for quorum in &mut todays_quorums {
            self.bar_earlier_makers(caller, entry, quorum).await?;
        }
        let store = self.store.access(caller);
        let made_the_key = write
            .quorums
            .iter()
            .chain(&todays_quorums)
            .any(|quorum| !quorum.self_approval)
            && store.share_a_maker(write.key_id, &actor).await?;
        entry.handle(Command::Approve(Review {
            actor: &actor,
            reason: &approving.reason,
            edit,
            todays_quorums,
            operators: &settings.operators,
            made_the_key,
        }))
    }

    /// Where a quorum is new to the entry, it was not there to refuse those who have approved.
    async fn bar_earlier_makers(
        &self,
        caller: &Caller,
        entry: &Entry,
        quorum: &mut Quorum,
    ) -> Result<()> {
        let (write, store) = (&entry.submission, &self.store);
        if quorum.self_approval || quorum.is_among(&write.quorums) {
            return Ok(());
        }
        for actor in entry.approvers() {
            if store
                .access(caller)
                .share_a_maker(write.key_id, actor)
                .await?
            {
                quorum.barred.extend(actor.id);
            }
        }
        Ok(())
    }
}

fn examined(
    settings: &TenantSettings,
    write: &Submission,
    mut body: Body,
    patch: &str,
    judges: bool,
) -> Result<Examined> {
    let mut edit = None;
    if !patch.is_empty() {
        let action = settings.action(&write.action);
        let changes;
        (body, changes) = patch::apply(body, patch, &action.editable)?;
        if !changes.is_empty() {
            let new_body = NewBody {
                summary: settings.summarise(&action, &write.route, &body)?,
                sealed: settings.data_key.seal(Place::Body(write.id), body.text()),
            };
            edit = Some((new_body, changes));
        }
    }
    let verdict = judges.then(|| settings.policy.judge(&write.as_judged(&body)));
    Ok(Examined { edit, verdict })
}

fn quorums_unless_denied(entry: &Entry, verdict: Verdict) -> Result<Vec<Quorum>> {
    if verdict.mode == Mode::Deny {
        let message = format!(
            "Today's policy denies this write by the rule {:?}. Reject it, or change the policy first.",
            verdict.rule
        );
        return Err(entry.refusal(Reason::DeniedByPolicy, &message));
    }
    Ok(verdict.quorums)
}
