//! Backends and actions.

pub mod actions;
pub mod backends;
pub mod imports;
pub mod openapi;
