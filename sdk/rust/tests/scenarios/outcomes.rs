use std::{collections::HashMap, time::Duration};

use futures_util::{StreamExt, TryStreamExt};
use holdgate_sdk::{
    ErrorKind, Submission, WatchOptions,
    proto::{
        ApprovalStatus, ErrorReason, GetPolicyRequest, ListRequest,
        policy_service_client::PolicyServiceClient,
    },
};
use serde_json::{Value, json};
use tokio::sync::mpsc;

use crate::rig::{self, agent, failure_of, operator, passed, soon, start, write};

#[tokio::test]
async fn executed() {
    let (id, run) = start(&agent().await, write("echo_held")).await;
    assert_eq!(rig::get(&format!("calls/{id}")).await, "0");
    operator().approve(&id, "").await.unwrap();
    assert_eq!(run.await.unwrap().unwrap(), json!({"order": 7}));
    assert_eq!(rig::get(&format!("calls/{id}")).await, "1");
    passed("executed").await;
}

#[tokio::test]
async fn held() {
    let agent = agent().await;
    let (tell, mut told) = mpsc::unbounded_channel();
    let run = |action| {
        let tell = tell.clone();
        let write = write(action).on_held(move |entry| tell.send(entry.clone()).unwrap());
        soon(agent.run::<Value>(write))
    };
    run("echo").await.unwrap();
    run("echo_denied").await.unwrap_err();
    run("call_held").await.unwrap_err();
    assert!(told.is_empty());
    let (result, ()) = tokio::join!(run("echo_held"), async {
        let entry = soon(told.recv()).await.unwrap();
        assert_eq!(entry.status(), ApprovalStatus::PendingApproval);
        operator().approve(&entry.approval_id, "").await.unwrap();
    });
    result.unwrap();
    assert!(told.is_empty());
    passed("held").await;
}

#[tokio::test]
async fn rejected() {
    let (id, run) = start(&agent().await, write("echo_held")).await;
    operator().reject(&id, "Over budget").await.unwrap();
    let error = run.await.unwrap().unwrap_err();
    assert_eq!(
        (error.kind(), error.approval_id()),
        (ErrorKind::Rejected, Some(&*id))
    );
    assert!(error.to_string().contains("Over budget"), "{error}");
    assert_eq!(rig::get(&format!("calls/{id}")).await, "0");

    let late = operator().approve(&id, "").await.unwrap_err();
    assert_eq!(
        (late.kind(), late.reason()),
        (ErrorKind::Conflict, Some(ErrorReason::NotPending))
    );
    passed("rejected").await;
}

#[tokio::test]
async fn expired() {
    let error = failure_of(write("echo_held").ttl(Duration::from_secs(1))).await;
    assert_eq!(error.kind(), ErrorKind::Expired);
    passed("expired").await;
}

#[tokio::test]
async fn denied() {
    assert_eq!(
        failure_of(write("echo_denied")).await.kind(),
        ErrorKind::Rejected
    );
    passed("denied").await;
}

#[tokio::test]
async fn cancelled() {
    let agent = agent().await;
    let (id, run) = start(&agent, write("echo_held")).await;
    agent.cancel(&id, "Not needed").await.unwrap();
    assert_eq!(run.await.unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
    passed("cancelled").await;
}

#[tokio::test]
async fn failed() {
    let refused = failure_of(write("answer_400")).await;
    assert_eq!(
        refused.kind(),
        ErrorKind::Failed {
            outcome_unknown: false
        }
    );
    let unknown = failure_of(write("answer_500")).await;
    assert_eq!(
        unknown.kind(),
        ErrorKind::Failed {
            outcome_unknown: true
        }
    );
    assert!(
        unknown
            .to_string()
            .contains("may have run; do not simply retry")
    );
    passed("failed").await;
}

#[tokio::test]
async fn exact_body() {
    let agent = agent().await;
    let text = "{ \"z\":9007199254740993,\n\t\"a\": 1.50, \"name\": \"é\\u00e9\" }";
    let id = agent
        .submit(Submission::raw("echo", text))
        .await
        .unwrap()
        .approval_id;
    let result: Value = soon(agent.result(&id)).await.unwrap();
    assert_eq!(result["z"], json!(9_007_199_254_740_993_u64));
    assert_eq!(rig::get(&format!("body/{id}")).await, text);

    let body = HashMap::from([("n".to_owned(), u128::MAX)]);
    let echoed = agent.run::<HashMap<String, u128>>(Submission::new("echo", &body).unwrap());
    assert_eq!(soon(echoed).await.unwrap(), body);
    passed("exact_body").await;
}

#[tokio::test]
async fn paging() {
    let agent = agent().await;
    let mut newest_first = Vec::new();
    for _ in 0..5 {
        newest_first.insert(0, agent.submit(write("paged")).await.unwrap().approval_id);
    }
    let filter = ListRequest {
        action: "paged".into(),
        page_size: 2,
        ..ListRequest::default()
    };
    let listed = operator().list(filter).map_ok(|entry| entry.approval_id);
    assert_eq!(listed.try_collect::<Vec<_>>().await.unwrap(), newest_first);
    passed("paging").await;
}

#[tokio::test]
async fn a_result_of_another_type_says_that_the_write_ran() {
    let error = soon(agent().await.run::<bool>(write("echo")))
        .await
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnreadableResult);
    assert_eq!(error.approval().unwrap().status(), ApprovalStatus::Executed);
}

#[tokio::test]
async fn run_cancels_an_entry_that_only_its_caller_could_carry_out() {
    let error = failure_of(write("call_held")).await;
    assert_eq!(error.reason(), Some(ErrorReason::WrongBackendType));
    let entry = operator().get(error.approval_id().unwrap()).await.unwrap();
    assert_eq!(entry.status(), ApprovalStatus::Cancelled);
}

#[tokio::test]
async fn a_dry_run_stores_nothing() {
    let entry = agent().await.dry_run(write("echo_held")).await.unwrap();
    assert_eq!(
        (entry.status(), &*entry.approval_id),
        (ApprovalStatus::PendingApproval, "")
    );
}

#[tokio::test]
async fn a_watch_of_one_entry_ends_and_can_be_resumed() {
    let agent = agent().await;
    let id = agent.submit(write("echo_held")).await.unwrap().approval_id;
    operator().reject(&id, "").await.unwrap();
    let options = WatchOptions::default().approval_id(&id);
    let watch = agent.watch(options.clone()).await.unwrap();
    let events: Vec<_> = soon(watch.try_collect()).await.unwrap();
    let types: Vec<_> = events.iter().map(|event| &event.r#type).collect();
    assert_eq!(
        types,
        ["agent.action.pending_approval", "agent.action.rejected"]
    );

    for (seen, event) in events.iter().enumerate() {
        let rest = agent
            .watch(options.clone().cursor(&event.cursor))
            .await
            .unwrap();
        assert_eq!(soon(rest.count()).await, 1 - seen);
    }
}

#[tokio::test]
async fn generated_clients_share_the_key() {
    let mut policies = PolicyServiceClient::new(operator().channel());
    let answer = policies
        .get_policy(GetPolicyRequest {})
        .await
        .unwrap()
        .into_inner();
    assert!(answer.policy.unwrap().document.contains("echo_denied"));

    let stranger = rig::through_proxy("vf_ak_wrong".into());
    let error = soon(stranger.watch(WatchOptions::default()))
        .await
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unauthenticated);
}
