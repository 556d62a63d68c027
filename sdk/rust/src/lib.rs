//! The client for Holdgate, the approval queue for AI agents.
//!
//! A [`Client`] submits writes, decides on them and follows them. A [`Worker`] carries approved
//! writes out. Both need a Tokio runtime. The README has examples.

mod channel;
mod client;
mod config;
mod error;
mod finite;
mod outcome;
mod retry;
mod review;
mod submission;
mod watch;
mod worker;

/// The messages and clients generated from the API. Give a client [`Client::channel`].
#[allow(missing_docs, clippy::all, rustdoc::all)]
pub mod proto {
    include!("generated/holdgate.v1.rs");
}

pub use channel::Channel;
pub use client::Client;
pub use config::ClientBuilder;
pub use error::{Error, ErrorKind};
pub use review::Ruling;
pub use submission::Submission;
pub use watch::{Watch, WatchOptions, WatchedEvent};
pub use worker::{HandlerError, Task, Worker};
