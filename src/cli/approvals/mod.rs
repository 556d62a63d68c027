//! Entries: submitting, deciding and reading them.

pub mod decisions;
pub mod entries;
pub mod many;
pub mod printing;
pub mod submit;
pub mod watch;
