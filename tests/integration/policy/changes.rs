//! Setting the policy, by RPC and by plain SQL.

use crate::support::{ApprovalStatus::*, *};

const RUN_REFUNDS: &str = r#"{"rules": [
    {"action": "refund", "mode": "auto-execute"},
    {"action": "wipe", "mode": "deny"}
]}"#;

async fn would_be(agent: &Client, action: &str) -> ApprovalStatus {
    let request = submit(action, "{}").with(|it| it.dry_run = true);
    agent.submit_with(request).await.status()
}

async fn store(app: &App, document: &str) {
    let sql = format!("UPDATE tenants SET agent_approval_policy = {document}");
    app.db.execute(&sql).await;
}

#[tokio::test]
async fn an_invalid_policy_is_refused_with_the_place_of_its_fault() {
    let app = App::start().await;
    let before = app.secret.ok(set_policy(RUN_REFUNDS)).await.policy.unwrap();
    let second_rule = |field: &str, value: &str| {
        let mut rule = json!({"action": "a", "mode": "deny"});
        rule[field] = value.into();
        json!({"rules": [{"action": "a", "mode": "deny"}, rule]}).to_string()
    };
    let nested = format!("{}true{}", "(".repeat(500), ")".repeat(500));

    for (document, place) in [
        ("{\n\"ttl\": ".into(), "line 2"),
        ("[]".into(), "object"),
        (r#"{"rulez": []}"#.into(), "rulez"),
        (r#"{"default": "maybe"}"#.into(), "default"),
        (
            r#"{"default": "deny", "default": "auto-execute"}"#.into(),
            "default",
        ),
        (r#"{"ttl": "soon"}"#.into(), "ttl"),
        (r#"{"ttl": "0s"}"#.into(), "ttl"),
        (r#"{"ttl": "721h"}"#.into(), "ttl"),
        (
            r#"{"max_pending_per_key": -1}"#.into(),
            "max_pending_per_key",
        ),
        (second_rule("wen", "true"), "rules[1]"),
        (second_rule("mode", "allow all"), "rules[1]"),
        (second_rule("ttl", "-5m"), "rules[1]"),
        (second_rule("name", "a\0b"), "rules[1]"),
        (second_rule("when", "body.amount >"), "rules[1]"),
        (second_rule("when", &nested), "rules[1]"),
        (
            second_rule("when", &format!("{}1 > 0", "1+".repeat(5000))),
            "rules[1]",
        ),
    ] {
        let answer = app.secret.call(set_policy(&document)).await;
        let refusal = assert_refusal(answer.err(), ErrorReason::InvalidPolicy, &document);
        assert!(refusal.message().contains(place), "{document}: {refusal}");
    }
    assert_eq!(app.secret.policy().await, before);

    for ttl in ["1s", "720h"] {
        app.secret.set_policy(json!({"ttl": ttl})).await;
    }
}

#[tokio::test]
async fn a_stale_etag_stops_a_change() {
    let app = App::start().await;
    let fresh = app.secret.policy().await;
    assert_eq!((&*fresh.document, fresh.updated_at), ("{}", None));
    assert!(fresh.builtin_document.contains("create_voucher"));
    let guarded = |minutes: usize| SetPolicyRequest {
        etag: fresh.etag.clone(),
        document: json!({"ttl": format!("{minutes}m"), "default": "deny"}).to_string(),
    };

    let answers = join_all((1..=8).map(|minutes| app.secret.call(guarded(minutes)))).await;

    assert_eq!(answers.iter().flatten().count(), 1);
    app.secret
        .refused(guarded(9), ErrorReason::EtagMismatch)
        .await;
    let stale = DeletePolicyRequest { etag: fresh.etag };
    app.secret.refused(stale, ErrorReason::EtagMismatch).await;
    let changed = app.secret.policy().await;
    assert!(changed.updated_at.is_some());
    assert_eq!(would_be(&app.agent, "refund").await, Rejected);

    let deleted = app
        .secret
        .ok(DeletePolicyRequest { etag: changed.etag })
        .await;
    assert_eq!(deleted.policy.unwrap().document, "{}");
    assert_eq!(would_be(&app.agent, "refund").await, PendingApproval);
}

#[tokio::test]
async fn a_change_by_rpc_or_by_sql_reaches_every_replica() {
    let app = App::start().await;
    let replica = app.replica().await;
    let agents = [app.agent.clone(), replica.serving(&app.agent)];
    let refunds_become = async |status| {
        for agent in &agents {
            promptly("the policy holds", async || {
                would_be(agent, "refund").await == status
            })
            .await;
        }
    };
    refunds_become(PendingApproval).await;

    app.secret.set_policy(json!({"default": "deny"})).await;
    refunds_become(Rejected).await;

    let etag = app.secret.policy().await.etag;
    store(&app, &format!("'{RUN_REFUNDS}'")).await;
    refunds_become(Approved).await;
    assert_ne!(app.secret.policy().await.etag, etag);

    store(&app, "NULL").await;
    refunds_become(PendingApproval).await;
}

#[tokio::test]
async fn an_invalid_stored_policy_keeps_the_last_valid_one_and_runs_nothing() {
    let app = App::start().await;
    store(&app, &format!("'{RUN_REFUNDS}'")).await;
    let runs = async || would_be(&app.agent, "refund").await == Approved;
    promptly("the valid policy holds", runs).await;

    store(&app, r#"'{"rulez": []}'"#).await;

    let newcomer = app.replica().await;
    for server in [&app.server, &newcomer] {
        let (agent, secret) = (server.serving(&app.agent), server.serving(&app.secret));
        let held = async || would_be(&agent, "refund").await == PendingApproval;
        promptly("nothing runs by itself", held).await;
        agent.hold("redeem_voucher").await;
        assert_eq!(would_be(&agent, "wipe").await, Rejected);
        assert_eq!(secret.submit("refund", "{}").await.status(), Executed);

        let policy = secret.policy().await;
        assert!(policy.error.contains("rulez"), "{policy:?}");
        assert!(policy.document.contains("wipe"), "{policy:?}");
        eventually("the log says why", async || server.log().contains("rulez")).await;
    }

    let mended = app.secret.ok(set_policy(RUN_REFUNDS)).await.policy.unwrap();
    assert_eq!(mended.error, "");
    assert_eq!(would_be(&app.agent, "refund").await, Approved);
}
