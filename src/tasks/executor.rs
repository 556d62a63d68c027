//! Claims approved writes and starts their attempts, in one lane for each backend.

use std::{sync::Arc, time::Duration};

use tokio::time::Instant;
use tokio_util::task::TaskTracker;

use super::{
    attempt::{carry_out, out_of_patience},
    lanes::{Lanes, Queue},
};
use crate::{
    domain::{
        error::Result,
        ids::{self, ClaimId},
    },
    outbound,
    service::{Attempt, Background, Handover, Hint, Lane},
};

const CALLS_AT_ONCE: usize = 64;
const CLAIM_RETRY_DELAY: Duration = Duration::from_millis(250);

pub async fn run(background: Arc<Background>, client: outbound::Client, tracker: TaskTracker) {
    let lanes = Lanes::<Lane>::new(background, client, tracker);
    tokio::join!(lanes.run(), take_over_approvals(&lanes));
}

async fn take_over_approvals(lanes: &Arc<Lanes<Lane>>) {
    let mut handovers = lanes.background.attempts.handovers();
    let taking = async {
        while let Some(handover) = handovers.recv().await {
            let Some(slot) = lanes.spare_slot(handover.lane()) else {
                handover.decline();
                continue;
            };
            let shared = lanes.clone();
            lanes.tracker.spawn(async move {
                approve_and_send(&shared.background, &shared.client, handover).await;
                drop(slot);
            });
        }
    };
    lanes.background.stopping.run_until_cancelled(taking).await;
    handovers.close();
    while let Some(handover) = handovers.recv().await {
        handover.decline();
    }
}

async fn approve_and_send(
    background: &Background,
    client: &outbound::Client,
    handover: Box<Handover>,
) {
    let (lane, id, asked_at) = (handover.lane(), ids::generate(), Instant::now());
    let leased = match background.attempts.approve_and_claim(*handover, id).await {
        Ok(attempt) => attempt.map(|attempt| (attempt, asked_at)),
        Err(_) => Box::pin(claim(background, &lane, id, 0)).await.pop(),
    };
    if let Some((attempt, leased_at)) = leased {
        carry_out(background, client, attempt, leased_at).await;
    }
}

/// What `id` has taken already, or else up to `most` due entries. It never abandons a claim
/// half-way, since its leases would lapse as outcome unknown.
async fn claim(
    background: &Background,
    lane: &Lane,
    id: ClaimId,
    most: usize,
) -> Vec<(Attempt, Instant)> {
    let tries = async {
        loop {
            // While stopping it asks only for what an earlier try may have taken.
            let most = if background.stopping.is_cancelled() {
                0
            } else {
                most
            };
            let asked_at = Instant::now();
            match background.attempts.claim_to_send(lane, id, most).await {
                Ok(attempts) => {
                    return attempts
                        .into_iter()
                        .map(|attempt| (attempt, asked_at))
                        .collect();
                }
                Err(_) => tokio::time::sleep(CLAIM_RETRY_DELAY).await,
            }
        }
    };
    tokio::select! {
        attempts = tries => attempts,
        () = out_of_patience(background) => Vec::new(),
    }
}

impl Queue for Lane {
    /// With a time no later than the start of its lease.
    type Work = (Attempt, Instant);

    fn hinted(hint: Hint) -> Option<Self> {
        match hint {
            Hint::Work(lane) => Some(lane),
            _ => None,
        }
    }

    async fn with_work(background: &Background) -> Result<Vec<Self>> {
        background.attempts.lanes_with_work().await
    }

    fn calls_at_once(&self) -> usize {
        CALLS_AT_ONCE
    }

    async fn claim(&self, background: &Background, most: usize) -> Vec<Self::Work> {
        claim(background, self, ids::generate(), most).await
    }

    async fn call(
        background: &Background,
        client: &outbound::Client,
        (attempt, leased_at): Self::Work,
    ) {
        carry_out(background, client, attempt, leased_at).await;
    }
}
