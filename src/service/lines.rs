//! Lets those who wait for the same thing go one at a time, in the order in which they came.

use std::{
    collections::HashMap,
    hash::Hash,
    sync::{Arc, Mutex, Weak},
};

use tokio::sync::{Mutex as Line, OwnedMutexGuard};

pub struct Lines<K>(Mutex<HashMap<K, Weak<Line<()>>>>);

impl<K> Default for Lines<K> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash> Lines<K> {
    /// Resolves at the head of the line. The next one's turn comes when the guard is dropped.
    pub fn join(&self, key: K) -> impl Future<Output = OwnedMutexGuard<()>> + use<K> {
        let mut lines = self.0.lock().unwrap();
        let line = lines.get(&key).and_then(Weak::upgrade).unwrap_or_else(|| {
            let line = Arc::default();
            // Only when it would otherwise grow, so that sweeping costs little for each line.
            if lines.len() == lines.capacity() {
                lines.retain(|_, line| line.strong_count() > 0);
            }
            lines.insert(key, Arc::downgrade(&line));
            line
        });
        line.lock_owned()
    }
}
