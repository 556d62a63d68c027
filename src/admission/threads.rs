//! Threads for costly work. On the runtime's own it would hold up leases and health checks.

use std::{sync::Arc, time::Duration};

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::{Allowance, Turns, turns::Turn};
use crate::domain::error::{Error, Result};

/// A few threads, of which each party has only some, so that a flood holds up only its own.
pub struct Threads {
    free: Arc<Semaphore>,
    lines: Turns,
}

pub struct Thread {
    _turn: Turn,
    _permit: OwnedSemaphorePermit,
}

impl Threads {
    pub fn new(in_all: usize, for_each_party: usize) -> Self {
        Self {
            free: Arc::new(Semaphore::new(in_all)),
            lines: Turns::new(for_each_party),
        }
    }

    /// `None` if the party's line is `longest` already, or no thread comes free in time.
    pub async fn take(
        &self,
        allowance: &Allowance,
        longest: usize,
        patience: Duration,
    ) -> Option<Thread> {
        let thread = async {
            Some(Thread {
                _turn: self
                    .lines
                    .take(allowance.party(), longest, patience)
                    .await?,
                _permit: self.free.clone().acquire_owned().await.ok()?,
            })
        };
        tokio::time::timeout(patience, thread).await.ok()?
    }
}

impl Thread {
    /// The thread is given back when the work ends, even if the caller has gone by then.
    pub async fn run<T: Send + 'static>(
        self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T> {
        off_runtime(move || {
            let _thread = self;
            work()
        })
        .await
    }
}

/// For costly work that must not stand in a line, and of which little can be under way at once.
pub async fn off_runtime<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(work)
        .await
        .map_err(Error::internal)
}
