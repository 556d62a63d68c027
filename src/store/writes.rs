//! The batched write, through which every entry is stored and changed.

use std::{
    collections::{BTreeSet, HashSet},
    sync::Arc,
};

use chrono::{DateTime, Utc};

use super::{
    Hint, Lane, NewEntry, Store,
    batcher::Batch,
    feed::Feed,
    hints::Hints,
    pool::Pool,
    unchained::Unchained,
    write_batch::{self, Committed},
    write_events::EventRow,
    write_rows::{ChangeRow, InsertRow},
};
use crate::domain::{
    error::Result,
    event::Event,
    ids::{KeyId, TenantId},
    lifecycle::{Change, Provenance},
    status::Status,
};

/// When a write took effect by the database's clock, or `None` if it did not.
type Moment = Option<DateTime<Utc>>;

impl Store {
    /// Stores nothing if the idempotency key is taken, the key is revoked or has no room, or there
    /// is a pending entry to join.
    pub async fn insert_entry(&self, entry: NewEntry<'_>) -> Result<Moment> {
        let from = entry.submission;
        let runs_now = entry.start.status() == Status::Approved;
        let write = Write {
            tenant: from.tenant,
            key_id: from.key_id,
            action: from.action.clone(),
            provenance: Some(Provenance::of(from)),
            work_for: runs_now.then(|| from.route.backend.clone()),
            events: Vec::from_iter(EventRow::of_new(&entry)),
            row: Row::Insert {
                max_pending: entry.max_pending,
                join_pending: entry.join_pending,
                row: Box::new(InsertRow::new(entry)?),
            },
        };
        self.writer.ask(write).await
    }

    /// Changes nothing unless the entry is still at the change's version.
    pub async fn change_entry(&self, change: &Change) -> Result<Moment> {
        let (target, row) = (&change.target, Box::new(ChangeRow::new(change.clone())?));
        let write = Write {
            tenant: target.tenant,
            key_id: target.key_id,
            action: target.action.clone(),
            provenance: target.provenance.clone(),
            work_for: row.run_after.as_ref().map(|_| target.backend.clone()),
            events: EventRow::of_change(change),
            row: Row::Change(row),
        };
        self.writer.ask(write).await
    }
}

pub struct Write {
    pub tenant: TenantId,
    pub key_id: KeyId,
    pub action: String,
    pub provenance: Option<Provenance>,
    /// The backend that has to claim the entry next.
    work_for: Option<String>,
    pub events: Vec<EventRow>,
    pub row: Row,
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
    pub unchained: Arc<Unchained>,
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
        let committed = write_batch::commit(&self.pool, writes, &watched).await?;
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
                own.iter().filter_map(|((index, row), sequence)| {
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
