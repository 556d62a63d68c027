//! Policies, their versions and their budgets.

pub mod budgets;
pub mod versions;

use super::db::{hints::Hints, statements::Db};
use crate::domain::ids::TenantId;

#[derive(Clone, Copy)]
pub struct PolicyStore<'a> {
    pub(super) db: Db<'a>,
    pub(super) tenant: TenantId,
    pub(super) hints: &'a Hints,
}
