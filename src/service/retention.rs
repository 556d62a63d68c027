//! The pass that deletes old entries, events and deliveries.

use super::Service;
use crate::domain::error::Result;

const BATCH_ROWS: i32 = 500;

impl Service {
    /// One batch for each tenant, so that no backlog holds up another's. Returns whether more is left.
    pub async fn prune(&self) -> Result<bool> {
        let retention = self.config.retention;
        let mut more =
            self.store.prune_deliveries(retention, BATCH_ROWS).await? == BATCH_ROWS as u64;
        for tenant in self.store.tenants_with_old_events(retention).await? {
            more |= self
                .store
                .prune_history(tenant, retention, BATCH_ROWS)
                .await?
                == BATCH_ROWS;
        }
        Ok(more)
    }

    pub fn retention(&self) -> std::time::Duration {
        self.config.retention
    }
}
