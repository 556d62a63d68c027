//! Tells a lease whose holder has gone from one that could not be renewed.
//!
//! Every replica writes the pulse's one row each second. A gap shows that Postgres took no writes.
//! But that row can be written where an entry cannot, as on a full disk or beside a locked table, so
//! a replica that has trouble with leases says so in its next beat. Leases lapse only while the pulse
//! has been steady: without a gap, and without such a report.

use std::{
    pin::pin,
    sync::{
        Mutex,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    time::{Duration, Instant},
};

use sqlx::{Executor, query};
use tokio::time::{sleep, timeout};

use crate::{
    admission::BACKGROUND,
    domain::{
        approvals::Entry,
        error::{Error, Result},
    },
    store::{
        AllTenants, Database,
        approvals::row::{readable, select_entries},
        db::{columns::interval, pool::Pool},
    },
};

const BEAT_INTERVAL: Duration = Duration::from_secs(1);
/// A gap this long between two beats of the pulse is an outage. A lease outlasts a shorter one.
const OUTAGE: Duration = Duration::from_secs(5);
/// How long after an outage the holder of a lease has to reconnect and renew it.
const GRACE: Duration = Duration::from_secs(10);
/// Shorter than the holder of a lease waits for a renewal, so that one which it gives up counts.
const SLOW: Duration = Duration::from_secs(2);

pub struct Pulse {
    /// Its own, since statements that hang can take every connection of the others.
    pool: Pool,
    unreported_trouble: AtomicBool,
    last_beat: Mutex<Instant>,
}

impl Pulse {
    pub fn new(database: &Database) -> Self {
        Self {
            pool: Pool::new(database, 1),
            unreported_trouble: AtomicBool::new(false),
            last_beat: Mutex::new(Instant::now()),
        }
    }

    /// Whether this replica's own beats commit.
    pub fn is_beating(&self) -> bool {
        self.last_beat.lock().unwrap().elapsed() < OUTAGE
    }

    /// Runs a statement whose failure or slowness means that a living holder may lose its lease.
    pub async fn watching<T>(
        &self,
        statement: impl Future<Output = sqlx::Result<T>>,
    ) -> sqlx::Result<T> {
        let mut statement = pin!(statement);
        loop {
            let ended = timeout(SLOW, &mut statement).await;
            if !matches!(ended, Ok(Ok(_))) {
                self.unreported_trouble.store(true, Relaxed);
            }
            if let Ok(result) = ended {
                return result;
            }
        }
    }

    /// For a replica only: `after-restore` takes a beat as the sign that one is running.
    pub async fn keep_beating(&self) {
        loop {
            sleep(BEAT_INTERVAL).await;
            self.beat().await;
        }
    }

    pub async fn beat(&self) {
        let trouble = self.unreported_trouble.swap(false, Relaxed);
        let query = query!(
            "UPDATE pulse SET beat_at = clock_timestamp(), steady_since = CASE
             WHEN $2 OR beat_at < clock_timestamp() - $1::interval THEN clock_timestamp() ELSE steady_since END",
            interval(OUTAGE), trouble
        );
        let beaten = query.execute(self.pool.on(BACKGROUND)).await;
        if beaten.map_err(Error::from).is_ok() {
            *self.last_beat.lock().unwrap() = Instant::now();
        } else {
            self.unreported_trouble.fetch_or(trouble, Relaxed);
        }
    }
}

impl AllTenants<'_> {
    /// Entries whose lease has lapsed, or that have none and whose time for attempts is up. Until the
    /// pulse is steady no lease counts as lapsed, since its holder may be alive and know the outcome.
    pub async fn abandoned_entries(self, limit: i64) -> Result<Vec<Entry>> {
        let query = select_entries!(
            "FROM approvals WHERE coalesce(lease_until, give_up_at) <= now()
             AND (lease_until IS NULL
                  OR (SELECT beat_at >= now() - $2::interval AND steady_since <= now() - $3::interval FROM pulse))
             ORDER BY coalesce(lease_until, give_up_at) LIMIT $1",
            limit, interval(OUTAGE), interval(GRACE)
        );
        // Where entries cannot be read, a worker's heartbeat fails before it comes to renewing.
        let rows = self.pulse.watching(self.db.fetch_all(query)).await?;
        Ok(readable(rows))
    }
}
