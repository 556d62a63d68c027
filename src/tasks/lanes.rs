//! Runs claimed work in bounded lanes, one for each destination, so that a slow one delays no other
//! and a backlog stays in the database.

use std::{
    collections::HashMap,
    hash::Hash,
    sync::{Arc, Weak},
    time::Duration,
};

use tokio::{
    sync::{Notify, Semaphore},
    time::MissedTickBehavior,
};
use tokio_util::task::TaskTracker;

use crate::{
    domain::error::Result,
    outbound,
    service::{Hint, Service},
};

/// Finds retries that have come due, and work whose hint was lost.
const POLL_INTERVAL: Duration = Duration::from_millis(500);
const IDLE_LIFE: Duration = Duration::from_secs(30);

/// A destination with a queue of its own.
pub trait Queue: Clone + Eq + Hash + Send + Sync + 'static {
    type Job: Send;

    fn hinted(hint: Hint) -> Option<Self>;
    fn with_work(service: &Service) -> impl Future<Output = Result<Vec<Self>>> + Send;
    /// On each replica.
    fn calls_at_once(&self) -> usize;
    fn claim(&self, service: &Service, most: usize) -> impl Future<Output = Vec<Self::Job>> + Send;
    fn call(
        service: &Service,
        client: &outbound::Client,
        job: Self::Job,
    ) -> impl Future<Output = ()> + Send;
}

#[derive(Clone)]
struct Lanes {
    service: Arc<Service>,
    client: outbound::Client,
    tracker: TaskTracker,
}

pub async fn run<Q: Queue>(service: Arc<Service>, client: outbound::Client, tracker: TaskTracker) {
    let stopping = service.stopping.clone();
    let lanes = Lanes {
        service,
        client,
        tracker,
    };
    stopping.run_until_cancelled(lanes.dispatch::<Q>()).await;
}

impl Lanes {
    async fn dispatch<Q: Queue>(&self) {
        let mut hints = self.service.hints();
        let mut poll = tokio::time::interval(POLL_INTERVAL);
        poll.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let mut lanes: HashMap<Q, Weak<Notify>> = HashMap::new();
        loop {
            let due = tokio::select! {
                _ = poll.tick() => {
                    lanes.retain(|_, wake| wake.strong_count() > 0);
                    Q::with_work(&self.service).await.unwrap_or_default()
                }
                hint = hints.recv() => Vec::from_iter(hint.ok().and_then(Q::hinted)),
            };
            for queue in due {
                if let Some(wake) = lanes.get(&queue).and_then(Weak::upgrade) {
                    wake.notify_one();
                } else {
                    let wake = Arc::new(Notify::new());
                    lanes.insert(queue.clone(), Arc::downgrade(&wake));
                    self.tracker.spawn(self.clone().serve(queue, wake));
                }
            }
        }
    }

    /// Claims no more than it can send at once, so that a crash leaves only calls in flight unknown.
    async fn serve<Q: Queue>(self, queue: Q, wake: Arc<Notify>) {
        let stopping = &self.service.stopping;
        let slots = Arc::new(Semaphore::new(queue.calls_at_once()));
        while let Some(Ok(slot)) = stopping.run_until_cancelled(slots.acquire()).await {
            drop(slot);
            let free = slots.available_permits();
            let jobs = queue.claim(&self.service, free).await;
            let found_work = !jobs.is_empty();
            let filled = jobs.len() == free;
            for job in jobs {
                let slot = slots.clone().try_acquire_owned();
                let Self {
                    service, client, ..
                } = self.clone();
                self.tracker.spawn(async move {
                    Q::call(&service, &client, job).await;
                    drop(slot);
                });
            }
            if filled {
                continue;
            }
            let woken =
                stopping.run_until_cancelled(tokio::time::timeout(IDLE_LIFE, wake.notified()));
            let idle = matches!(woken.await, Some(Err(_)));
            if idle && !found_work && slots.available_permits() == queue.calls_at_once() {
                return;
            }
        }
    }
}
