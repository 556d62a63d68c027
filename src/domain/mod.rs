//! The rules of the product, with no transport, database or clock in them.

pub mod access;
pub mod approvals;
pub mod audit;
pub mod body;
pub mod catalog;
pub mod cell;
pub mod error;
pub mod events;
pub mod execution;
pub mod glob;
pub mod headers;
pub mod ids;
pub mod network;
pub mod notify;
pub mod page;
pub mod policy;
pub mod public_url;
pub mod sealing;
#[cfg(test)]
mod testing;
pub mod text;
pub mod unseen;
