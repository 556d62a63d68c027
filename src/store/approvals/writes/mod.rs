//! The batched write, through which every entry is stored and changed.

pub mod batch;
pub mod events;
pub mod rows;

use std::{
    collections::{BTreeSet, HashSet},
    sync::Arc,
};

use chrono::{DateTime, Utc};

use self::{
    batch::Committed,
    events::EventRow,
    rows::{ChangeRow, InsertRow},
};
use super::EntryStore;
use crate::{
    domain::{
        access::Actor,
        approvals::{Entry, NewEvent, Status, Submission, Transition},
        error::{Error, Result},
        events::Event,
        ids::{KeyId, TenantId},
    },
    store::{
        Hint, Lane, NewEntry,
        audit::unchained::UnchainedEvents,
        db::{batcher::Batch, hints::Hints, pool::Pool},
        events::feed::Feed,
    },
};

/// When a write took effect by the database's clock, or `None` if it did not.
type Moment = Option<DateTime<Utc>>;

impl EntryStore<'_> {
    /// Stores nothing if the idempotency key is taken, the key is revoked or has no room, or there
    /// is a pending entry to join.
    pub async fn insert_entry(self, entry: NewEntry<'_>) -> Result<Moment> {
        let from = entry.submission;
        let event = entry.start.event(from);
        let row = Row::Insert {
            max_pending: entry.max_pending,
            join_pending: entry.join_pending,
            row: Box::new(InsertRow::new(entry)?),
        };
        self.write(Write::new(from, row, event)).await
    }

    /// Changes nothing unless the entry is still at this version.
    pub async fn change_entry(self, entry: &Entry, transition: &Transition) -> Result<Moment> {
        let row = Row::Change(Box::new(ChangeRow::new(entry, transition)?));
        let events = transition.events.iter().cloned();
        self.writer
            .ask(
                self.db.allowance,
                Write::new(&entry.submission, row, events),
            )
            .await
    }

    async fn write(self, write: Write) -> Result<Moment> {
        if write.tenant != self.tenant {
            return Err(Error::internal("a write for another tenant"));
        }
        self.writer.ask(self.db.allowance, write).await
    }
}

/// A row and its events, with what the streams and the audit trail say of their entry.
pub struct Write {
    tenant: TenantId,
    key_id: KeyId,
    action: String,
    rule: String,
    submitted_by: Actor,
    body_sha256: String,
    /// The backend that has to claim the entry next.
    work_for: Option<String>,
    events: Vec<EventRow>,
    row: Row,
}

impl Write {
    fn new(of: &Submission, row: Row, events: impl IntoIterator<Item = NewEvent>) -> Self {
        let is_queued = match &row {
            Row::Insert { row, .. } => row.status == Status::Approved,
            Row::Change(row) => row.run_after.is_some(),
        };
        Self {
            tenant: of.tenant,
            key_id: of.key_id,
            action: of.action.clone(),
            rule: of.matched_rule.clone(),
            submitted_by: of.submitted_by.clone(),
            body_sha256: of.summary.sha256.clone(),
            work_for: is_queued.then(|| of.backend.clone()),
            events: events
                .into_iter()
                .map(|event| EventRow::new(of, event))
                .collect(),
            row,
        }
    }
}

pub enum Row {
    Insert {
        row: Box<InsertRow>,
        max_pending: i64,
        join_pending: bool,
    },
    Change(Box<ChangeRow>),
}

/// New entries and changes share one lane. They take the same locks, so two would only take turns
/// with smaller batches.
pub struct Writes {
    pub pool: Pool,
    pub hints: Hints,
    pub feed: Arc<Feed>,
    pub unchained: Arc<UnchainedEvents>,
}

impl Batch for Writes {
    type Item = Write;
    type Answer = Moment;

    fn bytes(write: &Write) -> usize {
        match &write.row {
            Row::Insert { row, .. } => row.body.len() + row.summary.len(),
            Row::Change(row) => row.outcome.iter().chain(&row.body).map(Vec::len).sum(),
        }
    }

    async fn run(&self, writes: &[Write]) -> Result<Vec<Moment>> {
        let tenants = BTreeSet::from_iter(writes.iter().map(|write| write.tenant));
        let watched = Vec::from_iter(tenants.into_iter().filter(|&it| self.feed.is_watching(it)));
        let committed = batch::commit(&self.pool, writes, &watched).await?;
        let answers = committed.took_effect.iter();
        let answers = Vec::from_iter(answers.map(|done| done.then_some(committed.moment)));
        // Here and not in the callers, since a dropped call can still commit.
        self.announce_work(writes, &committed);
        self.announce_events(writes, &watched, committed);
        Ok(answers)
    }
}

impl Writes {
    /// The second serves while the first is being found dead.
    pub const CONNECTIONS: u32 = 2;

    fn announce_work(&self, writes: &[Write], committed: &Committed) {
        let mut lanes = HashSet::new();
        for (write, _) in writes.iter().zip(&committed.took_effect).filter(|it| *it.1) {
            write.row.count();
            let tenant = write.tenant;
            lanes.extend(
                write
                    .work_for
                    .clone()
                    .map(|backend| Lane { tenant, backend }),
            );
        }
        for lane in lanes {
            self.hints.announce(Hint::Work(lane));
        }
    }

    fn announce_events(&self, writes: &[Write], watched: &[TenantId], committed: Committed) {
        let mut rest = committed.events.into_iter().peekable();
        while let Some(tenant) = rest.peek().map(|((_, row), _)| row.tenant_id) {
            let own = std::iter::from_fn(|| rest.next_if(|((_, row), _)| row.tenant_id == tenant));
            let own: Vec<_> = own.collect();
            self.unchained.keep(
                tenant,
                own.iter().map(|((index, row), sequence)| {
                    row.to_chain(&writes[*index], *sequence, committed.moment)
                }),
            );
            let previous = watched.binary_search(&tenant).ok();
            let previous = previous.and_then(|at| *committed.previous.get(at)?);
            let handed = previous.is_some_and(|previous| {
                let events = own.into_iter().map(|((index, row), sequence)| {
                    row.committed(&writes[index], sequence, committed.moment)
                });
                let events: sqlx::Result<Vec<Event>> = events.collect();
                events.is_ok_and(|events| self.feed.hand_out_after(tenant, previous, events))
            });
            if !handed && self.feed.is_watching(tenant) {
                self.hints.announce_locally(Hint::Events(tenant));
            }
            self.hints.announce_to_replicas(Hint::Events(tenant));
        }
    }
}

impl Row {
    fn count(&self) {
        let (reached, failure) = match self {
            Self::Insert { row, .. } => (row.status, None),
            Self::Change(row) if row.to_status == row.from_status => return,
            Self::Change(row) => (row.to_status, row.failure_reason),
        };
        count_entries(reached, 1);
        if let Some(reason) = failure {
            metrics::counter!("holdgate_failures_total", "reason" => <&str>::from(reason))
                .increment(1);
        }
    }
}

pub fn count_entries(reached: Status, entries: u64) {
    metrics::counter!("holdgate_entries_total", "status" => reached.as_str()).increment(entries);
}
