//! Liveness and readiness, over HTTP and gRPC.

use std::{sync::Arc, time::Duration};

use axum::{Router, extract::State, http::StatusCode, routing::get};
use tonic_health::{ServingStatus, server::HealthReporter};

use crate::{grpc, service::Service};

const CHECK_INTERVAL: Duration = Duration::from_secs(1);
const CHECK_TIMEOUT: Duration = Duration::from_secs(2);

pub fn routes(service: &Arc<Service>) -> Router {
    let ready = |State(service): State<Arc<Service>>| async move {
        if is_ready(&service).await {
            (StatusCode::OK, "ready\n")
        } else {
            (
                StatusCode::SERVICE_UNAVAILABLE,
                "not ready: Postgres does not answer, or the server is shutting down\n",
            )
        }
    };
    Router::new()
        .route("/healthz", get("alive\n"))
        .route("/readyz", get(ready))
        .with_state(service.clone())
}

pub async fn report_over_grpc(service: &Arc<Service>) -> HealthReporter {
    let reporter = HealthReporter::new();
    report(&reporter, true).await;
    tokio::spawn(follow(service.clone(), reporter.clone()));
    reporter
}

async fn follow(service: Arc<Service>, reporter: HealthReporter) {
    let mut was_ready = true;
    while service
        .stopping
        .run_until_cancelled(tokio::time::sleep(CHECK_INTERVAL))
        .await
        .is_some()
    {
        let ready = is_ready(&service).await;
        match (was_ready, ready) {
            (true, false) => tracing::warn!("Postgres does not answer"),
            (false, true) => tracing::info!("Postgres answers again"),
            _ => continue,
        }
        was_ready = ready;
        report(&reporter, ready).await;
    }
    report(&reporter, false).await;
}

async fn is_ready(service: &Service) -> bool {
    !service.stopping.is_cancelled()
        && tokio::time::timeout(CHECK_TIMEOUT, service.ping()).await == Ok(Ok(()))
}

async fn report(reporter: &HealthReporter, ready: bool) {
    let status = if ready {
        ServingStatus::Serving
    } else {
        ServingStatus::NotServing
    };
    for name in grpc::service_names().chain([""]) {
        reporter.set_service_status(name, status).await;
    }
}
