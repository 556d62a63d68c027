//! Decides which checks of a write need a thread of their own, and runs them there.

use std::{thread::available_parallelism, time::Duration};

use super::{Caller, settings::TenantSettings};
use crate::{
    admission::{Limit, Thread, Threads},
    domain::error::Result,
};

/// A body of this size is read in less time than it takes to hand it to another thread and back.
pub const CHEAP_BODY_BYTES: usize = 4 << 10;
const LONGEST_LINE: usize = 2048;
const LONGEST_WAIT: Duration = Duration::from_secs(30);

pub struct CheckingThreads(Threads);

impl Default for CheckingThreads {
    fn default() -> Self {
        let cores = available_parallelism().map_or(1, usize::from);
        Self(Threads::new(2 * cores, cores.div_ceil(2)))
    }
}

impl TenantSettings {
    /// A schema or a condition may use up its whole budget on a small body.
    pub fn is_costly_to_check(&self, action: &str, body_bytes: usize) -> bool {
        let listed = self.actions.get(action);
        listed.is_some_and(|listed| !listed.action.input_schema.is_empty())
            || self.is_costly_to_judge(action, body_bytes)
    }

    pub fn is_costly_to_judge(&self, action: &str, body_bytes: usize) -> bool {
        body_bytes > CHEAP_BODY_BYTES || self.policy.has_own_conditions(action)
    }
}

impl CheckingThreads {
    pub async fn thread(&self, caller: &Caller) -> Result<Thread> {
        let thread = Box::pin(self.0.take(&caller.allowance, LONGEST_LINE, LONGEST_WAIT)).await;
        thread.ok_or_else(|| Limit::Checks.overloaded("too many writes are waiting to be checked"))
    }

    /// Runs `work` here unless it is costly.
    pub async fn check<T: Send + 'static>(
        &self,
        caller: &Caller,
        is_costly: bool,
        work: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<T> {
        match is_costly {
            true => self.thread(caller).await?.run(work).await?,
            false => work(),
        }
    }
}
