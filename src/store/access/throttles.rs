//! Counts attempts in fixed windows, for limits that must hold across replicas.

use std::time::Duration;

use sqlx::query;

use crate::{
    domain::{access::token::TokenHash, error::Result},
    store::{AllTenants, db::columns::interval},
};

impl AllTenants<'_> {
    /// Counts an attempt, and returns the count in this window and the time until the next.
    pub async fn count_attempt(
        self,
        bucket: TokenHash,
        window: Duration,
    ) -> Result<(i32, Duration)> {
        let query = query!(
            r#"INSERT INTO throttles AS t (bucket, attempts, resets_at) VALUES ($1, 1, now() + $2::interval)
               ON CONFLICT (bucket) DO UPDATE SET
                   attempts = CASE WHEN t.resets_at <= now() THEN 1 ELSE t.attempts + 1 END,
                   resets_at = CASE WHEN t.resets_at <= now() THEN now() + $2::interval ELSE t.resets_at END
               RETURNING attempts, date_part('epoch', resets_at - now()) AS "seconds_left!""#,
            &bucket.0,
            interval(window)
        );
        let row = query.fetch_one(self.db).await?;
        let time_left = Duration::try_from_secs_f64(row.seconds_left);
        Ok((row.attempts, time_left.unwrap_or(window)))
    }

    pub async fn uncount_attempt(self, bucket: TokenHash) -> Result<()> {
        let query = query!(
            "UPDATE throttles SET attempts = attempts - 1 WHERE bucket = $1 AND attempts > 0",
            &bucket.0
        );
        query.execute(self.db).await?;
        Ok(())
    }
}
