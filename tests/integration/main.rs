//! The real server against real Postgres, as its users meet it. Each test has its own database.

mod caller_backend;
mod catalog;
mod dev;
mod events;
mod execution;
mod expiry;
mod input;
mod keys;
mod leases;
mod lifecycle;
mod limits;
mod listing;
mod operators;
mod permission_table;
mod permissions;
mod policy_changes;
mod policy_rules;
mod privacy;
mod races;
mod replay;
mod serving;
mod support;
mod webhook_delivery;
mod webhook_formats;
mod webhook_settings;
mod worker_backend;
