//! Backends and actions.

mod actions;
pub mod backends;
pub mod imports;

use super::db::statements::Db;
use crate::domain::ids::TenantId;

#[derive(Clone, Copy)]
pub struct CatalogStore<'a> {
    pub(super) db: Db<'a>,
    pub(super) tenant: TenantId,
}
