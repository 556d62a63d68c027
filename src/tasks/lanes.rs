//! Runs claimed work in bounded lanes, one for each destination, so that a slow one delays no other
//! and a backlog stays in the database.

use std::{
    collections::HashMap,
    hash::Hash,
    iter,
    sync::{
        Arc, Mutex, Weak,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    time::Duration,
};

use tokio::{
    sync::{Notify, OwnedSemaphorePermit, Semaphore},
    time::{MissedTickBehavior, timeout},
};
use tokio_util::task::TaskTracker;

use crate::{
    domain::error::Result,
    outbound,
    service::{Background, Hint},
};

/// Finds retries that have come due, and work whose hint was lost.
const POLL_INTERVAL: Duration = Duration::from_millis(500);
const IDLE_LIFE: Duration = Duration::from_secs(30);

/// A destination with a queue of its own.
pub trait Queue: Clone + Eq + Hash + Send + Sync + 'static {
    type Work: Send;

    fn hinted(hint: Hint) -> Option<Self>;
    fn with_work(background: &Background) -> impl Future<Output = Result<Vec<Self>>> + Send;
    /// On each replica.
    fn calls_at_once(&self) -> usize;
    fn claim(
        &self,
        background: &Background,
        most: usize,
    ) -> impl Future<Output = Vec<Self::Work>> + Send;
    fn call(
        background: &Background,
        client: &outbound::Client,
        attempt: Self::Work,
    ) -> impl Future<Output = ()> + Send;
}

pub struct Lanes<Q> {
    pub background: Arc<Background>,
    pub client: outbound::Client,
    pub tracker: TaskTracker,
    open: Mutex<HashMap<Q, Weak<Open>>>,
}

/// A lane that is being served.
struct Open {
    wake: Notify,
    slots: Arc<Semaphore>,
    /// Whether its last claim may have left due work behind.
    has_backlog: AtomicBool,
}

impl<Q: Queue> Lanes<Q> {
    pub fn new(
        background: Arc<Background>,
        client: outbound::Client,
        tracker: TaskTracker,
    ) -> Arc<Self> {
        Arc::new(Self {
            background,
            client,
            tracker,
            open: Mutex::default(),
        })
    }

    pub async fn run(self: &Arc<Self>) {
        let stopping = &self.background.stopping;
        stopping.run_until_cancelled(self.dispatch()).await;
    }

    /// Room for a call that does not come through the queue, unless it would overtake a backlog.
    pub fn spare_slot(self: &Arc<Self>, queue: Q) -> Option<OwnedSemaphorePermit> {
        let lane = self.lane(queue);
        let slot = lane.slots.clone().try_acquire_owned().ok();
        slot.filter(|_| !lane.has_backlog.load(Relaxed))
    }

    async fn dispatch(self: &Arc<Self>) {
        let mut hints = self.background.hints();
        let mut poll = tokio::time::interval(POLL_INTERVAL);
        poll.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            let due = tokio::select! {
                _ = poll.tick() => {
                    self.open.lock().unwrap().retain(|_, lane| lane.strong_count() > 0);
                    Q::with_work(&self.background).await.unwrap_or_default()
                }
                hint = hints.recv() => Vec::from_iter(hint.ok().and_then(Q::hinted)),
            };
            for queue in due {
                self.lane(queue).wake.notify_one();
            }
        }
    }

    fn lane(self: &Arc<Self>, queue: Q) -> Arc<Open> {
        let mut open = self.open.lock().unwrap();
        open.get(&queue).and_then(Weak::upgrade).unwrap_or_else(|| {
            let lane = Arc::new(Open {
                wake: Notify::new(),
                slots: Arc::new(Semaphore::new(queue.calls_at_once())),
                has_backlog: AtomicBool::new(false),
            });
            open.insert(queue.clone(), Arc::downgrade(&lane));
            self.tracker.spawn(self.clone().serve(queue, lane.clone()));
            lane
        })
    }

    async fn serve(self: Arc<Self>, queue: Q, lane: Arc<Open>) {
        let stopping = &self.background.stopping;
        let woken = || stopping.run_until_cancelled(timeout(IDLE_LIFE, lane.wake.notified()));
        while let Some(woken) = woken().await {
            self.start_what_is_due(&queue, &lane).await;
            if woken.is_err() && lane.slots.available_permits() == queue.calls_at_once() {
                return;
            }
        }
    }

    /// Claims no more than it can send at once, so that a crash leaves only calls in flight unknown.
    async fn start_what_is_due(self: &Arc<Self>, queue: &Q, lane: &Open) {
        let stopping = &self.background.stopping;
        let one_slot = || stopping.run_until_cancelled(lane.slots.clone().acquire_owned());
        while let Some(Ok(first)) = one_slot().await {
            // Without a backlog, half of the free slots stay spare.
            let share = if lane.has_backlog.load(Relaxed) { 1 } else { 2 };
            let more = iter::from_fn(|| lane.slots.clone().try_acquire_owned().ok());
            let more = more.take(lane.slots.available_permits() / share);
            let slots = Vec::from_iter(more.chain([first]));
            let attempts = queue.claim(&self.background, slots.len()).await;
            let filled = attempts.len() == slots.len();
            lane.has_backlog.store(filled, Relaxed);
            for (attempt, slot) in attempts.into_iter().zip(slots) {
                let lanes = self.clone();
                self.tracker.spawn(async move {
                    Q::call(&lanes.background, &lanes.client, attempt).await;
                    drop(slot);
                });
            }
            if !filled {
                return;
            }
        }
    }
}
