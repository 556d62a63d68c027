//! Sees one claimed task through: its handler, its heartbeats and its report.

use std::{convert::Infallible, future::pending, time::Duration};

use tokio::{
    task::JoinSet,
    time::{Instant, sleep_until},
};
use tokio_util::sync::CancellationToken;

use super::handler::{Ending, Handler, HandlerError, Task, report};
use crate::{
    Channel, Error, ErrorKind,
    proto::{CompleteRequest, HeartbeatRequest, worker_service_client::WorkerServiceClient},
    retry::{Retry, attempt},
};

const USUAL_LEASE: Duration = Duration::from_secs(15);
/// How long a worker that is stopping waits for a report to get through.
const PATIENCE_IN_LEASES: u32 = 4;
/// Short enough that a report sent into a dead connection is repeated within the lease.
const REPORT_TIMEOUT: Duration = Duration::from_secs(5);
const HEARTBEAT_RETRY: Duration = Duration::from_millis(500);

/// `asked_at` is when the claim was first sent, and so the earliest that the lease can have begun.
pub(super) async fn carry_out(
    channel: Channel,
    handler: Option<Handler>,
    task: Task,
    asked_at: Instant,
    stopping: CancellationToken,
) {
    let work = async {
        let ending = run_handler(handler, task.clone()).await;
        let limit = Instant::now() + length_of(task.claimed.lease) * PATIENCE_IN_LEASES;
        let gives_up = || stopping.is_cancelled() && Instant::now() > limit;
        if let Err(error) = complete(&channel, report(&task, ending), gives_up).await {
            tracing::error!(?task, %error, "Holdgate did not take the report of a write");
        }
    };
    tokio::select! {
        () = work => {}
        never = keep_alive(&channel, &task, asked_at) => match never {},
    }
}

/// A Tokio task of its own contains a panic, and keeps a busy handler from delaying heartbeats.
async fn run_handler(handler: Option<Handler>, task: Task) -> Ending {
    let handler = handler.ok_or_else(|| {
        HandlerError::retry("The worker has no handler for the action.", USUAL_LEASE)
    })?;
    let mut running = JoinSet::new();
    running.spawn(async move { handler(task).await });
    running
        .join_next()
        .await
        .ok_or("The handler did not start.")??
}

/// The server keeps leases through an outage, so even a late report counts.
async fn complete(
    channel: &Channel,
    mut report: CompleteRequest,
    gives_up: impl Fn() -> bool,
) -> Result<(), Error> {
    let mut stub = WorkerServiceClient::new(channel.clone());
    let mut retry = Retry::for_ever().surviving_faults();
    loop {
        match attempt(channel, REPORT_TIMEOUT, stub.complete(report.clone())).await {
            // That the write ran matters more than a result which the server will not take.
            Err(error)
                if error.kind() == ErrorKind::InvalidArgument && !report.result.is_empty() =>
            {
                report.result.clear();
            }
            Err(error) if gives_up() => return Err(error),
            Err(error) => retry.pause(error).await?,
            Ok(_) => return Ok(()),
        }
    }
}

async fn keep_alive(channel: &Channel, task: &Task, asked_at: Instant) -> Infallible {
    let mut stub = WorkerServiceClient::new(channel.clone());
    let mut interval = length_of(task.claimed.lease) / 3;
    let mut due = asked_at + interval;
    loop {
        sleep_until(due).await;
        let sent_at = Instant::now();
        let request = HeartbeatRequest {
            approval_id: task.approval_id().to_owned(),
            fencing_token: task.fencing_token(),
            ..HeartbeatRequest::default()
        };
        match attempt(channel, interval, stub.heartbeat(request)).await {
            Ok(answer) => {
                interval = length_of(answer.lease) / 3;
                due = sent_at + interval;
            }
            Err(error) if is_lease_lost(&error) => {
                task.lease_lost.cancel();
                return pending().await;
            }
            Err(error) => due = sent_at + error.retry_after().unwrap_or_default() + HEARTBEAT_RETRY,
        }
    }
}

/// A key that was revoked cannot keep its lease either.
fn is_lease_lost(error: &Error) -> bool {
    use ErrorKind::{Conflict, NotFound, PermissionDenied, Unauthenticated};
    matches!(
        error.kind(),
        Conflict | NotFound | PermissionDenied | Unauthenticated
    )
}

fn length_of(lease: Option<prost_types::Duration>) -> Duration {
    let lease = lease.and_then(|lease| Duration::try_from(lease).ok());
    lease
        .filter(|lease| !lease.is_zero())
        .unwrap_or(USUAL_LEASE)
}
