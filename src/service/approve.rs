//! An approval: apply its changes, judge the write by today's policy, and count towards its quorum.

use super::{Service, rulings::check_unchanged, setup::Setup};
use crate::domain::{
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
            let mut entry = self.visible_entry(caller, id).await?;
            // An edit that wins the race below must not inherit an approval meant for the old body.
            if seen.is_empty() {
                seen.clone_from(&entry.submission.summary.sha256);
            }
            let Some(change) = self.review(caller, &entry, approving).await? else {
                return Ok(entry);
            };
            check_unchanged(&entry, &seen)?;
            if self.try_change(&mut entry, change).await? {
                return Ok(entry);
            }
        }
    }

    async fn review(
        &self,
        caller: &Caller,
        entry: &Entry,
        approving: &Approving,
    ) -> Result<Option<Change>> {
        let write = &entry.submission;
        let mut setup = self.setup(caller.tenant).await?;
        if setup.policy.has_quorums() || !write.quorums.is_empty() {
            // Who counts is read now, not taken from a second ago.
            setup = self.current_setup(caller.tenant).await?;
        }
        let pending = entry.status == Status::PendingApproval;
        let patch = approving.patch.trim();
        let judges = pending && (setup.policy.can_deny() || setup.policy.has_quorums());
        // Only a final entry has no body, and then nothing comes of the approval anyway.
        let mut body = match judges || !patch.is_empty() {
            true => self.body_of(entry, &setup).await?,
            false => None,
        };

        let mut edit = None;
        if let Some(original) = body.take_if(|_| !patch.is_empty()) {
            let (edited, changes) = edited(&setup, entry, original, patch)?;
            (body, edit) = (Some(edited), changes);
        }
        let todays_quorum = match &body {
            Some(body) if pending => todays_quorum(&setup, entry, body)?,
            _ => None,
        };
        let actor = caller.actor();
        let made_the_key = write
            .quorums
            .iter()
            .chain(&todays_quorum)
            .any(|quorum| !quorum.self_approval)
            && self
                .store
                .share_a_maker(write.tenant, write.key_id, &actor)
                .await?;
        entry.approve(Review {
            actor: &actor,
            reason: &approving.reason,
            edit,
            todays_quorum,
            operators: &setup.operators,
            made_the_key,
        })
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

fn todays_quorum(setup: &Setup, entry: &Entry, body: &Body) -> Result<Option<Quorum>> {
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
    Ok(verdict.quorum)
}
