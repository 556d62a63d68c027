//! Counts attempts in fixed windows, for limits that must hold across replicas.

use std::time::Duration;

use super::{Store, columns::interval, errors::bounded};
use crate::domain::{error::Result, token::TokenHash};

impl Store {
    /// Counts an attempt, and returns the count in this window and the time until the next.
    pub async fn count_attempt(
        &self,
        bucket: TokenHash,
        window: Duration,
    ) -> Result<(i32, Duration)> {
        let query = sqlx::query_as(
            "INSERT INTO throttles AS t (bucket, attempts, resets_at) VALUES ($1, 1, now() + $2)
             ON CONFLICT (bucket) DO UPDATE SET
                 attempts = CASE WHEN t.resets_at <= now() THEN 1 ELSE t.attempts + 1 END,
                 resets_at = CASE WHEN t.resets_at <= now() THEN now() + $2 ELSE t.resets_at END
             RETURNING attempts, date_part('epoch', resets_at - now())",
        );
        let query = query.bind(bucket.0).bind(interval(window));
        let (attempts, seconds) = bounded(query.fetch_one(&self.pool)).await?;
        Ok((
            attempts,
            Duration::try_from_secs_f64(seconds).unwrap_or(window),
        ))
    }

    pub async fn uncount_attempt(&self, bucket: TokenHash) -> Result<()> {
        let query = sqlx::query(
            "UPDATE throttles SET attempts = attempts - 1 WHERE bucket = $1 AND attempts > 0",
        );
        bounded(query.bind(bucket.0).execute(&self.pool)).await?;
        Ok(())
    }
}
