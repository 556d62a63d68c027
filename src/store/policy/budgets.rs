//! Writes that take from a budget. Each has a commit of its own, under its key's lock.

use chrono::{DateTime, Utc};
use sqlx::{query, query_scalar};

use super::PolicyStore;
use crate::{
    domain::{
        approvals::{Status, Submission},
        error::Result,
        policy::Charge,
    },
    store::{
        AllTenants, Hint, Lane, NewEntry,
        approvals::writes::{count_entries, rows::InsertRow},
        db::columns::interval,
    },
};

pub enum BudgetedInsert {
    OverBudget,
    /// As for `insert_entry`: the budget is charged only if the entry was stored.
    Within(Option<DateTime<Utc>>),
}

impl PolicyStore<'_> {
    pub async fn insert_within_budget(
        self,
        entry: NewEntry<'_>,
        charge: &Charge,
    ) -> Result<BudgetedInsert> {
        let lane = Lane::of(entry.submission);
        let call = sqlx::query_as(
            "SELECT fits, moment FROM submit_within_budget($1, $2, $3::numeric, $4::numeric, $5)",
        )
        .bind(InsertRow::new(entry)?)
        .bind(charge.budget)
        .bind(charge.amount.to_string())
        .bind(charge.limit.to_string())
        .bind(interval(charge.window));
        let (fits, moment): (bool, Option<_>) = call.fetch_one(self.db).await?;
        if !fits {
            return Ok(BudgetedInsert::OverBudget);
        }
        count_entries(Status::Approved, moment.is_some().into());
        self.hints.announce(Hint::Work(lane));
        Ok(BudgetedInsert::Within(moment))
    }

    /// Only an estimate, for a dry run.
    pub async fn fits_budget(self, write: &Submission, charge: &Charge) -> Result<bool> {
        let query = query_scalar!(
            r#"SELECT lately + $5::text::numeric <= $6::text::numeric AS "fits!"
               FROM budget_spent($1, $2, $3, now() - $4::interval)"#,
            self.tenant.0,
            write.key_id.0,
            charge.budget,
            interval(charge.window),
            charge.amount.to_string(),
            charge.limit.to_string()
        );
        Ok(query.fetch_one(self.db).await?)
    }
}

impl AllTenants<'_> {
    /// Deletes charges that are older than the longest window, and returns how many.
    pub async fn delete_old_charges(self, limit: i64) -> Result<u64> {
        let query = query!(
            "DELETE FROM budget_charges WHERE ctid = ANY (ARRAY(
             SELECT ctid FROM budget_charges WHERE charged_at < now() - interval '31 days'
             ORDER BY charged_at LIMIT $1 FOR UPDATE SKIP LOCKED))",
            limit
        );
        Ok(query.execute(self.db).await?.rows_affected())
    }
}
