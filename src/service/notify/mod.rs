//! Webhooks and their outbox.

pub mod deliveries;
pub mod outbox;
pub mod webhooks;

use std::sync::Arc;

use tokio_util::sync::CancellationToken;

use super::settings::SettingsCache;
use crate::{
    domain::{network::AllowedNetworks, public_url::PublicUrl},
    store::Store,
};

/// Manages endpoints and their deliveries.
pub struct Webhooks {
    pub(super) store: Arc<Store>,
    pub(super) settings: Arc<SettingsCache>,
    pub(super) networks: AllowedNetworks,
    pub(super) stopping: CancellationToken,
}

/// Takes no permit, since it sends only what a webhook was set up to be sent.
pub struct Outbox {
    pub(super) store: Arc<Store>,
    pub(super) settings: Arc<SettingsCache>,
    pub(super) public_url: Option<PublicUrl>,
}
