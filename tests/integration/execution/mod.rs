//! Leases, attempts and their outcomes.

mod backend_health;
mod caller_backend;
mod leases;
mod outcomes;
mod sending;
mod worker_backend;
