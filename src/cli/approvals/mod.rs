//! Entries: submitting, deciding and reading them.

pub mod decisions;
pub mod entries;
pub mod entry_view;
pub mod many;
pub mod submit;
pub mod watch;
