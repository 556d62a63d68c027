//! WatchEvents: catch up from the table, then follow the replica's feed.

use std::{collections::VecDeque, sync::Arc, time::Duration};

use futures_util::{Stream, stream};
use tokio::time::{Instant, sleep_until};
use tokio_util::sync::CancellationToken;

use super::{
    Permit,
    access::{authentication::Authenticator, revocations::RevocationWatch},
    approvals::Entries,
};
use crate::{
    admission::{Allowance, Seat, Seats},
    domain::{
        access::can,
        error::{Error, Result},
        events::{Cursor, Event, TypeFilter},
        ids::{EntryId, TenantId},
    },
    store::{EventStore, Store, Subscription, Topic},
};

/// The promise is 15 s.
const BOOKMARK_INTERVAL: Duration = Duration::from_secs(10);

pub struct WatchInput {
    pub approval_id: Option<EntryId>,
    pub types: TypeFilter,
    pub cursor: Option<Cursor>,
    pub from_start: bool,
}

pub struct WatchItem {
    pub cursor: Cursor,
    /// `None` on a bookmark.
    pub event: Option<Arc<Event>>,
}

pub struct Events {
    pub(super) store: Arc<Store>,
    pub(super) authenticator: Arc<Authenticator>,
    pub(super) seats: Arc<Seats>,
    pub(super) entries: Entries,
    pub(super) stopping: CancellationToken,
}

impl Events {
    /// The stream does nothing until it is polled, so a slow reader holds one page at most.
    pub async fn watch(
        &self,
        caller: &Permit<can::Follow>,
        input: WatchInput,
    ) -> Result<impl Stream<Item = Result<WatchItem>> + Send + use<>> {
        let seat = self.seats.take(&caller.allowance, caller.credential)?;
        let tenant = caller.tenant;
        let (topic, is_over) = match input.approval_id {
            Some(id) => (
                Topic::Entry(id),
                self.entries
                    .visible_entry(caller, id)
                    .await?
                    .status
                    .is_final(),
            ),
            None => (
                caller.confined_to().map_or(Topic::Tenant, Topic::Key),
                false,
            ),
        };
        let store = self.store.events(caller);
        let subscription = store.subscribe(topic).await?;
        let history = history(store, topic).await?;
        let position = match (input.cursor, topic) {
            (Some(cursor), _) => store.check_cursor(cursor).await.map(|()| cursor)?,
            (None, Topic::Entry(_)) => history
                .front()
                .map_or(subscription.from, Event::cursor_before),
            (None, _) if input.from_start => store.oldest_cursor().await?,
            (None, _) => store.newest_cursor().await?,
        };
        let watcher = Watcher {
            stopping: self.stopping.clone(),
            _seat: seat,
            revocation: self.authenticator.watch_for_revocation(caller),
            follower: Follower {
                store: self.store.clone(),
                allowance: caller.allowance.clone(),
                tenant,
                topic,
                types: input.types,
                subscription,
                all_pruned: is_over && history.is_empty(),
                backlog: history,
                position,
                bookmark_due: Instant::now(),
                finished: false,
            },
        };
        Ok(stream::try_unfold(watcher, |mut watcher| async move {
            Ok(watcher.next().await?.map(|item| (item, watcher)))
        }))
    }
}

struct Watcher {
    stopping: CancellationToken,
    _seat: Seat,
    revocation: RevocationWatch,
    follower: Follower,
}

impl Watcher {
    async fn next(&mut self) -> Result<Option<WatchItem>> {
        tokio::select! {
            biased;
            cause = self.revocation.revoked() => Err(cause),
            () = self.stopping.cancelled() => Err(Error::unavailable(
                "This server is shutting down. Watch again from your last cursor.",
            )),
            item = self.follower.next() => item,
        }
    }
}

struct Follower {
    store: Arc<Store>,
    allowance: Allowance,
    tenant: TenantId,
    topic: Topic,
    types: TypeFilter,
    subscription: Subscription,
    /// Read from the table and not yet looked at.
    backlog: VecDeque<Event>,
    /// Everything up to here has been sent or passed over.
    position: Cursor,
    bookmark_due: Instant,
    /// The watched entry's final event is behind us.
    finished: bool,
    /// The watched entry has outlived its events, so the first bookmark is all there is.
    all_pruned: bool,
}

impl Follower {
    async fn next(&mut self) -> Result<Option<WatchItem>> {
        while !self.finished {
            if Instant::now() >= self.bookmark_due {
                return Ok(Some(self.bookmark()));
            }
            if let Some(item) = self.step().await?.and_then(|event| self.pass(event)) {
                return Ok(Some(item));
            }
        }
        Ok(None)
    }

    /// The next event, which may be one that is already behind us, or nothing after other progress.
    async fn step(&mut self) -> Result<Option<Arc<Event>>> {
        if let Some(event) = self.backlog.pop_front() {
            return Ok(Some(Arc::new(event)));
        }
        if self.position.after < self.subscription.from.after {
            Box::pin(self.catch_up()).await?;
            return Ok(None);
        }
        tokio::select! {
            () = sleep_until(self.bookmark_due) => Ok(None),
            event = self.subscription.next() => {
                if event.is_none() {
                    Box::pin(self.rejoin()).await?;
                }
                Ok(event)
            }
        }
    }

    async fn catch_up(&mut self) -> Result<()> {
        if let Topic::Entry(_) = self.topic {
            // Its history was read after subscribing, so nothing of it lies in between.
            self.position = self.subscription.from;
            return Ok(());
        }
        let (store, allowance) = (self.store.clone(), self.allowance.clone());
        let (tenant, position) = (self.tenant, self.position);
        let page = detached(async move {
            store
                .events(allowance.within(tenant))
                .events_after(position)
                .await
        });
        self.backlog = page.await?.into();
        if self.backlog.is_empty() {
            // The feed has seen events that the table no longer has.
            return Err(Cursor::out_of_range());
        }
        Ok(())
    }

    async fn rejoin(&mut self) -> Result<()> {
        let (store, allowance) = (self.store.clone(), self.allowance.clone());
        let (tenant, topic) = (self.tenant, self.topic);
        let position = self.position;
        (self.subscription, self.backlog) = detached(async move {
            let log = store.events(allowance.within(tenant));
            let subscription = log.subscribe(topic).await?;
            log.check_cursor(position).await?;
            Ok((subscription, history(log, topic).await?))
        })
        .await?;
        Ok(())
    }

    /// Moves past an event, and returns it if it is for this stream.
    fn pass(&mut self, event: Arc<Event>) -> Option<WatchItem> {
        self.finished = matches!(self.topic, Topic::Entry(_)) && event.status.is_final();
        if event.sequence <= self.position.after {
            return None;
        }
        self.position = event.cursor();
        let wanted = Topic::all_of(&event).contains(&self.topic) && self.types.admits(&event);
        wanted.then_some(WatchItem {
            cursor: self.position,
            event: Some(event),
        })
    }

    /// Also moves past other topics' events, so that a quiet stream's cursor does not age.
    fn bookmark(&mut self) -> WatchItem {
        let live = self.backlog.is_empty() && self.position.after >= self.subscription.from.after;
        if let Some(read) = self.subscription.caught_up_to().filter(|_| live)
            && read.after > self.position.after
        {
            self.position = read;
        }
        self.bookmark_due = Instant::now() + BOOKMARK_INTERVAL;
        self.finished = self.all_pruned;
        WatchItem {
            cursor: self.position,
            event: None,
        }
    }
}

/// A stream stops being polled when its client stops reading, which may be in the middle of a
/// query. On a task of its own, the query ends and gives up its connection all the same.
async fn detached<T: Send + 'static>(
    read: impl Future<Output = Result<T>> + Send + 'static,
) -> Result<T> {
    let task = tokio::spawn(read);
    task.await.map_err(Error::internal)?
}

/// All of an entry's events so far. Other topics are read page by page.
async fn history(log: EventStore<'_>, topic: Topic) -> Result<VecDeque<Event>> {
    match topic {
        Topic::Entry(id) => Ok(log.events_of(id).await?.into()),
        Topic::Tenant | Topic::Key(_) => Ok(VecDeque::new()),
    }
}
