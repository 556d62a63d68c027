//! Which writes run, wait or are denied.

use crate::support::{ApprovalStatus::*, *};

#[tokio::test]
async fn the_built_in_rules_run_or_hold_each_action() {
    let app = App::start().await;
    for (action, body, status) in [
        ("create_voucher", "{}", Executed),
        ("create_voucher", r#"{"count":100}"#, Executed),
        ("create_voucher", r#"{"count":101}"#, PendingApproval),
        ("redeem_voucher", r#"{"code":"A1"}"#, Executed),
        ("create_campaign", "{}", PendingApproval),
        ("update_campaign", r#"{"id":"1"}"#, PendingApproval),
        ("create_webhook", "{}", PendingApproval),
        ("delete_webhook", r#"{"id":"1"}"#, PendingApproval),
    ] {
        let entry = app.agent.submit(action, body).await;
        let calls = app.backend.calls_for(&entry.approval_id).len();
        assert_eq!(entry.status(), status, "{action} {body}");
        assert_eq!(calls, usize::from(status == Executed), "{action} {body}");
        assert!(entry.matched_rule.starts_with("builtin:"), "{entry:?}");
    }

    let other = app.agent.submit("refund", "{}").await;
    assert_eq!(other.status(), PendingApproval);
    assert_eq!(other.matched_rule, "default");
    assert_eq!(seconds_between(other.created_at, other.expires_at), 15 * 60);
}

#[tokio::test]
async fn a_secret_key_bypasses_every_rule() {
    let app = App::start().await;
    let rules = json!([{"action": "refund", "mode": "deny"}]);
    app.secret
        .set_policy(json!({"default": "deny", "rules": rules}))
        .await;

    for key in [&app.secret, &app.submit_only_key().await] {
        for action in ["refund", "create_voucher", "create_campaign", "other"] {
            let entry = key.submit(action, r#"{"count":101}"#).await;
            assert_eq!(entry.status(), Executed, "{action}");
            assert_eq!(entry.matched_rule, "secret-key");
            assert_eq!(entry.submitted_by.unwrap().r#type(), ActorType::SecretKey);
            assert_eq!(
                types_of(&key.history(&entry.approval_id).await),
                ["executed"]
            );
        }
    }
}

#[tokio::test]
async fn the_first_match_wins_from_the_tenants_rules_down_to_the_default() {
    let app = App::start().await;
    let policy = json!({"ttl": "1h", "default": "deny", "rules": [
        {"action": "refund_*", "when": "body.amount > 5000", "mode": "deny"},
        {"action": "refund_*", "when": "body.amount <= 50", "mode": "auto-execute"},
        {"name": "refunds", "action": "refund_*", "mode": "pending-approval", "ttl": "24h"},
        {"action": "redeem_voucher", "mode": "pending-approval"},
        {"action": "*", "when": "'env' in labels && labels.env == 'test' && action == 'seed'",
         "mode": "auto-execute"},
    ]});
    app.secret.set_policy(policy).await;

    for (action, amount, status, rule, hours) in [
        ("refund_card", 5001, Rejected, "rules[0]", None),
        ("refund_card", 50, Executed, "rules[1]", None),
        ("refund_card", 5000, PendingApproval, "refunds", Some(24)),
        ("redeem_voucher", 1, PendingApproval, "rules[3]", Some(1)),
        ("create_voucher", 1, Executed, "builtin:", None),
        ("seed", 1, Rejected, "default", None),
    ] {
        let entry = app
            .agent
            .submit(action, &json!({"amount": amount}).to_string())
            .await;
        let held_for = |_| seconds_between(entry.created_at, entry.expires_at) / 3600;
        assert_eq!(entry.status(), status, "{action} {amount}");
        assert!(entry.matched_rule.starts_with(rule), "{entry:?}");
        assert_eq!(entry.expires_at.map(held_for), hours, "{action} {amount}");
    }

    let labelled =
        submit("seed", "{}").with(|it| it.labels = [("env".into(), "test".into())].into());
    assert_eq!(app.agent.submit_with(labelled).await.status(), Executed);
    assert_eq!(app.backend.calls().len(), 3);
}

#[tokio::test]
async fn a_condition_can_single_out_an_agent() {
    let app = App::start().await;
    let when = format!(
        "agent.id == '{}' && agent.name == 'agent key'",
        app.agent.id
    );
    let rule = json!({"action": "refund", "when": when, "mode": "auto-execute"});
    app.secret.set_policy(json!({"rules": [rule]})).await;

    assert_eq!(app.agent.submit("refund", "{}").await.status(), Executed);
    app.another_agent().await.hold("refund").await;
}

#[tokio::test]
async fn a_denied_write_is_on_record_as_rejected_by_its_rule() {
    let app = App::start().await;
    let rule = json!({"name": "no-refunds", "action": "refund", "mode": "deny"});
    app.secret.set_policy(json!({"rules": [rule]})).await;

    let entry = app.agent.submit("refund", "{}").await;

    assert_eq!((entry.status(), entry.done), (Rejected, true));
    let actor = entry.decisions[0].actor.clone().unwrap();
    assert_eq!(actor.r#type(), ActorType::Policy);
    assert_eq!(actor.name, "no-refunds");
    assert_eq!(
        types_of(&app.agent.history(&entry.approval_id).await),
        ["rejected"]
    );
    app.secret
        .refused(approve(&entry.approval_id), ErrorReason::NotPending)
        .await;
    assert!(app.backend.calls().is_empty());
}

#[tokio::test]
async fn a_condition_that_cannot_be_evaluated_counts_as_the_stricter_answer() {
    let app = App::start().await;
    let when = "body.missing > 1";
    let policy = json!({"default": "auto-execute", "rules": [
        {"action": "hold", "when": when, "mode": "pending-approval"},
        {"action": "deny", "when": when, "mode": "deny"},
        {"action": "create_campaign", "when": when, "mode": "auto-execute"},
    ]});
    app.secret.set_policy(policy).await;

    app.agent.hold("hold").await;
    app.agent.hold("create_campaign").await;
    assert_eq!(app.agent.submit("deny", "{}").await.status(), Rejected);
}

#[tokio::test]
async fn no_spelling_of_a_large_count_slips_past_the_threshold() {
    let app = App::start().await;
    for body in [
        r#"{"count":"101"}"#,
        r#"{"count":" 101 "}"#,
        r#"{"count":1.01e2}"#,
        r#"{"count":100.5}"#,
        r#"{"count":100.00000000000000000001}"#,
        r#"{"count":18446744073709551617}"#,
        r#"{"count":1e400}"#,
        r#"{"count":[101]}"#,
        r#"{"count":{"$numberInt":"101"}}"#,
        r#"{"\u0063ount":101}"#,
        r#"{"Count":101}"#,
        r#"{"COUNT":101}"#,
        r#"{"count":1,"Count":101}"#,
        r#"{"count":1,"count":101}"#,
        r#"{"count":101,"\u0063ount":1}"#,
        "\u{feff}{\"count\":101}",
    ] {
        match app.agent.call(submit("create_voucher", body)).await {
            Ok(held) => assert_eq!(held.approval.unwrap().status(), PendingApproval, "{body}"),
            refused => drop(assert_refusal(
                refused.err(),
                ErrorReason::InvalidBody,
                body,
            )),
        }
    }
    assert!(app.backend.calls().is_empty());
}

#[tokio::test]
async fn an_entry_that_todays_policy_denies_cannot_be_approved() {
    let app = App::start().await;
    let large = app
        .agent
        .submit("refund", r#"{"amount":900}"#)
        .await
        .approval_id;
    let small = app
        .agent
        .submit("refund", r#"{"amount":9}"#)
        .await
        .approval_id;
    let rule = json!({"action": "refund", "when": "body.amount > 100", "mode": "deny"});
    app.secret.set_policy(json!({"rules": [rule]})).await;

    app.secret
        .refused(approve(&large), ErrorReason::DeniedByPolicy)
        .await;
    app.secret.approve(&small).await;

    assert_eq!(app.agent.outcome(&small).await.status(), Executed);
    assert_eq!(app.secret.reject(&large).await.status(), Rejected);
    assert_eq!(app.backend.calls().len(), 1);
}

#[tokio::test]
async fn a_dry_run_answers_what_would_happen_and_stores_nothing() {
    let app = App::start().await;
    let rule = json!({"action": "refund", "mode": "deny"});
    app.secret.set_policy(json!({"rules": [rule]})).await;

    for (caller, action, status) in [
        (&app.agent, "refund", Rejected),
        (&app.agent, "create_campaign", PendingApproval),
        (&app.agent, "redeem_voucher", Approved),
        (&app.secret, "refund", Approved),
    ] {
        let request = SubmitRequest {
            dry_run: true,
            idempotency_key: "once".into(),
            ..submit(action, "{}")
        };
        let entry = caller.submit_with(request).await;
        assert_eq!((entry.status(), &*entry.approval_id), (status, ""));
        assert!(!entry.matched_rule.is_empty());
    }
    assert_eq!(
        app.db.count("approvals").await + app.db.count("events").await,
        0
    );
    assert!(app.backend.calls().is_empty());
}

#[tokio::test]
async fn a_listed_action_in_another_letter_case_is_refused() {
    let app = App::start().await;
    app.add_route(app.backend.named("pay")).await;

    let refusal = app
        .agent
        .refused(submit("Pay", "{}"), ErrorReason::InvalidArgument)
        .await;

    assert!(refusal.message().contains("Write it as pay"), "{refusal}");
}

#[tokio::test]
async fn a_write_that_a_deny_rule_could_match_is_neither_held_nor_approved() {
    let app = App::start().await;
    let body = r#"{"amount":"50000"}"#;
    let earlier = app.agent.submit("refund", body).await.approval_id;
    let rules = json!([
        {"action": "refund", "when": "body.amount <= 1000", "mode": "pending-approval"},
        {"action": "refund", "when": "body.amount > 1000", "mode": "deny"},
    ]);
    app.secret.set_policy(json!({"rules": rules})).await;

    let entry = app.agent.submit("refund", body).await;

    assert_eq!(
        (entry.status(), &*entry.matched_rule),
        (ApprovalStatus::Rejected, "rules[1]")
    );
    app.secret
        .refused(approve(&earlier), ErrorReason::DeniedByPolicy)
        .await;
}
