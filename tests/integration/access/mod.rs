//! Tenants, keys, operators, sessions and permissions.

mod keys;
mod operators;
pub mod permission_table;
mod permissions;
mod privacy;
