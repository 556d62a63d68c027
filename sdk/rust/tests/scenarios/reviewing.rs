use std::{sync::mpsc, time::Duration};

use futures_util::TryStreamExt;
use holdgate_sdk::{
    ErrorKind, Ruling, WatchOptions,
    proto::{
        ApprovalStatus, ErrorReason, Finding, GetAuditKeyRequest, ListPolicyVersionsRequest,
        ListRequest, audit_service_client::AuditServiceClient,
        policy_service_client::PolicyServiceClient,
    },
};
use serde_json::json;

use crate::rig::{self, agent, failure_of, operator, passed, soon, start, write};

#[tokio::test]
async fn edited() {
    let (sender, told) = mpsc::channel();
    let submission =
        write("echo_held").on_edited(move |entry| sender.send(entry.changes.clone()).unwrap());
    let (id, run) = start(&agent().await, submission).await;
    let stale = Ruling::reject(&id).expected_sha256("0".repeat(64));
    let error = operator().decide(stale).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Conflict);
    assert_eq!(error.reason(), Some(ErrorReason::BodyChanged));

    let seen = operator().get(&id).await.unwrap().request_body_summary;
    let edit = Ruling::approve(&id).expected_sha256(seen.unwrap().sha256);
    let edit = edit.patch(&json!({"order": 8})).unwrap();
    operator().decide(edit).await.unwrap();
    assert_eq!(run.await.unwrap().unwrap(), json!({"order": 8}));
    assert_eq!(rig::get(&format!("body/{id}")).await, r#"{"order": 8}"#);
    let changes = told.try_recv().unwrap();
    assert_eq!(changes[0].path, "/order");
    assert_eq!(changes[0].new_value, "8");
    passed("edited").await;
}

#[tokio::test]
async fn decide_many() {
    let agent = agent().await;
    let mut ids = Vec::new();
    for _ in 0..3 {
        ids.push(agent.submit(write("echo_held")).await.unwrap().approval_id);
    }
    let rulings = [
        Ruling::approve(&ids[0]),
        Ruling::approve(&ids[1]).raw_patch(r#"{"other": 1}"#),
        Ruling::reject(&ids[2]),
    ];
    let results = operator().decide_many(rulings).await.unwrap();
    assert_eq!(results[0].clone().unwrap(), ApprovalStatus::Approved);
    let error = results[1].clone().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidArgument);
    assert_eq!(error.reason(), Some(ErrorReason::InvalidPatch));
    assert_eq!(error.approval_id(), Some(&*ids[1]));
    assert_eq!(results[2].clone().unwrap(), ApprovalStatus::Rejected);
    passed("decide_many").await;
}

#[tokio::test]
async fn resubmit_and_reconcile() {
    let expired = failure_of(write("echo_held").ttl(Duration::from_secs(1))).await;
    let expired = expired.approval_id().unwrap();
    let again = operator().resubmit(expired).await.unwrap();
    assert_eq!(again.resubmission_of, expired);
    let ending = operator().result::<()>(expired).await.unwrap_err();
    assert!(ending.to_string().contains(&again.approval_id), "{ending}");

    let unknown = failure_of(write("answer_500")).await;
    let unknown = unknown.approval().unwrap();
    let filter = ListRequest {
        key_id: unknown.submitted_by.clone().unwrap().id,
        unreconciled: true,
        ..ListRequest::default()
    };
    let reviewer = operator();
    let open: Vec<_> = reviewer.list(filter.clone()).try_collect().await.unwrap();
    assert_eq!(open.len(), 1);
    let settled = reviewer.reconcile(&unknown.approval_id, Finding::Ran, "In the ledger");
    let record = settled.await.unwrap().reconciliation.unwrap();
    assert_eq!(record.finding(), Finding::Ran);
    assert!(reviewer.list(filter).try_next().await.unwrap().is_none());
    passed("resubmit_and_reconcile").await;
}

#[tokio::test]
async fn cursor_gap() {
    let options = WatchOptions::default().cursor(rig::get("lost-cursor").await);
    let error = soon(agent().await.watch(options)).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::CursorOutOfRange);
    passed("cursor_gap").await;
}

#[tokio::test]
async fn policy_versions_and_the_audit_trail_are_in_the_generated_clients() {
    let mut policies = PolicyServiceClient::new(operator().channel());
    let versions = policies.list_policy_versions(ListPolicyVersionsRequest::default());
    assert_ne!(versions.await.unwrap().into_inner(), Default::default());
    let mut audit = AuditServiceClient::new(operator().channel());
    let key = audit.get_audit_key(GetAuditKeyRequest::default());
    assert_ne!(key.await.unwrap().into_inner(), Default::default());
}
