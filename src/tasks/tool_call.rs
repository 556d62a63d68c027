//! Sends a leased write to its MCP backend, as a call of a tool in its key's session.

use tokio::time::Instant;

use super::replay::lease_ran_short;
use crate::{
    domain::{
        error::Error,
        execution::{LEASE, Outcome, Report},
    },
    outbound::{self, mcp::Session},
    service::{Continuity, Job, Service},
    trace::TraceParent,
};

/// Enough to find one session lost, be beaten to opening the next, and use that.
const MAX_ROUNDS: usize = 3;

pub async fn call_tool(
    service: &Service,
    client: &outbound::Client,
    job: &Job,
    leased_at: Instant,
    trace: Option<TraceParent>,
) -> Report {
    for _ in 0..MAX_ROUNDS {
        match try_call(service, client, job, leased_at, trace).await {
            Ok(None) => {}
            Ok(Some(report)) | Err(report) => return report,
        }
    }
    Report::of(Outcome::NotRun, "The MCP server keeps losing its sessions.")
}

/// `None` if the call has not run, and the key's session has changed.
async fn try_call(
    service: &Service,
    client: &outbound::Client,
    job: &Job,
    leased_at: Instant,
    trace: Option<TraceParent>,
) -> Result<Option<Report>, Report> {
    let (backend, secret) = job.backend();
    let continuity = service.mcp_session_for(job).await.map_err(unsent)?;
    let was_open = matches!(continuity, Continuity::Open(..));
    let (mut session, kept) = match continuity {
        Continuity::Broken => return Err(submitted_in_a_lost_session()),
        Continuity::Open(key, ticket) => {
            (Session::resume(client, backend, secret, &ticket), Some(key))
        }
        Continuity::None => {
            let opening = Session::open(client, backend, secret).await;
            let mut session = opening.map_err(failed_handshake)?;
            let mut kept = None;
            if let Some(ticket) = session.ticket() {
                kept = service
                    .keep_mcp_session(job, &ticket)
                    .await
                    .map_err(unsent)?;
                if kept.is_none() {
                    return Ok(None);
                }
                session.is_kept = true;
            }
            (session, kept)
        }
    };
    if leased_at.elapsed() > LEASE / 2 && service.renew_lease(&job.entry).await != Ok(true) {
        return Err(lease_ran_short());
    }
    let report = session
        .call(&job.entry, &job.body, job.input_schema(), trace)
        .await;
    if let Some(key) = kept
        && session.is_lost(&report).await
    {
        service.end_mcp_session(&key).await.map_err(unsent)?;
        // A server that disowns a session which it has just opened would do so again.
        return Ok((!was_open).then_some(report));
    }
    Ok(Some(report))
}

/// Whatever became of the handshake, the call itself has not left.
fn failed_handshake(report: Report) -> Report {
    match report.outcome.may_have_run() {
        true => Report {
            outcome: Outcome::NotRun,
            result_incomplete: false,
            ..report
        },
        false => report,
    }
}

fn unsent(error: Error) -> Report {
    Report::of(Outcome::NotRun, &error.message)
}

fn submitted_in_a_lost_session() -> Report {
    Report::of(
        Outcome::Refused,
        "The session with the MCP server that this call was submitted in is lost, with whatever \
         earlier calls had set up, so the call was not sent to a new one. Repeat those calls, then \
         this one. If no call depends on another, an owner can mark the backend stateless.",
    )
}
