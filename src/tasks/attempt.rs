//! One attempt: send a leased write to its HTTP or MCP backend, and record what happened.

use std::time::Duration;

use opentelemetry::trace::SpanKind;
use tokio::time::{Instant, sleep, timeout};

use super::senders::{self, Sending, lease_ran_short};
use crate::{
    domain::{
        approvals::Entry,
        execution::{LEASE, Outcome, Report},
    },
    outbound,
    service::{Attempt, Background},
    trace::{Correlation, Span, TraceParent},
};

/// Often enough that a few failed renewals in a row lose nothing.
const RENEW_INTERVAL: Duration = Duration::from_secs(3);
const RENEW_RETRY_DELAY: Duration = Duration::from_millis(500);
const RECORD_RETRY_DELAY: Duration = Duration::from_millis(250);
const SHUTDOWN_PATIENCE: Duration = Duration::from_secs(30);

pub async fn carry_out(
    background: &Background,
    client: &outbound::Client,
    attempt: Attempt,
    leased_at: Instant,
) {
    let stored = attempt.entry.submission.notes.traceparent.as_deref();
    let parent = stored.and_then(TraceParent::parse);
    let work = async {
        let report = if leased_at.elapsed() > LEASE / 2 {
            // This process was stalled. The entry may be somebody else's by the time a call lands.
            lease_ran_short()
        } else {
            send_traced(background, client, &attempt, leased_at, parent).await
        };
        // Tried once only: the outcome matters more, and the next attempt will say the same.
        let _ = background
            .attempts
            .note_attempt(&attempt.entry.submission, &report)
            .await;
        record(background, &attempt.entry, &report).await;
    };
    let renewals = async {
        loop {
            sleep(RENEW_INTERVAL).await;
            // One that hangs on a silent connection must not use up the lease.
            while !matches!(
                timeout(
                    RENEW_INTERVAL,
                    background.attempts.renew_own_lease(&attempt)
                )
                .await,
                Ok(Ok(_))
            ) {
                sleep(RENEW_RETRY_DELAY).await;
            }
        }
    };
    let correlation = Correlation {
        request_id: None,
        traceparent: parent,
    };
    tokio::select! {
        () = correlation.run(work) => {}
        () = renewals => {}
    }
}

async fn send_traced(
    background: &Background,
    client: &outbound::Client,
    attempt: &Attempt,
    leased_at: Instant,
    parent: Option<TraceParent>,
) -> Report {
    let (write, started) = (&attempt.entry.submission, Instant::now());
    let mut span = Span::start("replay", SpanKind::Client, parent);
    let sending = Sending {
        background,
        client,
        attempt,
        leased_at,
        trace: span.traceparent,
    };
    let report = senders::send(sending).await;
    metrics::histogram!("holdgate_replay_seconds").record(started.elapsed());
    span.set("holdgate.approval_id", || write.id.to_string());
    span.set("holdgate.action", || write.action.clone());
    span.set("holdgate.backend", || write.backend.clone());
    span.set("holdgate.attempt", || i64::from(attempt.entry.attempts));
    span.set("holdgate.outcome", || format!("{:?}", report.outcome));
    if let Some(status) = report.http_status {
        span.set("http.response.status_code", || i64::from(status));
    }
    if report.outcome != Outcome::Ran {
        span.fail();
    }
    report
}

/// Resolves once a shutdown has waited long enough for the database to come back.
pub async fn out_of_patience(background: &Background) {
    background.stopping.cancelled().await;
    sleep(SHUTDOWN_PATIENCE).await;
}

/// Keeps trying while the database is away, since only this process knows the outcome.
async fn record(background: &Background, entry: &Entry, report: &Report) {
    let tries = async {
        loop {
            match background.attempts.end_own_attempt(entry, report).await {
                Ok(status) => return status.is_some(),
                Err(_) => sleep(RECORD_RETRY_DELAY).await,
            }
        }
    };
    let recorded = tokio::select! {
        recorded = tries => recorded,
        () = out_of_patience(background) => false,
    };
    if !recorded {
        tracing::warn!(
            approval_id = %entry.submission.id,
            outcome = ?report.outcome,
            http_status = report.http_status,
            "this outcome may not be on record: the lease had ended, or the database was away"
        );
    }
}
