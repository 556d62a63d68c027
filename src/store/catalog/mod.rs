//! Backends and actions.

mod actions;
pub mod backends;
pub mod imports;

use super::db::statements::Db;

#[derive(Clone, Copy)]
pub struct CatalogStore<'a> {
    pub(super) db: Db<'a>,
}
