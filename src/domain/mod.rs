//! The rules of the product, with no transport, database or clock in them.

pub mod body;
pub mod error;
pub mod glob;
pub mod network;
pub mod path_template;
pub mod policy;
pub mod schema;
pub mod summary;
#[cfg(test)]
mod testing;
