//! Holdgate is an application. What is public here exists for its binary and its tests.

mod admission;
mod cli;
mod dashboard;
mod dev;
mod domain;
mod grpc;
mod mcp;
mod outbound;
#[doc(hidden)]
pub mod proto;
mod rest;
mod server;
mod service;
mod store;
mod supervision;
mod tasks;
mod trace;
mod view;

pub use cli::run;
#[doc(hidden)]
pub use dev::postgres::Cluster;
