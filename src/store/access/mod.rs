//! Tenants, keys, operators, sessions and permissions.

pub mod credentials;
pub mod data_keys;
pub mod forms;
pub mod keys;
pub mod operators;
pub mod tenants;
pub mod throttles;

use self::credentials::LapseChecks;
use super::db::{batcher::Batcher, hints::Hints, statements::Db};

#[derive(Clone, Copy)]
pub struct AccessStore<'a> {
    pub(super) db: Db<'a>,
    pub(super) lapse_checks: &'a Batcher<LapseChecks>,
    pub(super) hints: &'a Hints,
}
