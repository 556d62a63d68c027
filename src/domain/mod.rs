//! The rules of the product, with no transport, database or clock in them.

pub mod error;
pub mod network;
