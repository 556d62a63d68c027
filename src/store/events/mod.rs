//! The log of events, and the feed that follows it.

pub mod feed;
pub mod log;

use std::sync::Arc;

use self::feed::Feed;
use super::db::{hints::Hints, statements::Db};
use crate::domain::ids::TenantId;

#[derive(Clone, Copy)]
pub struct EventStore<'a> {
    pub(super) db: Db<'a>,
    pub(super) tenant: TenantId,
    pub(super) feed: &'a Arc<Feed>,
    pub(super) hints: &'a Hints,
}
