//! Claims approved writes and starts their replays, in one lane for each backend.

use std::time::Duration;

use tokio::time::Instant;

use super::{
    lanes::Queue,
    replay::{out_of_patience, replay},
};
use crate::{
    domain::{error::Result, ids},
    outbound,
    service::{Hint, Job, Lane, Service},
};

const CALLS_AT_ONCE: usize = 64;
const CLAIM_RETRY_DELAY: Duration = Duration::from_millis(250);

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

    /// Never abandons a claim half-way, since its leases would lapse as outcome unknown.
    async fn claim(&self, service: &Service, most: usize) -> Vec<Self::Job> {
        let id = ids::generate();
        let tries = async {
            loop {
                // While stopping it asks only for what an earlier try may have taken.
                let most = if service.stopping.is_cancelled() {
                    0
                } else {
                    most
                };
                let asked_at = Instant::now();
                match service.claim_for_replay(self, id, most).await {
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

    async fn call(service: &Service, client: &outbound::Client, (job, leased_at): Self::Job) {
        replay(service, client, job, leased_at).await;
    }
}
