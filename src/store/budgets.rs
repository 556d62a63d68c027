//! Writes that take from a budget. Each has a commit of its own, under its key's lock.

use chrono::{DateTime, Utc};

use super::{
    Hint, Lane, NewEntry, Store, columns::interval, errors::bounded, write_rows::InsertRow,
    writes::count_entries,
};
use crate::domain::{entry::Submission, error::Result, policy::Charge, status::Status};

pub enum Spending {
    OverBudget,
    /// As for [`Store::insert_entry`]: the budget is charged only if the entry was stored.
    Within(Option<DateTime<Utc>>),
}

impl Store {
    pub async fn insert_within_budget(
        &self,
        entry: NewEntry<'_>,
        charge: &Charge,
    ) -> Result<Spending> {
        let lane = Lane::of(entry.submission);
        let call = sqlx::query_as(
            "SELECT fits, moment FROM submit_within_budget($1, $2, $3::numeric, $4::numeric, $5)",
        )
        .bind(InsertRow::new(entry)?)
        .bind(charge.budget)
        .bind(charge.amount.to_string())
        .bind(charge.limit.to_string())
        .bind(interval(charge.window));
        let (fits, moment): (bool, Option<_>) = bounded(call.fetch_one(&self.pool)).await?;
        if !fits {
            return Ok(Spending::OverBudget);
        }
        count_entries(Status::Approved, moment.is_some().into());
        self.announce(Hint::Work(lane));
        Ok(Spending::Within(moment))
    }

    /// Only an estimate, for a dry run.
    pub async fn fits_budget(&self, write: &Submission, charge: &Charge) -> Result<bool> {
        let query = sqlx::query_scalar(
            "SELECT lately + $5::numeric <= $6::numeric FROM budget_spent($1, $2, $3, now() - $4)",
        )
        .bind(write.tenant)
        .bind(write.key_id)
        .bind(charge.budget)
        .bind(interval(charge.window))
        .bind(charge.amount.to_string())
        .bind(charge.limit.to_string());
        bounded(query.fetch_one(&self.pool)).await
    }

    /// Deletes charges that are older than the longest window, and returns how many.
    pub async fn delete_old_charges(&self, limit: i64) -> Result<u64> {
        let query = sqlx::query(
            "DELETE FROM budget_charges WHERE ctid = ANY (ARRAY(
                 SELECT ctid FROM budget_charges WHERE charged_at < now() - interval '31 days'
                 ORDER BY charged_at LIMIT $1 FOR UPDATE SKIP LOCKED))",
        );
        Ok(bounded(query.bind(limit).execute(&self.pool))
            .await?
            .rows_affected())
    }
}
