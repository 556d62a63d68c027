//! Webhooks and their outbox.

mod delivery;
mod formats;
mod headers;
mod settings;
mod slack;
