//! Sends a leased write to its MCP backend, as a call of a tool in its key's session.

use super::{Sender, Sending, lease_ran_short};
use crate::{
    domain::{
        catalog::ToolRoute,
        error::{Error, Result},
        execution::{LEASE, Outcome, Report},
    },
    outbound::mcp::Session,
    service::SessionState,
};

/// Enough to find one session lost, be beaten to opening the next, and use that.
const MAX_ROUNDS: usize = 3;

impl Sender for ToolRoute {
    async fn send(&self, sending: Sending<'_>) -> Report {
        for _ in 0..MAX_ROUNDS {
            match try_call(&self.name, sending).await {
                Ok(None) => {}
                Ok(Some(report)) | Err(report) => return report,
            }
        }
        Report::of(Outcome::NotRun, "The MCP server keeps losing its sessions.")
    }
}

/// `None` if the call has not run, and the key's session has changed.
async fn try_call(tool: &str, sending: Sending<'_>) -> Result<Option<Report>, Report> {
    let Sending {
        background,
        client,
        attempt,
        leased_at,
        trace,
    } = sending;
    let (backend, secret) = attempt.backend();
    let state = background
        .mcp_sessions
        .mcp_session_for(attempt)
        .await
        .map_err(unsent)?;
    let was_open = matches!(state, SessionState::Open(..));
    let (mut session, kept) = match state {
        SessionState::Broken => return Err(submitted_in_a_lost_session()),
        SessionState::Open(key, handle) => {
            (Session::resume(client, backend, secret, &handle), Some(key))
        }
        SessionState::None => {
            let opening = Session::open(client, backend, secret).await;
            let mut session = opening.map_err(failed_handshake)?;
            let mut kept = None;
            if let Some(handle) = session.handle() {
                kept = background
                    .mcp_sessions
                    .keep_mcp_session(attempt, &handle)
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
    if leased_at.elapsed() > LEASE / 2
        && background.attempts.renew_own_lease(attempt).await != Ok(true)
    {
        return Err(lease_ran_short());
    }
    let report = session
        .call(
            tool,
            &attempt.entry,
            &attempt.body,
            attempt.input_schema(),
            trace,
        )
        .await;
    if let Some(key) = kept
        && session.is_lost(&report).await
    {
        background
            .mcp_sessions
            .end_mcp_session(&key)
            .await
            .map_err(unsent)?;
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
