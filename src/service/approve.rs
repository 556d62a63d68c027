//! An approval: apply its changes, judge the write by today's policy, and count towards its quorum.

use std::sync::Arc;

use super::{Service, rulings::check_unchanged, setup::Setup};
use crate::{
    domain::{
        access::Caller,
        body::Body,
        entry::Entry,
        error::{Reason, Result},
        ids::ApprovalId,
        lifecycle::{Change, NewBody},
        patch::{self, FieldChange},
        policy::{Mode, Write},
        quorum::Quorum,
        review::Review,
        sealing::Place,
        status::Status,
        text,
    },
    store::Pending,
};

/// Any of these may be empty.
#[derive(Default)]
pub struct Approving {
    pub reason: String,
    pub patch: String,
    pub expected_sha256: String,
}

impl Service {
    pub(super) async fn approve(
        &self,
        caller: &Caller,
        id: ApprovalId,
        approving: &Approving,
    ) -> Result<Entry> {
        text::check("reason", &approving.reason, text::MAX_NOTE_BYTES)?;
        let mut seen = approving.expected_sha256.trim().to_owned();
        loop {
            let Pending {
                mut entry,
                sealed_body,
            } = self.entry_to_decide(caller, id).await?;
            let setup = self.setup_for_review(&entry).await?;
            // One that does not open is left for whoever needs it to refuse.
            let body = sealed_body.and_then(|sealed| setup.open_body(&entry, &sealed).ok());
            // An edit that wins the race below must not inherit an approval meant for the old body.
            if seen.is_empty() {
                seen.clone_from(&entry.submission.summary.sha256);
            }
            let reviewed = self
                .review(caller, &setup, &entry, body.as_ref(), approving)
                .await;
            if reviewed.is_err() && self.forget_if_outdated(caller.tenant, &setup).await? {
                continue;
            }
            let Some(change) = reviewed? else {
                return Ok(entry);
            };
            check_unchanged(&entry, &seen)?;
            if self.try_approval(&mut entry, change, body, setup).await? {
                return Ok(entry);
            }
        }
    }

    async fn setup_for_review(&self, entry: &Entry) -> Result<Arc<Setup>> {
        let write = &entry.submission;
        let setup = self.setup(write.tenant).await?;
        if setup.policy.has_quorums() || !write.quorums.is_empty() {
            // Who counts is read now, not taken from a second ago.
            return Box::pin(self.current_setup(write.tenant)).await;
        }
        Ok(setup)
    }

    async fn review(
        &self,
        caller: &Caller,
        setup: &Setup,
        entry: &Entry,
        body_at_hand: Option<&Body>,
        approving: &Approving,
    ) -> Result<Option<Change>> {
        let write = &entry.submission;
        let pending = entry.status == Status::PendingApproval;
        let patch = approving.patch.trim();
        let judges = pending && (setup.policy.can_deny() || setup.policy.has_quorums());
        // Only a final entry has no body, and then nothing comes of the approval anyway.
        let mut body = match body_at_hand {
            _ if !judges && patch.is_empty() => None,
            Some(body) => Some(body.clone()),
            None => Box::pin(self.body_of(entry, setup)).await?,
        };

        let mut edit = None;
        if let Some(original) = body.take_if(|_| !patch.is_empty()) {
            let (edited, changes) = edited(setup, entry, original, patch)?;
            (body, edit) = (Some(edited), changes);
        }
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
        let mut todays_quorums = match &body {
            Some(body) if pending => todays_quorums(setup, entry, body)?,
            _ => Vec::new(),
        };
        for quorum in &mut todays_quorums {
            self.bar_earlier_makers(entry, quorum).await?;
        }
        let made_the_key = write
            .quorums
            .iter()
            .chain(&todays_quorums)
            .any(|quorum| !quorum.self_approval)
            && self
                .store
                .share_a_maker(write.tenant, write.key_id, &actor)
                .await?;
        entry.approve(Review {
            actor: &actor,
            reason: &approving.reason,
            edit,
            todays_quorums,
            operators: &setup.operators,
            made_the_key,
        })
    }

    /// Where a quorum is new to the entry, it was not there to refuse those who have approved.
    async fn bar_earlier_makers(&self, entry: &Entry, quorum: &mut Quorum) -> Result<()> {
        let (write, store) = (&entry.submission, &self.store);
        if quorum.self_approval || quorum.is_among(&write.quorums) {
            return Ok(());
        }
        for actor in entry.approvers() {
            if store
                .share_a_maker(write.tenant, write.key_id, actor)
                .await?
            {
                quorum.barred.extend(actor.id);
            }
        }
        Ok(())
    }
}

type Edit = (NewBody, Vec<FieldChange>);

/// The body after the patch, and the edit if the patch changed anything.
fn edited(setup: &Setup, entry: &Entry, body: Body, patch: &str) -> Result<(Body, Option<Edit>)> {
    let write = &entry.submission;
    let action = setup.action(&write.action);
    let (body, changes) = patch::apply(body, patch, &action.editable)?;
    if changes.is_empty() {
        return Ok((body, None));
    }
    let new_body = NewBody {
        summary: setup.summarise(&action, &write.route, &body)?,
        sealed: setup.data_key.seal(Place::Body(write.id), body.text()),
    };
    Ok((body, Some((new_body, changes))))
}

fn todays_quorums(setup: &Setup, entry: &Entry, body: &Body) -> Result<Vec<Quorum>> {
    let write = &entry.submission;
    let verdict = setup.policy.judge(&Write {
        action: &write.action,
        body,
        agent_id: write.key_id.0,
        agent_name: &write.submitted_by.name,
        labels: &write.labels,
    });
    if verdict.mode == Mode::Deny {
        let message = format!(
            "Today's policy denies this write by the rule {:?}. Reject it, or change the policy first.",
            verdict.rule
        );
        return Err(entry.refusal(Reason::DeniedByPolicy, &message));
    }
    Ok(verdict.quorums)
}
