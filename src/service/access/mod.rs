//! Tenants, keys, operators, sessions and permissions.

mod account;
pub mod authentication;
pub mod caller;
pub mod forms;
pub mod keys;
pub mod master_keys;
pub mod operators;
pub mod revocations;
pub mod sign_in;
pub mod tenants;

use std::sync::Arc;

use self::sign_in::Passwords;
use super::settings::SettingsCache;
use crate::store::Store;

pub struct Access {
    pub(super) store: Arc<Store>,
    pub(super) settings: Arc<SettingsCache>,
    pub(super) passwords: Arc<Passwords>,
}
