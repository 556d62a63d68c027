//! The replica's one event reader, which feeds every stream and every waiting call.

use std::{
    collections::{BTreeMap, HashMap, HashSet},
    sync::{
        Arc, Mutex,
        atomic::{AtomicU64, Ordering},
    },
    time::Duration,
};

use futures_util::{StreamExt, stream};
use tokio::sync::{broadcast, mpsc};
use uuid::Uuid;

use super::{EventStore, log};
use crate::{
    admission::BACKGROUND,
    domain::{
        error::{Reason, Result},
        events::{Cursor, Event},
        ids::{EntryId, KeyId, TenantId},
    },
    store::{
        Hint,
        db::{hints::Hints, pool::Pool},
    },
    supervision,
};

const POLL_INTERVAL: Duration = Duration::from_millis(500);
const TENANTS_AT_ONCE: usize = 4;
/// A subscriber that falls this far behind is cut off, and catches up from the table.
const QUEUE_EVENTS: usize = 512;

/// Which of a tenant's events a subscriber gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Topic {
    Tenant,
    Key(KeyId),
    Entry(EntryId),
}

impl Topic {
    pub fn all_of(event: &Event) -> [Self; 3] {
        [
            Self::Tenant,
            Self::Key(event.key_id),
            Self::Entry(event.approval_id),
        ]
    }
}

pub struct Feed {
    pool: Pool,
    /// Only tenants that have a subscriber.
    audiences: Mutex<HashMap<TenantId, Audience>>,
    next_subscriber: AtomicU64,
}

/// By subscriber, so that thousands leaving one topic do not each search through the rest.
type Queues = BTreeMap<u64, mpsc::Sender<Arc<Event>>>;

struct Audience {
    /// Every event up to here has been handed out.
    position: Cursor,
    queues: HashMap<Topic, Queues>,
}

/// Gets its topic's events after `from`, in order, until it is cut off.
pub struct Subscription {
    pub from: Cursor,
    feed: Arc<Feed>,
    id: u64,
    tenant: TenantId,
    topic: Topic,
    queue: mpsc::Receiver<Arc<Event>>,
}

impl EventStore<'_> {
    pub async fn subscribe(self, topic: Topic) -> Result<Subscription> {
        if let Some(subscription) = self.feed.join(self.tenant, topic, None) {
            return Ok(subscription);
        }
        let head = log::newest_cursor(self.db, self.tenant).await?;
        let subscription = self.feed.join(self.tenant, topic, Some(head));
        // A hint that came after the head was read found nobody listening.
        self.hints.announce_locally(Hint::Events(self.tenant));
        Ok(subscription.expect("a starting point was given"))
    }
}

impl Subscription {
    /// `None` once cut off and drained.
    pub async fn next(&mut self) -> Option<Arc<Event>> {
        self.queue.recv().await
    }

    /// How far the feed has read, if no event up to there still waits for this subscriber.
    pub fn caught_up_to(&self) -> Option<Cursor> {
        let audiences = self.feed.audiences.lock().unwrap();
        let idle = self.queue.is_empty() && !self.queue.is_closed();
        audiences
            .get(&self.tenant)
            .filter(|_| idle)
            .map(|audience| audience.position)
    }
}

impl Drop for Subscription {
    fn drop(&mut self) {
        let mut audiences = self.feed.audiences.lock().unwrap();
        if let Some(audience) = audiences.get_mut(&self.tenant) {
            audience.change(self.topic, |queues| drop(queues.remove(&self.id)));
            if audience.queues.is_empty() {
                audiences.remove(&self.tenant);
            }
        }
    }
}

impl Audience {
    fn hand_out(&mut self, events: Vec<Event>) {
        for event in events.into_iter().map(Arc::new) {
            for topic in Topic::all_of(&event) {
                self.change(topic, |queues| {
                    queues.retain(|_, queue| queue.try_send(event.clone()).is_ok())
                });
            }
            self.position = event.cursor();
        }
    }

    fn change(&mut self, topic: Topic, change: impl FnOnce(&mut Queues)) {
        if let Some(queues) = self.queues.get_mut(&topic) {
            change(queues);
            if queues.is_empty() {
                self.queues.remove(&topic);
            }
        }
    }
}

impl Feed {
    pub fn start(pool: Pool, hints: &Hints) -> Arc<Self> {
        let feed = Arc::new(Self {
            pool,
            audiences: Mutex::default(),
            next_subscriber: AtomicU64::default(),
        });
        let (reader, hints) = (feed.clone(), hints.clone());
        supervision::spawn("feed", move || reader.clone().read(hints.subscribe()));
        feed
    }

    pub fn is_watching(&self, tenant: TenantId) -> bool {
        self.position(tenant).is_some()
    }

    /// Takes events that this replica has just committed, which saves reading them back. False
    /// unless the event before them, whose id is `previous`, is the last that was handed out.
    pub fn hand_out_after(&self, tenant: TenantId, previous: Uuid, events: Vec<Event>) -> bool {
        let start = events.first().map(|first| Cursor {
            after: first.sequence - 1,
            witness: previous,
        });
        let mut audiences = self.audiences.lock().unwrap();
        let audience = audiences.get_mut(&tenant);
        let audience = audience.filter(|audience| Some(audience.position) == start);
        audience.map(|audience| audience.hand_out(events)).is_some()
    }

    fn join(
        self: &Arc<Self>,
        tenant: TenantId,
        topic: Topic,
        head: Option<Cursor>,
    ) -> Option<Subscription> {
        let mut audiences = self.audiences.lock().unwrap();
        if let Some(position) = head {
            let queues = HashMap::new();
            audiences
                .entry(tenant)
                .or_insert(Audience { position, queues });
        }
        let audience = audiences.get_mut(&tenant)?;
        let (sender, queue) = mpsc::channel(QUEUE_EVENTS);
        let id = self.next_subscriber.fetch_add(1, Ordering::Relaxed);
        audience.queues.entry(topic).or_default().insert(id, sender);
        Some(Subscription {
            from: audience.position,
            feed: self.clone(),
            id,
            tenant,
            topic,
            queue,
        })
    }

    async fn read(self: Arc<Self>, mut hints: broadcast::Receiver<Hint>) {
        let mut poll = tokio::time::interval(POLL_INTERVAL);
        poll.set_missed_tick_behavior(tokio::time::MissedTickBehavior::Delay);
        let mut behind = HashSet::new();
        loop {
            tokio::select! {
                biased;
                _ = poll.tick() => {
                    behind.extend(self.tenants_behind().await);
                    // Or a query slower than the interval would leave no turn for reading.
                    poll.reset();
                }
                hint = hints.recv() => {
                    if let Ok(Hint::Events(tenant)) = hint {
                        behind.insert(tenant);
                    }
                }
                // Only when no hint is waiting, so that one read answers all of them.
                () = async {}, if !behind.is_empty() => {
                    let pages = stream::iter(std::mem::take(&mut behind))
                        .map(|tenant| self.advance(tenant))
                        .buffer_unordered(TENANTS_AT_ONCE);
                    behind.extend(pages.collect::<Vec<_>>().await.into_iter().flatten());
                }
            }
        }
    }

    fn position(&self, tenant: TenantId) -> Option<Cursor> {
        let audiences = self.audiences.lock().unwrap();
        audiences.get(&tenant).map(|audience| audience.position)
    }

    async fn tenants_behind(&self) -> Vec<TenantId> {
        let tenants: Vec<_> = self.audiences.lock().unwrap().keys().copied().collect();
        if tenants.is_empty() {
            return tenants;
        }
        let heads = log::heads(self.pool.on(BACKGROUND), &tenants)
            .await
            .unwrap_or_default();
        let moved = heads
            .into_iter()
            .filter(|&(tenant, head)| self.position(tenant) != Some(head));
        moved.map(|(tenant, _)| tenant).collect()
    }

    /// Hands out one page, and returns the tenant if there may be more.
    async fn advance(&self, tenant: TenantId) -> Option<TenantId> {
        let from = self.position(tenant)?;
        let page = log::events_after(self.pool.on(BACKGROUND), tenant, from).await;

        let mut audiences = self.audiences.lock().unwrap();
        let audience = audiences.get_mut(&tenant)?;
        if audience.position != from {
            return Some(tenant);
        }
        let events = match page {
            Ok(events) => events,
            Err(error) => {
                // History changed under us. Each subscriber finds out what that means for it.
                if error.reason == Reason::CursorOutOfRange {
                    audiences.remove(&tenant);
                }
                return None;
            }
        };
        let more = events.len() >= log::PAGE_EVENTS as usize - 1;
        audience.hand_out(events);
        more.then_some(tenant)
    }
}
