//! Claims approved writes and starts their replays, in one lane for each backend.

use std::{sync::Arc, time::Duration};

use tokio::time::Instant;
use tokio_util::task::TaskTracker;

use super::{
    lanes::{Lanes, Queue},
    replay::{out_of_patience, replay},
};
use crate::{
    domain::{
        error::Result,
        ids::{self, ClaimId},
    },
    outbound,
    service::{Handover, Hint, Job, Lane, Service},
};

const CALLS_AT_ONCE: usize = 64;
const CLAIM_RETRY_DELAY: Duration = Duration::from_millis(250);

pub async fn run(service: Arc<Service>, client: outbound::Client, tracker: TaskTracker) {
    let lanes = Lanes::<Lane>::new(service, client, tracker);
    tokio::join!(lanes.run(), take_over_approvals(&lanes));
}

async fn take_over_approvals(lanes: &Arc<Lanes<Lane>>) {
    let mut handovers = lanes.service.handovers();
    let taking = async {
        while let Some(handover) = handovers.recv().await {
            let Some(slot) = lanes.spare_slot(handover.lane()) else {
                handover.decline();
                continue;
            };
            let shared = lanes.clone();
            lanes.tracker.spawn(async move {
                approve_and_replay(&shared.service, &shared.client, handover).await;
                drop(slot);
            });
        }
    };
    lanes.service.stopping.run_until_cancelled(taking).await;
    handovers.close();
    while let Some(handover) = handovers.recv().await {
        handover.decline();
    }
}

async fn approve_and_replay(service: &Service, client: &outbound::Client, handover: Box<Handover>) {
    let (lane, id, asked_at) = (handover.lane(), ids::generate(), Instant::now());
    let leased = match service.approve_and_claim(*handover, id).await {
        Ok(job) => job.map(|job| (job, asked_at)),
        Err(_) => Box::pin(claim(service, &lane, id, 0)).await.pop(),
    };
    if let Some((job, leased_at)) = leased {
        replay(service, client, job, leased_at).await;
    }
}

/// What `id` has taken already, or else up to `most` due entries. It never abandons a claim
/// half-way, since its leases would lapse as outcome unknown.
async fn claim(service: &Service, lane: &Lane, id: ClaimId, most: usize) -> Vec<(Job, Instant)> {
    let tries = async {
        loop {
            // While stopping it asks only for what an earlier try may have taken.
            let most = if service.stopping.is_cancelled() {
                0
            } else {
                most
            };
            let asked_at = Instant::now();
            match service.claim_for_replay(lane, id, most).await {
                Ok(jobs) => return jobs.into_iter().map(|job| (job, asked_at)).collect(),
                Err(_) => tokio::time::sleep(CLAIM_RETRY_DELAY).await,
            }
        }
    };
    tokio::select! {
        jobs = tries => jobs,
        () = out_of_patience(service) => Vec::new(),
    }
}

impl Queue for Lane {
    /// With a time no later than the start of its lease.
    type Job = (Job, Instant);

    fn hinted(hint: Hint) -> Option<Self> {
        match hint {
            Hint::Work(lane) => Some(lane),
            _ => None,
        }
    }

    async fn with_work(service: &Service) -> Result<Vec<Self>> {
        service.lanes_with_work().await
    }

    fn calls_at_once(&self) -> usize {
        CALLS_AT_ONCE
    }

    async fn claim(&self, service: &Service, most: usize) -> Vec<Self::Job> {
        claim(service, self, ids::generate(), most).await
    }

    async fn call(service: &Service, client: &outbound::Client, (job, leased_at): Self::Job) {
        replay(service, client, job, leased_at).await;
    }
}
