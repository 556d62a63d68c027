//! Entries: submitting, deciding and reading them.

pub mod activity;
mod decision;
mod entry;
pub mod fingerprint;
mod lifecycle;
pub mod patch;
pub mod quorum;
mod refusals;
mod review;
mod status;
pub mod summary;

pub use self::{decision::*, entry::*, lifecycle::*, review::*, status::*};
