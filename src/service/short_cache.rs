//! Remembers what the database said for a moment.

use std::{
    hash::Hash,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    time::Duration,
};

use moka::future::Cache;

use crate::domain::error::Result;

/// Short enough that a change holds on every replica within 2 s even if no hint arrives.
const LIFETIME: Duration = Duration::from_secs(1);
const CAPACITY: u64 = 100_000;

pub struct ShortCache<K, V> {
    /// Part of each key, so that a read that began before `forget` cannot answer one after it.
    generation: AtomicU64,
    values: Cache<(u64, K), V>,
}

impl<K, V> Default for ShortCache<K, V>
where
    K: Hash + Eq + Send + Sync + 'static,
    V: Clone + Send + Sync + 'static,
{
    fn default() -> Self {
        Self {
            generation: AtomicU64::new(0),
            values: Cache::builder()
                .max_capacity(CAPACITY)
                .time_to_live(LIFETIME)
                .build(),
        }
    }
}

impl<K, V> ShortCache<K, V>
where
    K: Hash + Eq + Send + Sync + 'static,
    V: Clone + Send + Sync + 'static,
{
    /// Concurrent callers share one read, so it must take from no one caller's allowance.
    /// An error is not remembered.
    pub async fn get<F>(&self, key: K, read: impl FnOnce() -> F) -> Result<V>
    where
        F: Future<Output = Result<V>>,
    {
        let key = (self.generation.load(Ordering::Acquire), key);
        if let Some(value) = self.values.get(&key).await {
            return Ok(value);
        }
        // Boxed, or every caller's future would carry the size of this rare path.
        Box::pin(self.values.try_get_with(key, read()))
            .await
            .map_err(Arc::unwrap_or_clone)
    }

    pub fn forget(&self) {
        self.generation.fetch_add(1, Ordering::AcqRel);
    }
}
