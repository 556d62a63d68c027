//! Retention, erasure and restores.

pub mod backlog;
pub mod restore;
pub mod retention;

use super::db::statements::Db;
use crate::domain::ids::TenantId;

#[derive(Clone, Copy)]
pub struct UpkeepStore<'a> {
    pub(super) db: Db<'a>,
    pub(super) tenant: TenantId,
}
