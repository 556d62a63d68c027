//! Leases, attempts and their outcomes.

pub mod attempts;
pub mod backend_health;
pub mod handover;
pub mod mcp_sessions;
pub mod workers;

use std::{sync::Arc, time::Duration};

use tokio_util::sync::CancellationToken;

use self::{backend_health::FailingBackends, handover::Handovers};
use super::{
    access::authentication::Authenticator, approvals::Entries, lines::Lines,
    settings::SettingsCache,
};
use crate::{
    admission::Seats,
    outbound,
    store::{Lane, Store},
};

/// Takes no permit: an approval is all the authority that an attempt has or needs.
pub struct Attempts {
    pub(super) store: Arc<Store>,
    pub(super) settings: Arc<SettingsCache>,
    pub(super) handovers: Arc<Handovers>,
    pub(super) failing: FailingBackends,
}

/// Takes no permit, since it only serves attempts.
pub struct McpSessions {
    pub(super) store: Arc<Store>,
    pub(super) settings: Arc<SettingsCache>,
    pub(super) outbound: outbound::Client,
    pub(super) retention: Duration,
}

/// Attempts that run in the user's own process.
pub struct Workers {
    pub(super) store: Arc<Store>,
    pub(super) settings: Arc<SettingsCache>,
    pub(super) authenticator: Arc<Authenticator>,
    pub(super) seats: Arc<Seats>,
    pub(super) entries: Entries,
    pub(super) attempts: Arc<Attempts>,
    /// By the lane and the actions that they ask for.
    pub(super) waiting: Lines<(Lane, Vec<String>)>,
    pub(super) stopping: CancellationToken,
}
