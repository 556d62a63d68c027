//! Tenants, keys, operators, sessions and permissions.

pub mod credentials;
pub mod data_keys;
pub mod forms;
pub mod keys;
pub mod operators;
pub mod tenants;
pub mod throttles;

use super::db::{hints::Hints, statements::Db};
use crate::domain::ids::TenantId;

#[derive(Clone, Copy)]
pub struct AccessStore<'a> {
    pub(super) db: Db<'a>,
    pub(super) tenant: TenantId,
    pub(super) hints: &'a Hints,
}
