//! Sends a leased write to its MCP backend, as a call of a tool.

use tokio::time::Instant;

use super::replay::lease_ran_short;
use crate::{
    domain::execution::{LEASE, Outcome, Report},
    outbound::{self, mcp},
    service::{Job, Service},
    trace::TraceParent,
};

pub async fn call_tool(
    service: &Service,
    client: &outbound::Client,
    job: &Job,
    leased_at: Instant,
    trace: Option<TraceParent>,
) -> Report {
    let (backend, signing_secret) = job.backend();
    let mut session = match mcp::Session::open(client, backend, signing_secret).await {
        Ok(session) => session,
        // Whatever became of the handshake, the call itself has not left.
        Err(report) if report.outcome.may_have_run() => {
            return Report {
                outcome: Outcome::NotRun,
                ..report
            };
        }
        Err(report) => return report,
    };
    if leased_at.elapsed() > LEASE / 2 && service.renew_lease(&job.entry).await != Ok(true) {
        return lease_ran_short();
    }
    session
        .call(&job.entry.submission, &job.body, job.input_schema(), trace)
        .await
}
