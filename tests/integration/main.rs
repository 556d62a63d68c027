//! The real server against real Postgres, as its users meet it. Each test has its own database.

mod access;
mod approvals;
mod audit;
mod catalog;
mod cli;
mod dashboard;
mod dev;
mod events;
mod execution;
mod faults;
mod mcp;
mod monitoring;
mod notify;
mod overload;
mod policy;
#[cfg(feature = "postgres-tools")]
mod postgres_tools;
mod readme;
mod rest;
mod serving;
mod structure;
mod support;
mod tls;
mod upkeep;
