//! One attempt: send a leased write to its HTTP or MCP backend, and record what happened.

use std::time::Duration;

use bytes::Bytes;
use http::HeaderValue;
use opentelemetry::trace::SpanKind;
use tokio::time::{Instant, sleep, timeout};

use super::tool_call::call_tool;
use crate::{
    domain::{
        actor::Actor,
        catalog::BackendType,
        entry::Entry,
        error::{Error, Result},
        execution::{LEASE, MAX_RESULT_BYTES, Outcome, Report},
    },
    outbound::{self, Request, signing},
    service::{Job, Service},
    trace::{Correlation, Span, TraceParent},
};

/// Often enough that a few failed renewals in a row lose nothing.
const RENEW_INTERVAL: Duration = Duration::from_secs(3);
const RENEW_RETRY_DELAY: Duration = Duration::from_millis(500);
const RECORD_RETRY_DELAY: Duration = Duration::from_millis(250);
const SHUTDOWN_PATIENCE: Duration = Duration::from_secs(30);

pub async fn replay(service: &Service, client: &outbound::Client, job: Job, leased_at: Instant) {
    let stored = job.entry.submission.traceparent.as_deref();
    let parent = stored.and_then(TraceParent::parse);
    let attempt = async {
        let report = if leased_at.elapsed() > LEASE / 2 {
            // This process was stalled. The entry may be somebody else's by the time a call lands.
            lease_ran_short()
        } else {
            send_traced(service, client, &job, leased_at, parent).await
        };
        // Tried once only: the outcome matters more, and the next attempt will say the same.
        let _ = service.note_attempt(&job.entry.submission, &report).await;
        record(service, &job.entry, &report).await;
    };
    let renewals = async {
        loop {
            sleep(RENEW_INTERVAL).await;
            // One that hangs on a silent connection must not use up the lease.
            while !matches!(
                timeout(RENEW_INTERVAL, service.renew_lease(&job.entry)).await,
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
        () = correlation.run(attempt) => {}
        () = renewals => {}
    }
}

async fn send_traced(
    service: &Service,
    client: &outbound::Client,
    job: &Job,
    leased_at: Instant,
    parent: Option<TraceParent>,
) -> Report {
    let (write, started) = (&job.entry.submission, Instant::now());
    let mut span = Span::start("replay", SpanKind::Client, parent);
    let report = match write.route.backend_type {
        BackendType::Mcp => {
            Box::pin(call_tool(service, client, job, leased_at, span.traceparent)).await
        }
        _ => send(client, job, span.traceparent).await,
    };
    metrics::histogram!("holdgate_replay_seconds").record(started.elapsed());
    span.set("holdgate.approval_id", || write.id.to_string());
    span.set("holdgate.action", || write.action.clone());
    span.set("holdgate.backend", || write.route.backend.clone());
    span.set("holdgate.attempt", || i64::from(job.entry.attempts));
    span.set("holdgate.outcome", || format!("{:?}", report.outcome));
    if let Some(status) = report.http_status {
        span.set("http.response.status_code", || i64::from(status));
    }
    if report.outcome != Outcome::Ran {
        span.fail();
    }
    report
}

pub fn lease_ran_short() -> Report {
    Report::of(
        Outcome::NotRun,
        "The lease ran short before the call was sent.",
    )
}

async fn send(client: &outbound::Client, job: &Job, trace: Option<TraceParent>) -> Report {
    let backend = &job.entry.submission.route.backend;
    match request(job, trace) {
        Ok(request) => client
            .send(request)
            .await
            .report(backend, job.entry.idempotent),
        Err(error) => Report::of(Outcome::GivenUp, &error.message),
    }
}

fn request(job: &Job, trace: Option<TraceParent>) -> Result<Request> {
    let write = &job.entry.submission;
    let (backend, signing_secret) = job.backend();
    let path = write.route.path(&job.body)?;
    let id = write.id.to_string();
    let own = [
        ("content-type", "application/json"),
        ("idempotency-key", &id),
        ("holdgate-action", &write.action),
    ];
    let trace = trace.map(|trace| trace.to_string());
    let trace = trace.as_deref().map(|trace| ("traceparent", trace));
    let mut headers = backend.header_map()?;
    for (name, value) in own.into_iter().chain(trace) {
        let value = HeaderValue::try_from(value).map_err(Error::internal)?;
        headers.entry(name).or_insert(value);
    }
    signing::sign(
        &mut headers,
        &[signing_secret],
        &id,
        job.body.text().as_bytes(),
    )?;
    Ok(Request {
        method: write.route.http_method.parse().map_err(Error::internal)?,
        url: backend.url(&path)?,
        headers,
        body: Bytes::copy_from_slice(job.body.text().as_bytes()),
        timeout: backend.timeout,
        max_answer_bytes: MAX_RESULT_BYTES,
    })
}

/// Resolves once a shutdown has waited long enough for the database to come back.
pub async fn out_of_patience(service: &Service) {
    service.stopping.cancelled().await;
    sleep(SHUTDOWN_PATIENCE).await;
}

/// Keeps trying while the database is away, since only this process knows the outcome.
async fn record(service: &Service, entry: &Entry, report: &Report) {
    let tries = async {
        loop {
            match service.end_attempt(entry, report, Actor::system()).await {
                Ok(status) => return status.is_some(),
                Err(_) => sleep(RECORD_RETRY_DELAY).await,
            }
        }
    };
    let recorded = tokio::select! {
        recorded = tries => recorded,
        () = out_of_patience(service) => false,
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
