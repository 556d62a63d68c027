//! Tool calls, written by hand so that their bytes are known.

use std::collections::BTreeSet;

use super::*;

#[tokio::test]
async fn arguments_and_result_keep_their_bytes() {
    let app = app_with_actions().await;
    let agent = app.server.rest(&app.agent);
    let result = r#"{"id": 123456789012345678901234567890, "rate": 0.10}"#;
    app.backend.script("/refund", &[Reply::new(200, result)]);
    let arguments =
        "{ \"z\":1.50,\n \"a\":99999999999999999999, \"e\":1e999, \"s\":\"\\u00e9\\ud800\" }";

    let held = call(&agent, "refund", arguments).await;

    let id = held_id(&held);
    let fields = &held["structuredContent"];
    assert!(fields["expiresAt"].is_string() && fields["mayHaveRun"] == false);
    assert!(fields["message"].to_string().contains("do not repeat"));
    assert_eq!(held["isError"], false);
    assert!(
        held["content"][0]["text"]
            .to_string()
            .contains("Do not call")
    );
    app.secret.approve(&id).await;
    let done = agent
        .post(PATH, tool_call("get_approval", &about(&id)))
        .await;
    assert!(
        done.text.contains(&format!("\"executionResult\":{result}")),
        "{done:?}"
    );
    assert_eq!(app.backend.called_for(&id).await.body, arguments);
}

#[tokio::test]
async fn what_can_be_read_two_ways_is_refused() {
    let app = app_with_actions().await;
    let secret = app.server.rest(&app.secret);
    let large = format!(r#"{{"a":"{}"}}"#, "x".repeat(1 << 20));
    for (arguments, reason) in [
        (r#"{"n":1,"\u006e":9}"#, ErrorReason::InvalidBody),
        ("[1]", ErrorReason::InvalidBody),
        (&large, ErrorReason::BodyTooLarge),
    ] {
        let result = call(&secret, "refund", arguments).await;
        assert_eq!(result["isError"], true);
        assert_eq!(result["structuredContent"]["error"], reason.as_str_name());
    }
    for message in [
        tool_call("refund", r#"{},"arguments":{"n":9}"#),
        tool_call("refund", r#"{},"name":"redeem_voucher""#),
        tool_call("refund", r#"{}},"params":{"name":"refund""#),
        format!("[{}]", tool_call("refund", "{}")),
    ] {
        assert_eq!(
            secret.post(PATH, message).await.json(400)["error"]["code"],
            -32600
        );
    }
    assert_eq!(
        secret.post(PATH, "{").await.json(400)["error"]["code"],
        -32700
    );
    assert_eq!(app.secret.ok(ListRequest::default()).await.approvals, []);

    for params in [
        r#"{"name":"refund"}"#,
        r#"{"name":"refund","arguments":null}"#,
    ] {
        secret.post(PATH, request("tools/call", params)).await;
    }
    let bodies: Vec<_> = app
        .backend
        .calls()
        .into_iter()
        .map(|call| call.body)
        .collect();
    assert_eq!(bodies, ["{}", "{}"]);
}

#[tokio::test]
async fn identical_calls_share_an_entry_across_replicas_while_it_is_pending() {
    let app = app_with_actions().await;
    let replica = app.replica().await;
    let doors = [app.server.rest(&app.agent), replica.rest(&app.agent)];
    let mut all = BTreeSet::new();
    for round in 0..8 {
        let spellings = [
            format!(r#"{{"a":1,"n":{round}}}"#),
            format!(r#"{{"n": {round}, "a": 1}}"#),
        ];
        let racing = (0..12).map(|n| call(&doors[n % 2], "refund", &spellings[n / 6]));
        let ids: BTreeSet<_> = join_all(racing).await.iter().map(held_id).collect();
        assert_eq!(ids.len(), 1);
        all.extend(ids);
    }
    assert_eq!((all.len(), app.db.count("approvals").await), (8, 8));

    let first = held_id(&call(&doors[0], "refund", "{}").await);
    let other = app.server.rest(&app.another_agent().await);
    assert_ne!(held_id(&call(&other, "refund", "{}").await), first);
    let cancelled = call(&doors[1], "cancel_approval", &about(&first)).await;
    assert_eq!(cancelled["structuredContent"]["status"], "cancelled");
    let second = held_id(&call(&doors[0], "refund", "{}").await);
    assert_ne!(second, first);
    app.db.backdate(&second, "expires_at", "1 second").await;
    assert_ne!(held_id(&call(&doors[0], "refund", "{}").await), second);
}

#[tokio::test]
async fn a_denial_and_a_failure_are_errors_that_say_why() {
    let app = app_with_actions().await;
    let rule = json!({"name": "never", "action": "refund", "mode": "deny"});
    app.secret.set_policy(json!({"rules": [rule]})).await;
    app.backend
        .script("/redeem_voucher", &[Reply::new(422, "Used up")]);
    let agent = app.server.rest(&app.agent);

    for (tool, why) in [("refund", "never"), ("redeem_voucher", "Used up")] {
        let result = call(&agent, tool, "{}").await;
        assert_eq!(result["isError"], true);
        assert!(result["content"].to_string().contains(why), "{result}");
    }
}

#[tokio::test]
async fn a_wait_is_taken_as_models_write_it() {
    let app = app_with_actions().await;
    let agent = app.server.rest(&app.agent);
    let id = held_id(&call(&agent, "refund", "{}").await);
    for (wait, is_valid) in [
        ("0.05", true),
        ("\"50ms\"", true),
        ("null", true),
        ("-1", false),
    ] {
        let arguments = format!(r#"{{"approvalId": "{id}", "wait": {wait}}}"#);
        let result = call(&agent, "get_approval", &arguments).await;
        assert_eq!(result["isError"], !is_valid, "{result}");
    }
}

#[tokio::test]
async fn a_repeat_joins_the_pending_call_even_if_it_could_run_by_now() {
    let app = app_with_actions().await;
    let door = app.server.rest(&app.agent);
    let first = held_id(&call(&door, "refund", r#"{"amount": 70}"#).await);
    app.secret
        .set_policy(json!({"default": "auto-execute"}))
        .await;

    let repeat = call(&door, "refund", r#"{"amount": 70.0}"#).await;

    assert_eq!(held_id(&repeat), first);
    assert_eq!(app.db.count("approvals").await, 1);
}

#[tokio::test]
async fn a_repeated_call_joins_its_held_entry_until_that_has_finished() {
    let app = app_with_actions().await;
    let agent = app.server.rest(&app.agent);
    let gate = app.backend.stall("/refund");
    let id = held_id(&call(&agent, "refund", r#"{"n": 1}"#).await);
    app.secret.approve(&id).await;
    app.backend.called_for(&id).await;

    let while_held = call(&agent, "refund", r#"{"n":1}"#).await;
    app.secret
        .set_policy(json!({"default": "auto-execute"}))
        .await;
    let while_let_through = call(&agent, "refund", r#"{"n":1}"#).await;
    gate.open();

    for repeat in [while_held, while_let_through] {
        assert_eq!(repeat["structuredContent"]["approvalId"], id);
    }
    app.agent.outcome(&id).await;
    assert_eq!(app.db.count("approvals").await, 1);
    call(&agent, "refund", r#"{"n":1}"#).await;
    assert_eq!(app.backend.calls().len(), 2);
}
