//! The server as a process: its limits, and how it fares when Postgres fails.

mod costly_work;
mod failover;
mod limits;
mod outages;
mod process;
mod secret_files;
mod stalls;
