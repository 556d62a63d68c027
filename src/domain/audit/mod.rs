//! The audit trail: records that each hold the hash of the one before, under signed checkpoints.

pub mod block;
pub mod chain;
mod course;
pub mod keys;
pub mod record;
pub mod spreadsheet;
#[cfg(test)]
mod tests;
pub mod verify;
