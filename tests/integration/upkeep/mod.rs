//! Retention, erasure and restores.

mod maintenance;
mod retention;
mod upgrades;
