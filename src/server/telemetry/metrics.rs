//! The Prometheus metrics. No label holds anything that a tenant or a caller chose.

use std::{
    sync::{Arc, OnceLock},
    time::Duration,
};

use axum::{Router, routing::get};
use http::header::CONTENT_TYPE;
use metrics::{counter, describe_counter, describe_gauge, describe_histogram, gauge};
use metrics_exporter_prometheus::{Matcher, PrometheusBuilder, PrometheusHandle};
use strum::VariantArray;

use crate::{
    admission::Limit,
    domain::{approvals::Status, execution::FailureReason},
    service::{Background, Readiness},
    supervision,
};

/// Histograms keep each sample until this has passed.
const UPKEEP_INTERVAL: Duration = Duration::from_secs(5);
/// Short of a scraper's own timeout, so that the other metrics still arrive without Postgres.
const QUERY_TIMEOUT: Duration = Duration::from_secs(3);
const CALL_BUCKETS: &[f64] = &[
    0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 10.0, 30.0,
];
const DECISION_BUCKETS: &[f64] = &[
    1.0, 5.0, 15.0, 60.0, 300.0, 900.0, 3600.0, 14_400.0, 86_400.0, 604_800.0,
];

#[rustfmt::skip]
const COUNTERS: &[(&str, &str)] = &[
    ("holdgate_entries_total", "Entries that reached each status"),
    ("holdgate_failures_total", "Entries that failed, by reason"),
    ("holdgate_requests_total", "Requests answered"),
    ("holdgate_restarts_total", "Crashes after which a background loop was started again"),
    ("holdgate_shed_total", "Requests and connections refused or dropped at a limit"),
];
#[rustfmt::skip]
const GAUGES: &[(&str, &str)] = &[
    ("holdgate_database_up", "1 if Postgres answered this scrape, and takes writes"),
    ("holdgate_pending_entries", "Entries that wait for a decision"),
    ("holdgate_oldest_pending_seconds", "Age of the oldest entry that waits for a decision"),
    ("holdgate_unreconciled_entries", "Entries whose outcome is unknown and not yet reconciled"),
    ("holdgate_backends_down", "Backends that count as down, and get one write at a time"),
    ("holdgate_task_lag_seconds", "How long each task's oldest due work has been due"),
    ("holdgate_task_failing", "Above 0 while a task's last pass on this replica has failed"),
    ("holdgate_pool_connections", "Postgres connections for reads and claims"),
    ("holdgate_pool_limit", "HOLDGATE_DATABASE_CONNECTIONS"),
    ("holdgate_connections", "Open client connections"),
    ("holdgate_streams", "Open streams and waits"),
    ("holdgate_tls_reload_failing", "1 while the TLS files are unusable and the old ones serve"),
];
#[rustfmt::skip]
const HISTOGRAMS: &[(&str, &str)] = &[
    ("holdgate_decision_seconds", "Time from Submit to the decision that settled the entry"),
    ("holdgate_replay_seconds", "Time that a call to an HTTP backend took"),
    ("holdgate_request_seconds", "Time to answer a request, or to open a stream"),
];

static RECORDER: OnceLock<PrometheusHandle> = OnceLock::new();

pub fn enabled() -> bool {
    RECORDER.get().is_some()
}

/// Until this is called, recording a metric does nothing.
pub fn start(background: &Arc<Background>, readiness: &Arc<Readiness>) -> anyhow::Result<Router> {
    let decisions = Matcher::Full("holdgate_decision_seconds".into());
    let recorder = PrometheusBuilder::new()
        .set_buckets(CALL_BUCKETS)?
        .set_buckets_for_metric(decisions, DECISION_BUCKETS)?
        .install_recorder()?;
    let recorder = RECORDER.get_or_init(|| recorder);
    declare();
    supervision::spawn("metrics", move || async move {
        loop {
            tokio::time::sleep(UPKEEP_INTERVAL).await;
            recorder.run_upkeep();
        }
    });

    let (background, readiness) = (background.clone(), readiness.clone());
    let scrape = move || async move {
        measure(&background, &readiness).await;
        let format = [(CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")];
        (format, recorder.render())
    };
    Ok(Router::new().route("/metrics", get(scrape)))
}

/// A counter that first appears at 1 shows no increase, so those that alerts use start at 0.
fn declare() {
    for &(name, help) in COUNTERS {
        describe_counter!(name, help);
    }
    for &(name, help) in GAUGES {
        describe_gauge!(name, help);
    }
    for &(name, help) in HISTOGRAMS {
        describe_histogram!(name, help);
    }
    for limit in Limit::VARIANTS {
        limit.counter().increment(0);
    }
    for status in Status::VARIANTS {
        counter!("holdgate_entries_total", "status" => status.as_str()).increment(0);
    }
    for &reason in FailureReason::VARIANTS {
        counter!("holdgate_failures_total", "reason" => <&str>::from(reason)).increment(0);
    }
    counter!("holdgate_restarts_total").increment(0);
    gauge!("holdgate_tls_reload_failing").set(0);
    gauge!("holdgate_streams").set(0);
}

/// Read for each scrape and not on a timer, so that they cost nothing while nobody looks.
async fn measure(background: &Background, readiness: &Readiness) {
    let pool = background.upkeep.pool_use();
    gauge!("holdgate_pool_connections", "state" => "busy").set(pool.busy);
    gauge!("holdgate_pool_connections", "state" => "idle").set(pool.idle);
    gauge!("holdgate_pool_limit").set(pool.limit);

    let backlog = tokio::time::timeout(QUERY_TIMEOUT, background.upkeep.backlog()).await;
    let backlog = backlog.ok().and_then(Result::ok);
    gauge!("holdgate_database_up").set(u8::from(backlog.is_some() && readiness.database_works()));
    // The last known values stay, so that an alert does not resolve because Postgres is away.
    let Some(backlog) = backlog else { return };
    gauge!("holdgate_pending_entries").set(backlog.pending as f64);
    gauge!("holdgate_oldest_pending_seconds").set(backlog.oldest_pending);
    gauge!("holdgate_unreconciled_entries").set(backlog.unreconciled as f64);
    gauge!("holdgate_backends_down").set(backlog.backends_down as f64);
    for (task, lag) in backlog.lags.0 {
        gauge!("holdgate_task_lag_seconds", "task" => task).set(lag);
    }
}
