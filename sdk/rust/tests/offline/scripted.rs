//! Answers that the real server does not give on demand, from a loopback stand-in.

use std::{
    collections::HashMap,
    convert::Infallible,
    future::{Ready, ready},
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
    task::{Context, Poll},
    time::Duration,
};

use futures_util::future::BoxFuture;
use holdgate_sdk::{Client, ErrorKind, Submission, Task, Worker, proto};
use serde_json::Value;
use tokio::{net::TcpListener, time::timeout};
use tokio_util::sync::CancellationToken;
use tonic::{
    Code, Request, Response, Status,
    body::Body,
    codegen::Service,
    server::{Grpc, UnaryService},
    transport::{Server, server::TcpIncoming},
};
use tonic_prost::ProstCodec;
use tonic_types::{ErrorDetails, StatusExt};

const PROMPTLY: Duration = Duration::from_secs(20);
const AWAY: (Code, &str) = (Code::Unavailable, "ERROR_REASON_UNAVAILABLE");
const FAULT: (Code, &str) = (Code::Internal, "ERROR_REASON_INTERNAL");

#[tokio::test]
async fn a_worker_reports_until_the_server_answers() {
    for fault in [AWAY, FAULT] {
        let (client, recorded) = serve(fault, 3).await;
        let worker = Worker::new(&client).handle("act", |_: Value, _: Task| async { Ok(7) });
        let working = worker.run_until(recorded.cancelled());
        timeout(PROMPTLY, working).await.unwrap().unwrap();
    }
}

#[tokio::test]
async fn a_stopping_worker_gives_up_on_its_report() {
    let (client, _) = serve(AWAY, usize::MAX).await;
    let stop = CancellationToken::new();
    let stopped = stop.clone().cancelled_owned();
    let worker = Worker::new(&client).handle("act", move |_: Value, _: Task| {
        stop.cancel();
        async { Ok(7) }
    });
    let working = worker.run_until(stopped);
    timeout(PROMPTLY, working).await.unwrap().unwrap();
}

#[tokio::test]
async fn a_refusal_after_an_unclear_attempt_is_an_unknown_outcome() {
    let (client, _) = serve(AWAY, 0).await;
    let running = client.run::<Value>(Submission::raw("act", "{}"));
    let error = running.await.unwrap_err();
    let outcome_unknown = true;
    assert_eq!(error.kind(), ErrorKind::Failed { outcome_unknown });
    assert!(!error.to_string().contains("did not run"), "{error}");
}

/// Fails the first claim and `failed_reports` reports. The token fires once a report is taken.
async fn serve((code, reason): (Code, &str), failed_reports: usize) -> (Client, CancellationToken) {
    let details = ErrorDetails::with_error_info(reason, "holdgate", HashMap::new());
    let recorded = CancellationToken::new();
    let stand_in = StandIn {
        fault: Status::with_error_details(code, "scripted", details),
        failed_reports,
        claims: Arc::default(),
        reports: Arc::default(),
        recorded: recorded.clone(),
    };
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let client = Client::builder()
        .target(listener.local_addr().unwrap().to_string())
        .api_key("vf_wk_test")
        .build()
        .unwrap();
    tokio::spawn(Server::builder().serve_with_incoming(stand_in, TcpIncoming::from(listener)));
    (client, recorded)
}

#[derive(Clone)]
struct StandIn {
    fault: Status,
    failed_reports: usize,
    claims: Arc<AtomicUsize>,
    reports: Arc<AtomicUsize>,
    recorded: CancellationToken,
}

impl StandIn {
    fn submit(&self) -> Result<proto::SubmitResponse, Status> {
        let failure = proto::Failure {
            reason: proto::FailureReason::BackendRefused.into(),
            may_have_run: true,
            ..Default::default()
        };
        let approval = proto::Approval {
            status: proto::ApprovalStatus::Failed.into(),
            done: true,
            failure: Some(failure),
            ..Default::default()
        };
        Ok(proto::SubmitResponse {
            approval: Some(approval),
            ..Default::default()
        })
    }

    /// The lease is so short that a failed report is late at once.
    fn claim(&self) -> Result<proto::ClaimResponse, Status> {
        let task = proto::Task {
            action: "act".to_owned(),
            lease: Duration::from_millis(10).try_into().ok(),
            ..Default::default()
        };
        let tasks = match self.claims.fetch_add(1, Ordering::Relaxed) {
            0 => return Err(self.fault.clone()),
            1 => vec![task],
            _ => Vec::new(),
        };
        Ok(proto::ClaimResponse {
            tasks,
            ..Default::default()
        })
    }

    fn complete(&self) -> Result<(), Status> {
        if self.reports.fetch_add(1, Ordering::Relaxed) < self.failed_reports {
            return Err(self.fault.clone());
        }
        self.recorded.cancel();
        Ok(())
    }
}

impl Service<http::Request<Body>> for StandIn {
    type Response = http::Response<Body>;
    type Error = Infallible;
    type Future = BoxFuture<'static, Result<Self::Response, Infallible>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: http::Request<Body>) -> Self::Future {
        match request.uri().path().rsplit('/').next() {
            Some("Submit") => Answer(self.submit()).to(request),
            Some("Claim") => Answer(self.claim()).to(request),
            Some("Complete") => Answer(self.complete()).to(request),
            _ => Answer(Ok(())).to(request),
        }
    }
}

struct Answer<T>(Result<T, Status>);

impl<T: prost::Message + Clone + 'static> Answer<T> {
    fn to(self, request: http::Request<Body>) -> <StandIn as Service<http::Request<Body>>>::Future {
        let mut grpc = Grpc::new(ProstCodec::<T, ()>::default());
        Box::pin(async move { Ok(grpc.unary(self, request).await) })
    }
}

impl<T: Clone> UnaryService<()> for Answer<T> {
    type Response = T;
    type Future = Ready<Result<Response<T>, Status>>;

    fn call(&mut self, _: Request<()>) -> Self::Future {
        ready(self.0.clone().map(Response::new))
    }
}
