//! Leases, attempts and their outcomes.

pub mod backend_health;
pub mod leases;
pub mod mcp_sessions;
pub mod pulse;

use self::pulse::Pulse;
use super::db::statements::Db;
use crate::domain::ids::TenantId;

#[derive(Clone, Copy)]
pub struct ExecutionStore<'a> {
    pub(super) db: Db<'a>,
    pub(super) tenant: TenantId,
    pub(super) pulse: &'a Pulse,
}
