//! The audit trail.

pub mod intake;
pub mod trail;
pub mod unchained;

use self::unchained::UnchainedEvents;
use super::db::statements::Db;
use crate::domain::ids::TenantId;

#[derive(Clone, Copy)]
pub struct AuditStore<'a> {
    pub(super) db: Db<'a>,
    pub(super) tenant: TenantId,
    pub(super) unchained: &'a UnchainedEvents,
}
