//! Lets an approval's own commit start the first attempt, which saves a commit and a row version.
//!
//! The executor makes that commit and not the reviewer's call, which may be dropped at any moment:
//! a lease that nobody acts on would end as outcome unknown.

use std::sync::{Arc, OnceLock};

use tokio::sync::{mpsc, oneshot};

use super::{Job, Lane, Service, setup::Setup};
use crate::{
    admission::{self, Call},
    domain::{
        body::Body,
        entry::Entry,
        error::{Error, Result},
        ids::ClaimId,
        lifecycle::{Change, Claim},
        status::Status,
    },
};

/// Unset where this replica does not execute.
pub type Handovers = OnceLock<mpsc::UnboundedSender<Box<Handover>>>;

/// An approval that is yet to be committed.
pub struct Handover {
    job: Job,
    change: Change,
    call: Option<Arc<Call>>,
    answer: oneshot::Sender<Answer>,
}

enum Answer {
    /// The entry as approved, or `None` if it had moved on.
    Tried(Result<Option<Box<Entry>>>),
    Declined(Box<Change>),
}

impl Handover {
    pub fn lane(&self) -> Lane {
        Lane::of(&self.job.entry.submission)
    }

    /// The approval is then committed alone, and the entry waits for its turn.
    pub fn decline(self) {
        let _ = self.answer.send(Answer::Declined(Box::new(self.change)));
    }
}

impl Service {
    /// For the one executor. Each must be declined or passed to [`Self::approve_and_claim`].
    pub fn handovers(&self) -> mpsc::UnboundedReceiver<Box<Handover>> {
        let (sender, receiver) = mpsc::unbounded_channel();
        let _ = self.handovers.set(sender);
        receiver
    }

    /// As [`Self::try_change`]. Without the `body`, the entry waits for a claim.
    pub(super) async fn try_approval(
        &self,
        entry: &mut Entry,
        change: Change,
        body: Option<Body>,
        setup: Arc<Setup>,
    ) -> Result<bool> {
        let route = &entry.submission.route;
        let kind = setup.backends.get(&route.backend).map(|it| it.backend.kind);
        let runs_here = change.to == Status::Approved
            && change.body.is_none()
            && kind == Some(route.backend_type)
            && route.backend_type.is_dialled();
        let executor = self.handovers.get().filter(|_| runs_here);
        let Some((executor, body)) = executor.zip(body) else {
            return self.try_change(entry, change).await;
        };

        let (answer, answered) = oneshot::channel();
        let handover = Box::new(Handover {
            job: Job::new(entry.clone(), body, setup),
            change,
            call: admission::current(),
            answer,
        });
        if let Err(refused) = executor.send(handover) {
            refused.0.decline();
        }
        match answered.await.map_err(Error::internal)? {
            Answer::Tried(tried) => Ok(tried?.map(|approved| *entry = *approved).is_some()),
            Answer::Declined(change) => self.try_change(entry, *change).await,
        }
    }

    /// After an error, ask [`Self::claim_for_replay`] for what `id` took: this may have committed.
    pub async fn approve_and_claim(&self, handover: Handover, id: ClaimId) -> Result<Option<Job>> {
        let Handover {
            mut job,
            mut change,
            call,
            answer,
        } = handover;
        let (backend, _) = job.backend();
        change.claim = Some(Claim {
            id,
            idempotent: backend.idempotent,
            address: backend.base_url.clone(),
        });
        let applied = admission::on_behalf_of(call, self.try_change(&mut job.entry, change)).await;
        let job = applied.map(|applied| applied.then_some(job));
        let entry = job
            .as_ref()
            .map(|job| job.as_ref().map(|job| Box::new(job.entry.clone())));
        let _ = answer.send(Answer::Tried(entry.map_err(Error::clone)));
        job
    }
}
