//! Follows how backends answer, so that a claim can leave a failing one's backlog alone.

use std::{collections::HashSet, sync::Mutex};

use super::Attempts;
use crate::{
    admission::TenantScope,
    domain::{
        approvals::Submission,
        error::Result,
        execution::{Report, backend_health::HealthSignal},
    },
    service::{Hint, Lane},
};

/// The backends that this replica knows to have failed lately. A good answer from any other has
/// nothing to put right, and so costs no statement.
#[derive(Default)]
pub struct FailingBackends(Mutex<HashSet<Lane>>);

impl FailingBackends {
    pub fn add(&self, lane: Lane) {
        self.0.lock().unwrap().insert(lane);
    }

    fn remove(&self, lane: &Lane) -> bool {
        self.0.lock().unwrap().remove(lane)
    }
}

impl Attempts {
    /// Call it before the attempt's lease ends, since that lets the next write through.
    pub async fn note_attempt(&self, write: &Submission, report: &Report) -> Result<()> {
        let lane = Lane::of(write);
        let Some(signal) = HealthSignal::of(report) else {
            return Ok(());
        };
        if signal.is_good() && !self.failing.remove(&lane) {
            return Ok(());
        }
        let store = self.store.execution(TenantScope::background(write.tenant));
        let change = store.note_attempt(&lane, write.id, &signal).await?;
        if !signal.is_good() {
            self.failing.add(lane.clone());
        }
        let (tenant, backend) = (lane.tenant, &write.backend);
        match (change.was_down, change.is_down) {
            (false, true) => {
                let cause = signal.failure;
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
