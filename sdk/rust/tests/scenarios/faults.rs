use std::time::{Duration, Instant};

use futures_util::TryStreamExt;
use holdgate_sdk::{
    Client, ErrorKind, WatchOptions,
    proto::{
        ApprovalStatus, ErrorReason, GetPolicyRequest, ListRequest, SetPolicyRequest,
        policy_service_client::PolicyServiceClient,
    },
};
use serde_json::Value;

use crate::rig::{self, agent, next, operator, passed, soon, write};

#[tokio::test]
async fn reply_lost() {
    let agent = agent().await;
    let lost_before = rig::get("replies-lost").await;
    rig::post("lose-reply/echo_held").await;
    let entry = agent.submit(write("echo_held")).await.unwrap();
    assert_ne!(rig::get("replies-lost").await, lost_before);

    let filter = ListRequest {
        key_id: entry.submitted_by.unwrap().id,
        ..ListRequest::default()
    };
    let stored = operator().list(filter).map_ok(|entry| entry.approval_id);
    assert_eq!(
        stored.try_collect::<Vec<_>>().await.unwrap(),
        [entry.approval_id]
    );
    passed("reply_lost").await;
}

#[tokio::test]
async fn restart_mid_watch_and_mid_wait() {
    let agent = agent().await;
    let mut watch = soon(agent.watch(WatchOptions::default())).await.unwrap();
    let id = agent.submit(write("echo_held")).await.unwrap().approval_id;
    let mut events = vec![next(&mut watch).await];

    let (waited, ()) = tokio::join!(soon(agent.wait(&id)), async {
        rig::post("restart").await;
        operator().approve(&id, "").await.unwrap();
    });
    assert_eq!(waited.unwrap().status(), ApprovalStatus::Executed);
    passed("restart_mid_wait").await;

    events.extend([next(&mut watch).await, next(&mut watch).await]);
    let statuses: Vec<_> = events.iter().map(|event| event.status()).collect();
    use ApprovalStatus::{Approved, Executed, PendingApproval};
    assert_eq!(statuses, [PendingApproval, Approved, Executed]);
    assert!(events.is_sorted_by(|earlier, later| earlier.sequence < later.sequence));
    assert_eq!(watch.cursor(), events[2].cursor);
    passed("restart_mid_watch").await;
}

#[tokio::test]
async fn dead_connection() {
    let agent = agent().await;
    let id = agent.submit(write("echo_held")).await.unwrap().approval_id;
    let options = WatchOptions::default().idle_timeout(Duration::from_secs(1));
    let mut watch = soon(agent.watch(options)).await.unwrap();

    rig::post("freeze").await;
    operator().reject(&id, "").await.unwrap();
    let event = next(&mut watch).await;
    assert_eq!(
        (&event.approval_id, event.status()),
        (&id, ApprovalStatus::Rejected)
    );
    passed("dead_connection").await;
}

#[tokio::test]
async fn a_server_without_tls_is_reported_at_once() {
    let target = format!("https://{}", rig::setting("RIG_DIRECT_TARGET"));
    let client = Client::new(target, "vf_ak_test").unwrap();
    let error = soon(client.watch(WatchOptions::default()))
        .await
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Other, "{error}");
}

#[tokio::test]
async fn a_full_queue_is_retried_within_the_budget() {
    let mut policies = PolicyServiceClient::new(operator().channel());
    let usual = policies
        .get_policy(GetPolicyRequest {})
        .await
        .unwrap()
        .into_inner();
    let usual: Value = serde_json::from_str(&usual.policy.unwrap().document).unwrap();
    let mut set_policy = async |document: &Value| {
        let request = SetPolicyRequest {
            document: document.to_string(),
            ..Default::default()
        };
        policies.set_policy(request).await.unwrap();
    };
    let mut strict = usual.clone();
    strict["max_pending_per_key"] = 1.into();
    set_policy(&strict).await;

    let agent = Client::builder().api_key(rig::post("agent-key").await);
    let agent = agent.retry_budget(Duration::from_secs(7)).build().unwrap();
    agent.submit(write("echo_held")).await.unwrap();
    let started = Instant::now();
    let refusal = soon(agent.run::<Value>(write("echo_held"))).await;
    let waited = started.elapsed();
    set_policy(&usual).await;

    let error = refusal.unwrap_err();
    assert_eq!(error.reason(), Some(ErrorReason::TooManyPending));
    assert!(waited >= error.retry_after().unwrap());
    assert!(error.idempotency_key().is_some());
}
