use std::time::Duration;

use tokio::time::Instant;
use tonic::{Request, Response};

use super::{
    Door, Reply,
    request::{deadline, duration, open},
};
use crate::{
    domain::{
        error::{Error, Result},
        execution::{self, LEASE, Report},
        ids,
    },
    proto::{worker_service_server::WorkerService, *},
    service::{Attempt, Lease},
    view::messages,
};

const MAX_WAIT: Duration = Duration::from_secs(60);

#[tonic::async_trait]
impl WorkerService for Door {
    async fn claim(&self, request: Request<ClaimRequest>) -> Reply<ClaimResponse> {
        let deadline = deadline(&request);
        let (caller, request) = open(request)?;
        let until = Instant::now()
            + duration("wait", request.wait)?
                .unwrap_or_default()
                .min(MAX_WAIT);
        let until = deadline.map_or(until, |deadline| deadline.min(until));
        let claim =
            ids::parse_optional("claim_id", &request.claim_id)?.unwrap_or_else(ids::generate);
        let (attempts, approval) = match ids::parse_optional("approval_id", &request.approval_id)? {
            Some(id) => {
                let (attempt, approval) = self.workers.claim_own(&caller, id, claim, until).await?;
                (Vec::from_iter(attempt), Some(approval.into()))
            }
            None => {
                let most = usize::try_from(request.max_tasks)
                    .map_err(|_| Error::invalid("max_tasks may not be negative."))?;
                let attempts = self.workers.claim_work(
                    &caller,
                    &request.backend,
                    &request.actions,
                    (claim, most),
                    until,
                );
                (attempts.await?, None)
            }
        };
        let tasks = attempts.into_iter().map(task).collect();
        Ok(Response::new(ClaimResponse { tasks, approval }))
    }

    async fn heartbeat(&self, request: Request<HeartbeatRequest>) -> Reply<HeartbeatResponse> {
        let (caller, request) = open(request)?;
        self.workers
            .heartbeat(&caller, lease(&request.approval_id, request.fencing_token)?)
            .await?;
        Ok(Response::new(HeartbeatResponse {
            lease: messages::duration(LEASE),
        }))
    }

    async fn complete(&self, request: Request<CompleteRequest>) -> Reply<CompleteResponse> {
        let (caller, request) = open(request)?;
        let lease = lease(&request.approval_id, request.fencing_token)?;
        let mut report = match request.outcome() {
            Outcome::Executed => Report::ran(request.result.as_bytes(), true),
            Outcome::Refused => Report::quoting(execution::Outcome::Refused, &request.detail),
            Outcome::Retry => Report::quoting(execution::Outcome::NotRun, &request.detail),
            Outcome::Unknown => Report::quoting(execution::Outcome::Unknown, &request.detail),
            Outcome::Unspecified => Err(Error::invalid(
                "Set outcome, for example to OUTCOME_EXECUTED.",
            ))?,
        };
        report.retry_after = duration("retry_after", request.retry_after)?;
        let status = messages::status(self.workers.complete(&caller, lease, &report).await?);
        Ok(Response::new(CompleteResponse { status }))
    }
}

fn lease(approval_id: &str, fencing_token: i64) -> Result<Lease> {
    let id = ids::parse("approval_id", approval_id)?;
    Ok(Lease { id, fencing_token })
}

fn task(Attempt { entry, body, .. }: Attempt) -> Task {
    Task {
        approval_id: entry.submission.id.to_string(),
        action: entry.submission.action,
        body: body.text().to_owned(),
        attempt: entry.attempts,
        fencing_token: entry.version,
        lease: messages::duration(LEASE),
        traceparent: entry.submission.notes.traceparent.unwrap_or_default(),
        labels: entry.submission.notes.labels.into_iter().collect(),
    }
}
