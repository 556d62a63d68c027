//! The test app: a real server on a fresh database, its callers, and a backend that records.

mod app;
mod client;
mod database;
mod mock_backend;
mod mock_mcp;
mod postgres;
mod refusal;
mod relay;
mod requests;
mod rest;
mod rpc;
mod server;
mod tools;
mod waiting;
mod watch;
mod webhooks;

pub use std::time::Duration;

pub use futures_util::future::join_all;
pub use holdgate::proto::*;
pub use serde_json::json;

pub use self::{
    app::{App, OWNER_EMAIL, PASSWORD},
    client::Client,
    database::Database,
    mock_backend::{Call, Gate, MockBackend, Reply},
    mock_mcp::{MockMcp, ToolAnswer},
    postgres::{Outage, Postgres},
    refusal::{assert_refusal, reason_of},
    relay::Relay,
    requests::*,
    rest::{Answer, Rest},
    rpc::Rpc,
    server::{MASTER_KEY, Server, Settings},
    tools::{installed, run_to_success},
    waiting::{eventually, in_time, promptly},
    watch::{Watch, types_of},
    webhooks::*,
};
