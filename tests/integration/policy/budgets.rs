//! Budgets on auto-execute rules.

use serde_json::Value;

use crate::support::*;

const RAN: ApprovalStatus = ApprovalStatus::Executed;
const HELD: ApprovalStatus = ApprovalStatus::PendingApproval;

fn rule(budget: Value) -> Value {
    json!({"action": "refund", "mode": "auto-execute", "budget": budget})
}

async fn refund(agent: &Client, amount: &str) -> ApprovalStatus {
    agent
        .submit("refund", &format!(r#"{{"amount": {amount}}}"#))
        .await
        .status()
}

#[tokio::test]
async fn a_sum_is_exact_per_key_and_holds_what_it_cannot_read() {
    let app = App::start().await;
    let budget = rule(json!({"sum": "body.amount", "limit": 0.3, "window": "1h"}));
    app.secret.set_policy(json!({"rules": [budget]})).await;

    for (amount, expected) in [
        ("-1", HELD),
        ("\"0.1\"", HELD),
        ("null", HELD),
        ("1e999", HELD),
        ("0.1", RAN),
        ("0.25", HELD),
        ("0.2", RAN),
        ("0.01", HELD),
    ] {
        assert_eq!(refund(&app.agent, amount).await, expected, "{amount}");
    }
    assert_eq!(refund(&app.another_agent().await, "0.3").await, RAN);

    let unrelated = json!({"action": "other", "mode": "deny"});
    app.secret
        .set_policy(json!({"rules": [unrelated, budget]}))
        .await;
    assert_eq!(refund(&app.agent, "0.01").await, HELD);
    let age_the_first = "UPDATE budget_charges SET charged_at = charged_at - interval '61 minutes' WHERE amount = 0.1";
    app.db.execute(age_the_first).await;
    assert_eq!(refund(&app.agent, "0.11").await, HELD);
    assert_eq!(refund(&app.agent, "0.1").await, RAN);
}

#[tokio::test]
async fn the_last_unit_is_claimed_once_from_two_replicas() {
    let app = App::start().await;
    app.secret
        .set_policy(json!({"rules": [rule(json!({"limit": 7, "window": "1h"}))]}))
        .await;
    let replica = app.replica().await;
    let agents = [app.agent.clone(), replica.serving(&app.agent)];

    let statuses = join_all(
        agents
            .iter()
            .cycle()
            .take(40)
            .map(|agent| refund(agent, "1")),
    )
    .await;

    assert_eq!(
        statuses.iter().filter(|&&status| status == HELD).count(),
        33
    );
    assert_eq!(app.backend.calls().len(), 7);
}

#[tokio::test]
async fn a_rejected_write_does_not_run_in_its_cooldown_when_there_is_room_again() {
    let app = App::start().await;
    let mut rule = rule(json!({"limit": 1, "window": "1h"}));
    rule["cooldown"] = json!("1d");
    app.secret.set_policy(json!({"rules": [rule]})).await;
    assert_eq!(refund(&app.agent, "1").await, RAN);
    let held = app.agent.submit("refund", r#"{"amount": 77}"#).await;
    app.secret.reject(&held.approval_id).await;

    let age = "UPDATE budget_charges SET charged_at = charged_at - interval '61 minutes'";
    app.db.execute(age).await;

    assert_eq!(refund(&app.agent, "77").await, ApprovalStatus::Rejected);
    assert_eq!(refund(&app.agent, "2").await, RAN);
}

#[tokio::test]
async fn retries_and_dry_runs_spend_nothing() {
    let app = App::start().await;
    app.secret
        .set_policy(json!({"rules": [rule(json!({"limit": 2, "window": "1h"}))]}))
        .await;
    let dry_run = submit("refund", "{}").with(|it| it.dry_run = true);
    let retried = submit("refund", "{}").with(|it| it.idempotency_key = "once".into());

    join_all((0..5).map(|_| app.agent.ok(retried.clone()))).await;
    assert_eq!(
        app.agent.submit_with(dry_run.clone()).await.status(),
        ApprovalStatus::Approved
    );
    assert_eq!(refund(&app.agent, "1").await, RAN);

    assert_eq!(app.agent.submit_with(dry_run).await.status(), HELD);
    assert_eq!(app.agent.submit_with(retried).await.status(), RAN);
    assert_eq!(app.backend.calls().len(), 2);
}

#[tokio::test]
async fn a_malformed_budget_is_refused_with_its_place() {
    let app = App::start().await;
    let on_a_hold =
        json!({"action": "x", "mode": "pending-approval", "budget": {"limit": 1, "window": "1h"}});
    for rule in [
        rule(json!({"limit": 1})),
        rule(json!({"limit": -1, "window": "1h"})),
        rule(json!({"limit": 1, "window": "1h", "per": "tenant"})),
        rule(json!({"limit": 1, "window": "1h", "sum": "body.n > 1"})),
        on_a_hold,
    ] {
        let document = json!({"rules": [rule]}).to_string();
        let error = app
            .secret
            .refused(set_policy(&document), ErrorReason::InvalidPolicy)
            .await;
        assert!(error.message().contains("rules[0]"), "{error}");
    }
}

#[tokio::test]
async fn leaving_out_the_amount_does_not_reach_a_rule_without_a_budget() {
    let app = App::start().await;
    let budget = json!({"sum": "body.count", "limit": 500, "window": "24h"});
    let rule = json!({"action": "create_voucher", "when": "body.count <= 100", "mode": "auto-execute", "budget": budget});
    app.secret.set_policy(json!({"rules": [rule]})).await;

    let entry = app.agent.submit("create_voucher", "{}").await;

    assert_eq!(entry.status(), ApprovalStatus::PendingApproval);
    assert_eq!(entry.matched_rule, "rules[0]");
}

#[tokio::test]
async fn leaving_out_what_the_condition_reads_is_still_counted() {
    let app = App::start().await;
    let budget = json!({"limit": 1, "window": "24h"});
    let rule = json!({"action": "create_voucher", "when": "body.count <= 100", "mode": "auto-execute", "budget": budget});
    app.secret.set_policy(json!({"rules": [rule]})).await;

    for expected in [RAN, HELD] {
        assert_eq!(
            app.agent.submit("create_voucher", "{}").await.status(),
            expected
        );
    }
}
