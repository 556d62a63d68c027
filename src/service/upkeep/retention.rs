//! The pass that deletes old entries, events and deliveries.

use super::Upkeep;
use crate::{admission::BACKGROUND, domain::error::Result};

const BATCH_ROWS: i32 = 500;

impl Upkeep {
    /// One batch for each tenant, so that no backlog holds up another's. Returns whether more is left.
    pub async fn prune(&self) -> Result<bool> {
        let retention = self.retention;
        let mut more = self
            .store
            .upkeep(BACKGROUND)
            .prune_deliveries(retention, BATCH_ROWS)
            .await?
            == BATCH_ROWS as u64;
        for tenant in self
            .store
            .upkeep(BACKGROUND)
            .tenants_with_old_events(retention)
            .await?
        {
            more |= self
                .store
                .upkeep(BACKGROUND)
                .prune_history(tenant, retention, BATCH_ROWS)
                .await?
                == BATCH_ROWS;
        }
        Ok(more)
    }
}
