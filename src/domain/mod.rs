//! The rules of the product, with no transport, database or clock in them.

pub mod access;
pub mod activity;
pub mod actor;
pub mod attempt;
pub mod audit;
pub mod body;
pub mod catalog;
pub mod entry;
pub mod error;
pub mod event;
pub mod event_data;
pub mod execution;
pub mod fingerprint;
pub mod glob;
pub mod ids;
pub mod key;
pub mod lifecycle;
pub mod network;
pub mod operator;
pub mod page;
pub mod password;
pub mod patch;
pub mod path_template;
pub mod policy;
pub mod public_url;
pub mod quorum;
pub mod review;
pub mod ruling;
pub mod schema;
pub mod sealing;
pub mod status;
pub mod summary;
#[cfg(test)]
mod testing;
pub mod text;
pub mod token;
pub mod webhook;
