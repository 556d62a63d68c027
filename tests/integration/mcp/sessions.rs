//! How sessions with an upstream begin and end.

use std::collections::BTreeSet;

use super::*;

async fn app_with_sessions() -> (App, MockMcp) {
    let (app, upstream) = app_with_upstream(&["select", "delete", "purge"]).await;
    upstream.script().is_legacy = true;
    let rules = json!([{"action": "select", "mode": "auto-execute"}]);
    app.secret.set_policy(json!({"rules": rules})).await;
    (app, upstream)
}

/// The session of each call that was sent.
fn sessions_used(upstream: &MockMcp) -> Vec<String> {
    let calls = upstream.requests("tools/call").into_iter();
    calls
        .map(|(headers, _)| headers["mcp-session-id"].to_str().unwrap().into())
        .collect()
}

async fn run(app: &App, id: &str) -> Approval {
    app.secret.approve(id).await;
    app.agent.outcome(id).await
}

fn assert_unsent(entry: Approval) {
    let failure = entry.failure.unwrap();
    assert!(
        !failure.may_have_run && failure.detail.contains("stateless"),
        "{failure:?}"
    );
}

#[tokio::test]
async fn first_calls_that_race_on_two_replicas_share_one_session() {
    let (app, upstream) = app_with_sessions().await;
    let replica = app.replica().await;
    let doors = [app.server.rest(&app.agent), replica.rest(&app.agent)];

    let results = join_all((0..12).map(|n| call(&doors[n % 2], "select", "{}"))).await;

    assert!(results.iter().all(|result| result["isError"] == false));
    let used = sessions_used(&upstream);
    assert_eq!((used.len(), BTreeSet::from_iter(&used).len()), (12, 1));
    eventually("the spare sessions are closed", async || {
        upstream.requests("DELETE").len() + 1 == upstream.requests("initialize").len()
    })
    .await;
    assert!(!app.db.dump().await.contains(&hex::encode(&used[0])));
}

#[tokio::test]
async fn only_what_was_submitted_in_a_lost_session_fails() {
    for status in [404, 400] {
        let (app, upstream) = app_with_sessions().await;
        upstream.script().lost_status = Some(status);
        let before = app.agent.hold("purge").await;
        app.agent.submit("select", "{}").await;
        let during = app.agent.hold("delete").await;
        let expired = app.expired("delete", r#"{"n": 2}"#).await;
        upstream.script().sessions.clear();

        assert_eq!(run(&app, &before).await.status(), ApprovalStatus::Executed);
        assert_unsent(run(&app, &during).await);
        let again = app.secret.ok(resubmit(&expired)).await.approval.unwrap();
        assert_unsent(run(&app, &again.approval_id).await);
        let after = app.agent.hold("delete").await;
        assert_eq!(run(&app, &after).await.status(), ApprovalStatus::Executed);

        let used = sessions_used(&upstream);
        let (old, new) = (used[0].as_str(), used[2].as_str());
        assert_ne!(old, new);
        assert_eq!(used, [old, old, new, new]);
    }
}

#[tokio::test]
async fn a_call_that_was_held_behind_the_sessions_first_call_belongs_to_that_session() {
    let (app, upstream) = app_with_sessions().await;
    let (first, second) = (
        app.agent.hold("purge").await,
        app.agent.hold("delete").await,
    );
    assert_eq!(run(&app, &first).await.status(), ApprovalStatus::Executed);

    upstream.script().sessions.clear();

    assert_unsent(run(&app, &second).await);
}

#[tokio::test]
async fn a_stateless_backends_call_runs_in_a_new_session() {
    let (app, upstream) = app_with_sessions().await;
    let mut backend = upstream.named("tools");
    if let Some(backend::Kind::Mcp(mcp)) = &mut backend.kind {
        mcp.stateless = Some(true);
    }
    app.secret.ok(put_backend(backend)).await;
    app.agent.submit("select", "{}").await;
    let during = app.agent.hold("delete").await;
    upstream.script().sessions.clear();

    assert_eq!(run(&app, &during).await.status(), ApprovalStatus::Executed);
    assert_eq!(upstream.requests("initialize").len(), 2);
}

#[tokio::test]
async fn a_session_does_not_follow_its_backend_to_another_server() {
    let (app, _old) = app_with_sessions().await;
    app.agent.submit("select", "{}").await;
    let during = app.agent.hold("delete").await;
    let new = MockMcp::start(&[]).await;
    app.secret.ok(put_backend(new.named("tools"))).await;

    assert_unsent(run(&app, &during).await);
    assert!(new.script().requests.is_empty());
}

#[tokio::test]
async fn an_idle_session_is_kept_alive_for_an_unfinished_entry_and_then_closed() {
    let (app, upstream) = app_with_sessions().await;
    app.agent.submit("select", "{}").await;
    let waiting = app.agent.hold("delete").await;
    let age =
        "UPDATE mcp_sessions SET used_at = now() - interval '2 hours', tended_at = '2020-01-01'";

    app.db.execute(age).await;
    eventually("a ping", async || !upstream.requests("ping").is_empty()).await;
    assert!(upstream.requests("DELETE").is_empty());

    app.agent.cancel(&waiting).await;
    app.db.execute(age).await;
    eventually("a farewell", async || {
        !upstream.requests("DELETE").is_empty()
    })
    .await;
    let next = app.agent.submit("select", "{}").await;
    assert_eq!(next.status(), ApprovalStatus::Executed);
    assert_eq!(upstream.requests("initialize").len(), 2);
}

#[tokio::test]
async fn a_sync_closes_its_own_session_and_takes_an_empty_cursor_for_the_end() {
    let (app, upstream) = app_with_sessions().await;

    assert_eq!(app.secret.ok(sync_backend("tools")).await.removed, [""; 0]);

    eventually("a farewell", async || {
        upstream.requests("DELETE").len() == 1
    })
    .await;
}
