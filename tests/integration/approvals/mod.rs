//! Entries: submitting, deciding and reading them.

mod edits;
mod expiry;
mod input;
mod lifecycle;
mod listing;
mod quorum;
mod races;
mod reconciliation;
mod repeats;
mod resubmission;
mod withdrawal;
