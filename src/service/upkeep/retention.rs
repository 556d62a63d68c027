//! The pass that deletes old entries, events and deliveries.

use super::Upkeep;
use crate::{
    admission::{BACKGROUND, TenantScope},
    domain::error::Result,
};

const BATCH_ROWS: i32 = 500;

impl Upkeep {
    /// One batch for each tenant, so that no backlog holds up another's. Returns whether more is left.
    pub async fn prune(&self) -> Result<bool> {
        let retention = self.retention;
        let store = self.store.all_tenants(BACKGROUND);
        let mut more = store.prune_deliveries(retention, BATCH_ROWS).await? == BATCH_ROWS as u64;
        for tenant in store.tenants_with_old_events(retention).await? {
            more |= self
                .store
                .upkeep(TenantScope::background(tenant))
                .prune_history(retention, BATCH_ROWS)
                .await?
                == BATCH_ROWS;
        }
        Ok(more)
    }
}
