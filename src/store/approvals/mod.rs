//! Entries: submitting, deciding and reading them.

pub mod circumstances;
pub mod entries;
pub mod filters;
pub mod overview;
pub mod pending;
pub mod repeats;
pub mod row;
pub mod writes;

use self::{pending::PendingReads, writes::Writes};
use super::db::{batcher::Batcher, statements::Db};
use crate::domain::ids::TenantId;

#[derive(Clone, Copy)]
pub struct EntryStore<'a> {
    pub(super) db: Db<'a>,
    pub(super) tenant: TenantId,
    pub(super) writer: &'a Batcher<Writes>,
    pub(super) pending_reads: &'a Batcher<PendingReads>,
}
