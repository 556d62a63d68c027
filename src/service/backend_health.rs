//! Follows how backends answer, so that a claim can leave a failing one's backlog alone.

use std::{collections::HashSet, sync::Mutex};

use super::{Hint, Lane, Service};
use crate::domain::{
    access::{Permit, can},
    backend_health::{Healths, Sign},
    entry::Submission,
    error::Result,
    execution::Report,
};

/// The backends that this replica knows to have failed lately. A good answer from any other has
/// nothing to put right, and so costs no statement.
#[derive(Default)]
pub struct Troubled(Mutex<HashSet<Lane>>);

impl Troubled {
    pub fn add(&self, lane: Lane) {
        self.0.lock().unwrap().insert(lane);
    }

    fn remove(&self, lane: &Lane) -> bool {
        self.0.lock().unwrap().remove(lane)
    }
}

impl Service {
    pub async fn backend_health(&self, caller: &Permit<can::ReadSettings>) -> Result<Healths> {
        self.store.backend_health(caller.tenant).await
    }

    /// Call it before the attempt's lease ends, since that lets the next write through.
    pub async fn note_attempt(&self, write: &Submission, report: &Report) -> Result<()> {
        let lane = Lane::of(write);
        let Some(sign) = Sign::of(report) else {
            return Ok(());
        };
        if sign.is_good() && !self.troubled.remove(&lane) {
            return Ok(());
        }
        let change = Box::pin(self.store.note_attempt(&lane, write.id, &sign)).await?;
        if !sign.is_good() {
            self.troubled.add(lane.clone());
        }
        let (tenant, backend) = (lane.tenant, &write.route.backend);
        match (change.was_down, change.is_down) {
            (false, true) => {
                let cause = sign.failure;
                tracing::warn!(%tenant, backend, cause, "a backend is down, and gets one write at a time");
            }
            (true, false) => {
                tracing::info!(%tenant, backend, "a backend answers again");
                self.store.announce(Hint::Work(lane));
            }
            _ => {}
        }
        Ok(())
    }
}
