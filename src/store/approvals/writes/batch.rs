//! Lays a batch out as `write_approvals` takes it, and reads its answer.

use std::collections::{BTreeMap, HashSet};

use chrono::{DateTime, Utc};
use uuid::Uuid;

use super::{
    Row, Write,
    events::EventRow,
    rows::{ChangeRow, InsertRow, KeyUse},
};
use crate::{
    admission::BACKGROUND,
    domain::{
        approvals::Status,
        error::Result,
        ids::{EntryId, KeyId, TenantId},
    },
    store::db::pool::Pool,
};

#[derive(Default)]
struct Arguments<'a> {
    held: BTreeMap<(TenantId, KeyId), i64>,
    news: Vec<&'a InsertRow>,
    most_pending: Vec<i64>,
    joining: Vec<EntryId>,
    changes: Vec<&'a ChangeRow>,
    /// For each of `changes`, its index in the batch.
    changed_by: Vec<usize>,
    /// Each with its write's index in the batch.
    events: Vec<(usize, EventRow)>,
}

#[derive(sqlx::FromRow)]
struct Answer {
    stored: Vec<EntryId>,
    applied: Vec<i64>,
    moment: DateTime<Utc>,
    sequences: Option<Vec<i64>>,
    previous: Option<Vec<Option<Uuid>>>,
}

pub struct Committed {
    pub moment: DateTime<Utc>,
    /// For each write.
    pub took_effect: Vec<bool>,
    /// By tenant and in order, each with its write's index and its number.
    pub events: Vec<((usize, EventRow), i64)>,
    /// For each watched tenant, the id of the event before these.
    pub previous: Vec<Option<Uuid>>,
}

pub async fn commit(pool: &Pool, writes: &[Write], watched: &[TenantId]) -> Result<Committed> {
    let batch = Arguments::of(writes);
    let keys = batch.held.iter();
    let keys = keys.map(|(&(tenant_id, id), &held)| KeyUse {
        tenant_id,
        id,
        held,
    });
    let call = sqlx::query_as(
        "SELECT stored, applied, moment, sequences, previous
         FROM write_approvals($1, $2, $3, $4, $5, $6, $7)",
    )
    .bind(Vec::from_iter(keys))
    .bind(&batch.news)
    .bind(&batch.most_pending)
    .bind(&batch.joining)
    .bind(&batch.changes)
    .bind(Vec::from_iter(batch.events.iter().map(|(_, row)| row)))
    .bind(watched);
    let answer: Answer = call.fetch_one(pool.on(BACKGROUND)).await?;

    let stored: HashSet<_> = answer.stored.into_iter().collect();
    let was_stored =
        |write: &Write| matches!(&write.row, Row::Insert { row, .. } if stored.contains(&row.id));
    let mut took_effect = Vec::from_iter(writes.iter().map(was_stored));
    for place in answer.applied {
        took_effect[batch.changed_by[place as usize - 1]] = true;
    }
    let events = batch
        .events
        .into_iter()
        .filter(|&(index, _)| took_effect[index]);
    Ok(Committed {
        moment: answer.moment,
        events: events.zip(answer.sequences.unwrap_or_default()).collect(),
        previous: answer.previous.unwrap_or_default(),
        took_effect,
    })
}

impl<'a> Arguments<'a> {
    fn of(writes: &'a [Write]) -> Self {
        // The order of Postgres's locks. New entries stay in the order in which they came.
        let mut sorted = Vec::from_iter(writes.iter().enumerate());
        sorted.sort_by_key(|(_, write)| match &write.row {
            Row::Insert { .. } => (write.tenant, None),
            Row::Change(row) => (write.tenant, Some(row.id)),
        });
        let mut arguments = Self::default();
        for (index, write) in sorted {
            arguments.add(index, write);
        }
        arguments
    }

    fn add(&mut self, index: usize, write: &'a Write) {
        let key = (write.tenant, write.key_id);
        let change = match &write.row {
            Row::Insert {
                row,
                max_pending,
                join_pending,
            } => {
                let held = self.held.entry(key).or_default();
                let is_held = row.status == Status::PendingApproval;
                *held += i64::from(is_held);
                self.most_pending.push(if is_held {
                    max_pending - *held
                } else {
                    i64::MAX
                });
                self.joining.extend(join_pending.then_some(row.id));
                self.news.push(row);
                None
            }
            Row::Change(row) => {
                if row.from_status == Status::PendingApproval {
                    self.held.entry(key).or_default();
                }
                self.changes.push(row);
                self.changed_by.push(index);
                Some(self.changes.len() as i64)
            }
        };
        for mut event in write.events.iter().cloned() {
            event.change = change;
            self.events.push((index, event));
        }
    }
}
