//! A write that its key or the policy would no longer allow is cancelled instead of sent.

use crate::support::{ApprovalStatus::*, *};

fn narrow(key: &Client, scope: &str) -> UpdateKeyRequest {
    UpdateKeyRequest {
        key_id: key.id.clone(),
        scopes: strings(&[scope]),
        ..Default::default()
    }
}

async fn why_cancelled(app: &App, id: &str) -> String {
    let entry = app.secret.outcome(id).await;
    assert_eq!(entry.status(), Cancelled);
    entry.cancellation.unwrap().reason
}

#[tokio::test]
async fn a_queued_write_is_judged_again_before_it_is_sent() {
    let app = App::start_without("execution").await;
    let queue = async |action: &str, body: &str| {
        let id = app.agent.submit(action, body).await.approval_id;
        app.secret.approve(&id).await;
        id
    };
    let large = join_all((0..100).map(|_| queue("refund", r#"{"amount": 500}"#))).await;
    let small = queue("refund", r#"{"amount": 5}"#).await;
    let out_of_scope = queue("delete", "{}").await;
    let hurried = app.secret.with_deadline(Duration::from_secs(3));
    let no_agents = hurried
        .submit("refund", r#"{"amount": 500}"#)
        .await
        .approval_id;

    let rule =
        json!({"name": "cap", "action": "refund", "when": "body.amount > 100", "mode": "deny"});
    app.secret.set_policy(json!({"rules": [rule]})).await;
    app.secret.ok(narrow(&app.agent, "refund")).await;
    let _executor = app.replica().await;

    for id in &large {
        assert!(why_cancelled(&app, id).await.contains("\"cap\""));
    }
    assert!(why_cancelled(&app, &out_of_scope).await.contains("scopes"));
    for id in [small, no_agents] {
        assert_eq!(app.secret.outcome(&id).await.status(), Executed);
    }
    assert_eq!(app.backend.calls().len(), 2);
}

#[tokio::test]
async fn a_deny_rule_holds_at_once_for_claims_and_approvals_on_a_replica_that_has_not_heard() {
    let app = App::start().await;
    app.add_route(worker_backend("jobs")).await;
    let worker = app.key(KeyType::Worker, &["jobs"]).await;
    let (queued, held) = (app.approved("jobs").await, app.agent.hold("refund").await);

    app.db
        .execute(r#"UPDATE tenants SET agent_approval_policy = '{"default": "deny"}'"#)
        .await;

    let (claimed, _) = tokio::join!(
        worker.ok(claim_from("jobs", 0.1)),
        app.secret
            .refused(approve(&held), ErrorReason::DeniedByPolicy)
    );
    assert_eq!(claimed.tasks, []);
    assert!(why_cancelled(&app, &queued).await.contains("denied"));
}

#[tokio::test]
async fn a_write_that_may_have_run_is_still_retried_after_a_deny_rule() {
    let app = App::start().await;
    app.add_route(idempotent(app.backend.named("safe"))).await;
    let gate = Gate::default();
    app.backend
        .script("/safe", &[Reply::status(500).after(&gate), Reply::ok()]);
    let id = app.approved("safe").await;
    app.backend.called_for(&id).await;

    app.secret.set_policy(json!({"default": "deny"})).await;
    gate.open();

    assert_eq!(app.agent.outcome(&id).await.status(), Executed);
}

#[tokio::test]
async fn approving_a_write_whose_key_lost_the_scope_cancels_it() {
    let app = App::start().await;
    let id = app.agent.hold("refund").await;
    app.secret.ok(narrow(&app.agent, "read_*")).await;

    let refusal = app
        .secret
        .refused(approve(&id), ErrorReason::NotPending)
        .await;

    assert!(refusal.message().contains("scopes"), "{refusal}");
    assert!(why_cancelled(&app, &id).await.contains("scopes"));
    assert!(app.backend.calls().is_empty());
}

#[tokio::test]
async fn an_approval_does_not_commit_after_a_revocation_that_it_did_not_see() {
    let app = App::start().await;
    let id = app.agent.hold("refund").await;
    let mut revocation = app.db.pool.begin().await.unwrap();
    let revoke = sqlx::query("UPDATE api_keys SET revoked_at = now() WHERE type = 'agent'");
    revoke.execute(&mut *revocation).await.unwrap();
    let approval = tokio::spawn(app.secret.refused(approve(&id), ErrorReason::NotPending));
    let blocked =
        "pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
    eventually("the approval waits for the key", async || {
        app.db.count(blocked).await > 0
    })
    .await;

    revocation.commit().await.unwrap();

    approval.await.unwrap();
    assert!(why_cancelled(&app, &id).await.contains("revoked"));
    assert_eq!(app.secret.get(&id).await.decisions, []);
    assert!(app.backend.calls().is_empty());
}

#[tokio::test]
async fn revoking_a_submit_only_key_cancels_its_queued_writes() {
    let app = App::start_without("execution").await;
    let key = app
        .submit_only_key()
        .await
        .with_deadline(Duration::from_secs(3));
    let id = key.submit("refund", "{}").await.approval_id;

    app.secret.ok(revoke_key(&key.id)).await;

    assert!(why_cancelled(&app, &id).await.contains("revoked"));
}

#[tokio::test]
async fn a_reviewer_is_warned_that_the_key_has_expired_and_may_still_approve() {
    let app = App::start().await;
    let id = app.agent.hold("refund").await;
    assert!(!app.secret.get(&id).await.key_expired);

    app.db
        .execute("UPDATE api_keys SET expires_at = now() WHERE type = 'agent'")
        .await;

    assert!(app.secret.ok(ListRequest::default()).await.approvals[0].key_expired);
    app.secret.approve(&id).await;
    assert_eq!(app.secret.outcome(&id).await.status(), Executed);
}
