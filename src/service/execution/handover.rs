//! Lets an approval's own commit start the first attempt, which saves a commit and a row version.
//!
//! The executor makes that commit and not the reviewer's call, which may be dropped at any moment:
//! a lease that nobody acts on would end as outcome unknown.

use std::sync::{Arc, OnceLock};

use tokio::sync::{mpsc, oneshot};

use super::Attempts;
use crate::{
    admission::Allowance,
    domain::{
        approvals::{Claim, Entry, Status, Transition},
        body::Body,
        error::{Error, Result},
        ids::ClaimId,
    },
    service::{Attempt, Caller, Lane, approvals::commit, settings::TenantSettings},
    store::Store,
};

/// Empty where this replica does not execute.
#[derive(Default)]
pub struct Handovers(OnceLock<mpsc::UnboundedSender<Box<Handover>>>);

/// An approval that is yet to be committed.
pub struct Handover {
    attempt: Attempt,
    transition: Transition,
    allowance: Allowance,
    answer: oneshot::Sender<Answer>,
}

enum Answer {
    /// The entry as approved, or `None` if it had moved on.
    Tried(Result<Option<Box<Entry>>>),
    Declined(Box<Transition>),
}

impl Handover {
    pub fn lane(&self) -> Lane {
        Lane::of(&self.attempt.entry.submission)
    }

    /// The approval is then committed alone, and the entry waits for its turn.
    pub fn decline(self) {
        let _ = self
            .answer
            .send(Answer::Declined(Box::new(self.transition)));
    }
}

impl Handovers {
    /// As [`commit`]. Without the `body`, the entry waits for a claim.
    pub async fn commit(
        &self,
        store: &Store,
        caller: &Caller,
        entry: &mut Entry,
        transition: Transition,
        body: Option<Body>,
        settings: Arc<TenantSettings>,
    ) -> Result<bool> {
        let route = &entry.submission.route;
        let kind = settings
            .backends
            .get(&entry.submission.backend)
            .map(|it| it.backend.kind);
        let runs_here = transition.change.to == Status::Approved
            && transition.change.body.is_none()
            && kind == Some(route.kind())
            && route.kind().is_dialled();
        let executor = self.0.get().filter(|_| runs_here);
        let Some((executor, body)) = executor.zip(body) else {
            return commit(store, caller.into(), entry, transition).await;
        };

        let (answer, answered) = oneshot::channel();
        let handover = Box::new(Handover {
            attempt: Attempt::new(entry.clone(), body, settings),
            transition,
            allowance: caller.allowance.clone(),
            answer,
        });
        if let Err(refused) = executor.send(handover) {
            refused.0.decline();
        }
        match answered.await.map_err(Error::internal)? {
            Answer::Tried(tried) => Ok(tried?.map(|approved| *entry = *approved).is_some()),
            Answer::Declined(transition) => commit(store, caller.into(), entry, *transition).await,
        }
    }
}

impl Attempts {
    /// For the one executor. Each must be declined or passed to [`Self::approve_and_claim`].
    pub fn handovers(&self) -> mpsc::UnboundedReceiver<Box<Handover>> {
        let (sender, receiver) = mpsc::unbounded_channel();
        let _ = self.handovers.0.set(sender);
        receiver
    }

    /// After an error, ask [`Self::claim_to_send`] for what `id` took: this may have committed.
    pub async fn approve_and_claim(
        &self,
        handover: Handover,
        id: ClaimId,
    ) -> Result<Option<Attempt>> {
        let Handover {
            mut attempt,
            transition,
            allowance,
            answer,
        } = handover;
        let (backend, _) = attempt.backend();
        let transition = transition.with_lease(Claim {
            id,
            idempotent: backend.idempotent,
            address: backend.base_url.clone(),
        });
        let scope = allowance.within(attempt.entry.submission.tenant);
        let applied = commit(&self.store, scope, &mut attempt.entry, transition).await;
        let attempt = applied.map(|applied| applied.then_some(attempt));
        let entry = attempt.as_ref().map(|attempt| {
            attempt
                .as_ref()
                .map(|attempt| Box::new(attempt.entry.clone()))
        });
        let _ = answer.send(Answer::Tried(entry.map_err(Error::clone)));
        attempt
    }
}
