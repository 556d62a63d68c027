//! Tenants, keys, operators, sessions and permissions.

pub mod keys;
pub mod login;
pub mod operators;
pub mod sessions;
