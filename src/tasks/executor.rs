//! Claims approved writes and starts their replays, in one lane for each backend.

use std::{
    collections::HashMap,
    sync::{Arc, Weak},
    time::Duration,
};

use tokio::{
    sync::{Notify, Semaphore},
    time::{Instant, MissedTickBehavior},
};
use tokio_util::task::TaskTracker;

use super::replay::replay;
use crate::{
    domain::ids,
    outbound,
    service::{Hint, Job, Lane, Service},
};

/// Finds retries that have come due, and work whose hint was lost.
const POLL_INTERVAL: Duration = Duration::from_millis(500);
/// For each backend on each replica.
const CALLS_AT_ONCE: usize = 64;
const LANE_IDLE_LIFE: Duration = Duration::from_secs(30);
const CLAIM_RETRY_DELAY: Duration = Duration::from_millis(250);

#[derive(Clone)]
struct Executor {
    service: Arc<Service>,
    client: outbound::Client,
    tracker: TaskTracker,
}

pub async fn run(service: Arc<Service>, client: outbound::Client, tracker: TaskTracker) {
    let stopping = service.stopping.clone();
    let executor = Executor {
        service,
        client,
        tracker,
    };
    stopping.run_until_cancelled(executor.dispatch()).await;
}

impl Executor {
    async fn dispatch(&self) {
        let mut hints = self.service.hints();
        let mut poll = tokio::time::interval(POLL_INTERVAL);
        poll.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let mut lanes: HashMap<Lane, Weak<Notify>> = HashMap::new();
        loop {
            let due = tokio::select! {
                _ = poll.tick() => {
                    lanes.retain(|_, wake| wake.strong_count() > 0);
                    self.service.lanes_with_work().await.unwrap_or_default()
                }
                hint = hints.recv() => match hint {
                    Ok(Hint::Work(lane)) => vec![lane],
                    _ => continue,
                },
            };
            for lane in due {
                if let Some(wake) = lanes.get(&lane).and_then(Weak::upgrade) {
                    wake.notify_one();
                } else {
                    let wake = Arc::new(Notify::new());
                    lanes.insert(lane.clone(), Arc::downgrade(&wake));
                    self.tracker.spawn(self.clone().serve(lane, wake));
                }
            }
        }
    }

    /// Claims no more than it can send at once, so that a crash leaves only calls in flight unknown.
    async fn serve(self, lane: Lane, wake: Arc<Notify>) {
        let stopping = &self.service.stopping;
        let slots = Arc::new(Semaphore::new(CALLS_AT_ONCE));
        while let Some(Ok(slot)) = stopping.run_until_cancelled(slots.acquire()).await {
            drop(slot);
            let free = slots.available_permits();
            let (jobs, leased_at) = self.claim(&lane, free).await;
            let found_work = !jobs.is_empty();
            let filled = jobs.len() == free;
            for job in jobs {
                let slot = slots.clone().try_acquire_owned();
                let Self {
                    service, client, ..
                } = self.clone();
                self.tracker.spawn(async move {
                    replay(&service, &client, job, leased_at).await;
                    drop(slot);
                });
            }
            if filled {
                continue;
            }
            let woken =
                stopping.run_until_cancelled(tokio::time::timeout(LANE_IDLE_LIFE, wake.notified()));
            let idle = matches!(woken.await, Some(Err(_)));
            if idle && !found_work && slots.available_permits() == CALLS_AT_ONCE {
                return;
            }
        }
    }

    /// Never abandons a claim half-way, since its leases would lapse as outcome unknown. Also
    /// returns a time no later than the start of the leases.
    async fn claim(&self, lane: &Lane, most: usize) -> (Vec<Job>, Instant) {
        let id = ids::generate();
        loop {
            let (asked_at, last_try) = (Instant::now(), self.service.stopping.is_cancelled());
            match self.service.claim_for_replay(lane, id, most).await {
                Ok(jobs) => return (jobs, asked_at),
                Err(_) if last_try => return (Vec::new(), asked_at),
                Err(_) => tokio::time::sleep(CLAIM_RETRY_DELAY).await,
            }
        }
    }
}
