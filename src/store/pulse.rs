//! Tells a lease whose holder has gone from one that could not be renewed.

use std::time::Duration;

use super::{Store, columns::interval, entries::select_entry, errors::bounded};
use crate::domain::{entry::Entry, error::Result};

/// A gap this long between two beats of the pulse is an outage. A lease outlasts a shorter one.
const OUTAGE: Duration = Duration::from_secs(5);
/// How long after an outage the holder of a lease has to reconnect and renew it.
const GRACE: Duration = Duration::from_secs(10);

impl Store {
    /// Records that Postgres takes writes and that a replica is running.
    pub async fn beat(&self) -> Result<()> {
        let query = sqlx::query(
            "UPDATE pulse SET beat_at = clock_timestamp(), steady_since = CASE
                 WHEN beat_at < clock_timestamp() - $1 THEN clock_timestamp() ELSE steady_since END",
        );
        bounded(query.bind(interval(OUTAGE)).execute(&self.pool)).await?;
        Ok(())
    }

    /// Entries whose lease has lapsed, or that have none and whose time for attempts is up. Just
    /// after an outage no lease counts as lapsed, since its holder may be alive and know the outcome.
    pub async fn abandoned_entries(&self, limit: i64) -> Result<Vec<Entry>> {
        let query = sqlx::query_as(select_entry!(
            "FROM approvals WHERE coalesce(lease_until, give_up_at) <= now()
             AND (lease_until IS NULL
                  OR (SELECT beat_at >= now() - $2 AND steady_since <= now() - $3 FROM pulse))
             ORDER BY coalesce(lease_until, give_up_at) LIMIT $1"
        ));
        let query = query
            .bind(limit)
            .bind(interval(OUTAGE))
            .bind(interval(GRACE));
        bounded(query.fetch_all(&self.pool)).await
    }
}
