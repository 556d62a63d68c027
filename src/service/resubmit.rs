//! Gives an expired write a second chance, as a new entry of the same agent.

use tokio::time::Instant;

use super::{Service, SubmitInput, judging::Request, submit::Submitted};
use crate::domain::{
    access::{Permit, can},
    entry::{Approval, Entry, Origin},
    error::{Reason, Result},
    ids::ApprovalId,
    status::Status,
};

impl Service {
    pub async fn resubmit(
        &self,
        caller: &Permit<can::Resubmit>,
        id: ApprovalId,
        deadline: Option<Instant>,
    ) -> Result<Submitted> {
        let expired = self.visible_entry(caller, id).await?;
        let refusal = |message| expired.refusal(Reason::NotResubmittable, message);
        if expired.status != Status::Expired {
            return Err(refusal("Only an expired entry can be resubmitted."));
        }
        // Before any refusal, which would have somebody redo a write that may have run.
        if let Some(earlier) = self.resubmission_of(&expired).await? {
            let earlier = self.expired_if_overdue(earlier).await?;
            let setup = self.setup(caller.tenant).await?;
            return self.answer(caller, &setup, (earlier, true), deadline).await;
        }
        let body = self
            .body_of(&expired, &*self.setup(caller.tenant).await?)
            .await?;
        let body = body.ok_or_else(|| {
            refusal("This entry's body has been erased. The agent must submit it again.")
        })?;

        // Whoever asks, it is the agent's write: the policy and the key's scopes apply.
        let write = &expired.submission;
        let token = self.store.key_token(write.tenant, write.key_id).await?;
        let agent = self
            .identify(token, false)
            .await
            .map_err(|error| match error.reason {
                Reason::Unauthenticated => {
                    refusal("The key that submitted this entry is revoked or has expired.")
                }
                _ => error,
            })?;
        let input = SubmitInput {
            action: write.action.clone(),
            body: body.text().to_owned(),
            idempotency_key: idempotency_key(id),
            justification: write.justification.clone(),
            labels: write.labels.clone(),
            traceparent: write.traceparent.clone(),
            deadline,
            ..SubmitInput::default()
        };
        let changes = Vec::from_iter(expired.changes().cloned());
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
            ..Request::checked(&agent, input)?
        };
        self.take_in(caller, &request).await
    }

    /// Told only that its write expired, a caller would submit it afresh.
    pub(super) async fn link_resubmission(&self, approval: &mut Approval) -> Result<()> {
        let resubmission = self.resubmission_of(&approval.entry).await?;
        approval.resubmitted_as = resubmission.map(|entry| entry.submission.id);
        Ok(())
    }

    async fn resubmission_of(&self, entry: &Entry) -> Result<Option<Entry>> {
        if entry.status != Status::Expired {
            return Ok(None);
        }
        let write = &entry.submission;
        let key = idempotency_key(write.id);
        let found = self
            .store
            .entry_by_idempotency_key(write.tenant, write.key_id, &key);
        let found = Box::pin(found).await?;
        Ok(found.filter(|found| found.submission.origin.is_some()))
    }
}

/// One for each expired entry, so that however many people resubmit it, it runs once.
fn idempotency_key(expired: ApprovalId) -> String {
    format!("holdgate:resubmission:{expired}")
}
