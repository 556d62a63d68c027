use std::{collections::HashMap, time::Duration};

use holdgate_sdk::{Client, Error, ErrorKind, Submission, proto::ErrorReason};
use serde_json::Value;
use tokio::net::TcpListener;
use tonic::{Code, Status};
use tonic_types::{ErrorDetails, StatusExt};

fn refusal(code: Code, reason: &str) -> Error {
    let mut details = ErrorDetails::with_error_info(reason, "holdgate", HashMap::new());
    details.set_retry_info(Some(Duration::from_secs(3)));
    Status::with_error_details(code, "Do this instead.", details).into()
}

#[test]
fn a_status_becomes_a_typed_error() {
    let error = refusal(Code::ResourceExhausted, "ERROR_REASON_TOO_MANY_PENDING");
    assert_eq!(error.kind(), ErrorKind::RateLimited);
    assert_eq!(error.reason(), Some(ErrorReason::TooManyPending));
    assert_eq!(error.retry_after(), Some(Duration::from_secs(3)));
    assert_eq!(error.to_string(), "Do this instead.");
}

#[test]
fn a_gap_has_a_kind_of_its_own() {
    let error = refusal(Code::OutOfRange, "ERROR_REASON_CURSOR_OUT_OF_RANGE");
    assert_eq!(error.kind(), ErrorKind::CursorOutOfRange);
}

#[test]
fn a_reason_from_a_later_server_falls_back_on_the_code() {
    let error = refusal(Code::FailedPrecondition, "ERROR_REASON_FROZEN");
    assert_eq!((error.kind(), error.reason()), (ErrorKind::Conflict, None));
}

#[test]
fn a_fault_in_the_server_is_told_from_a_broken_stream() {
    assert_eq!(
        refusal(Code::Internal, "ERROR_REASON_INTERNAL").kind(),
        ErrorKind::Other
    );
    assert_eq!(
        Error::from(Status::internal("Unexpected EOF")).kind(),
        ErrorKind::Unavailable
    );
}

#[tokio::test]
async fn a_run_that_never_reaches_a_server_gives_up_with_its_idempotency_key() {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let client = Client::builder()
        .target(listener.local_addr().unwrap().to_string())
        .api_key("vf_ak_test")
        .retry_budget(Duration::from_millis(300))
        .build()
        .unwrap();
    tokio::spawn(async move { while listener.accept().await.is_ok() {} });

    let write = Submission::raw("refund", "{}").idempotency_key("order-7");
    let error = client.run::<Value>(write).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unavailable, "{error}");
    assert_eq!(error.idempotency_key(), Some("order-7"));
}
