//! Webhooks and their outbox.

pub mod deliveries;
pub mod webhooks;
