//! Webhooks and their outbox.

pub mod deliveries;
pub mod outbox;
pub mod webhooks;

use super::db::statements::Db;
use crate::domain::ids::TenantId;

#[derive(Clone, Copy)]
pub struct NotifyStore<'a> {
    pub(super) db: Db<'a>,
    pub(super) tenant: TenantId,
}
