//! The ways out: one module for each kind of backend that Holdgate calls itself.

mod http;
mod mcp;

use tokio::time::Instant;

use crate::{
    domain::{
        catalog::Route,
        execution::{Outcome, Report},
    },
    outbound,
    service::{Attempt, Background},
    trace::TraceParent,
};

/// All that one attempt has to go on.
#[derive(Clone, Copy)]
pub struct Sending<'a> {
    pub background: &'a Background,
    pub client: &'a outbound::Client,
    pub attempt: &'a Attempt,
    /// No later than the start of its lease.
    pub leased_at: Instant,
    pub trace: Option<TraceParent>,
}

trait Sender {
    /// Sends the write at most once, and says what is known of it afterwards.
    async fn send(&self, sending: Sending<'_>) -> Report;
}

pub async fn send(sending: Sending<'_>) -> Report {
    match &sending.attempt.entry.submission.route {
        Route::Http(http) => http.send(sending).await,
        Route::McpTool(tool) => Box::pin(tool.send(sending)).await,
        Route::Worker | Route::Caller => {
            Report::of(Outcome::GivenUp, "Only a key can claim this write.")
        }
    }
}

pub fn lease_ran_short() -> Report {
    Report::of(
        Outcome::NotRun,
        "The lease ran short before the call was sent.",
    )
}
