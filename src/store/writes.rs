//! The two batched writes, through which every entry is stored and changed.

use std::collections::HashSet;

use chrono::{DateTime, Utc};

use super::{
    Hint, Lane, NewEntry, Store,
    batcher::{Batch, Batcher},
    errors::bounded,
    hints::Hints,
    pool::Pool,
    write_rows::{ChangeRow, InsertRow},
};
use crate::domain::{
    error::Result, execution::FailureReason, ids::TenantId, lifecycle::Change, status::Status,
};

/// When a write took effect by the database's clock, or `None` if it did not.
type Moment = Option<DateTime<Utc>>;

impl Store {
    /// Stores nothing if the idempotency key is taken, the key is revoked or has no room, or there
    /// is a pending entry to join.
    pub async fn insert_entry(&self, entry: NewEntry<'_>) -> Result<Moment> {
        self.writer.inserts.write(InsertRow::new(entry)?).await
    }

    /// Changes nothing unless the entry is still at the change's version.
    pub async fn change_entry(&self, change: &Change) -> Result<Moment> {
        self.writer
            .changes
            .write(ChangeRow::new(change.clone())?)
            .await
    }
}

pub struct Writer {
    inserts: Batcher<Inserts>,
    changes: Batcher<Changes>,
}

impl Writer {
    pub const CONNECTIONS: u32 = 2;

    pub fn start(pool: Pool, hints: Hints) -> Self {
        let link = Link { pool, hints };
        Self {
            inserts: Batcher::start(Inserts(link.clone())),
            changes: Batcher::start(Changes(link)),
        }
    }
}

#[derive(Clone)]
struct Link {
    pool: Pool,
    hints: Hints,
}

/// What a write function returns: the places in the batch, from 1, of the items that took effect.
type Written = (Vec<i64>, DateTime<Utc>);

impl Link {
    /// Hints go out here and not from the callers, since a dropped call can still commit.
    fn answer<'a, T>(
        &self,
        items: &'a [T],
        (places, moment): Written,
        effect: impl Fn(&'a T) -> (TenantId, &'a str, Status),
    ) -> Vec<Moment> {
        let mut answers = vec![None; items.len()];
        let mut hints = HashSet::new();
        for index in places.into_iter().map(|place| place as usize - 1) {
            answers[index] = Some(moment);
            let (tenant, backend, status) = effect(&items[index]);
            hints.insert(Hint::Events(tenant));
            if status == Status::Approved {
                hints.insert(Hint::Work(Lane {
                    tenant,
                    backend: backend.to_owned(),
                }));
            }
        }
        hints.into_iter().for_each(|hint| self.hints.announce(hint));
        answers
    }
}

fn count(reached: Status, failure: Option<FailureReason>) {
    metrics::counter!("holdgate_entries_total", "status" => reached.as_str()).increment(1);
    if let Some(reason) = failure {
        metrics::counter!("holdgate_failures_total", "reason" => <&str>::from(reason)).increment(1);
    }
}

struct Inserts(Link);

impl Batch for Inserts {
    type Item = InsertRow;
    type Answer = Moment;

    fn bytes(row: &InsertRow) -> usize {
        row.body.len() + row.summary.len()
    }

    async fn write(&self, rows: &[InsertRow]) -> Result<Vec<Moment>> {
        let call = sqlx::query_as("SELECT stored, moment FROM submit_approvals($1)").bind(rows);
        let written = bounded(call.fetch_one(&self.0.pool)).await?;
        Ok(self.0.answer(rows, written, |row| {
            count(row.status, None);
            (row.tenant_id, &row.backend, row.status)
        }))
    }
}

struct Changes(Link);

impl Batch for Changes {
    type Item = ChangeRow;
    type Answer = Moment;

    fn bytes(row: &ChangeRow) -> usize {
        row.outcome.iter().chain(&row.body).map(Vec::len).sum()
    }

    async fn write(&self, rows: &[ChangeRow]) -> Result<Vec<Moment>> {
        let call = sqlx::query_as("SELECT applied, moment FROM change_approvals($1)").bind(rows);
        let written = bounded(call.fetch_one(&self.0.pool)).await?;
        Ok(self.0.answer(rows, written, |row| {
            if row.to_status != row.from_status {
                count(row.to_status, row.failure_reason);
            }
            (row.tenant_id, &row.backend, row.to_status)
        }))
    }
}
