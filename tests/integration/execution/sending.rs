//! The HTTP call that carries out a write, and where it may go.

use crate::support::{ApprovalStatus::*, *};

fn routed(name: &str, method: &str, path: &str) -> PutActionRequest {
    put_action(Action {
        http_method: method.into(),
        http_path: path.into(),
        ..action_on(name, "")
    })
}

#[tokio::test]
async fn the_backend_gets_the_exact_bytes_its_headers_and_a_signature() {
    let app = App::start().await;
    let base_url = format!("{}/api/", app.backend.url());
    let backend = http_backend(
        "default",
        &base_url,
        &[("Authorization", "Bearer upstream")],
    );
    assert_eq!(app.secret.ok(put_backend(backend)).await.signing_secret, "");
    let body = " {\"z\": 1.10,\r\n\t\"a\": [123456789012345678901234567890, \"\\u0000é\\/😀\"]}\n";

    let id = app.agent.submit("refund", body).await.approval_id;
    app.secret.approve(&id).await;

    let call = app.backend.called_for(&id).await;
    assert_eq!((&*call.method, &*call.target), ("POST", "/api/refund"));
    assert_eq!(call.body, body);
    assert_eq!(call.header("holdgate-action"), "refund");
    assert_eq!(call.header("authorization"), "Bearer upstream");
    assert_eq!(call.header("content-type"), "application/json");
    assert!(!format!("{:?}", call.headers).contains("vf_"));
    let verifier = standardwebhooks::Webhook::new(&app.signing_secret).unwrap();
    verifier.verify(&call.body, &call.headers).unwrap();

    let empty = app.secret.submit("refund", "").await.approval_id;
    assert_eq!(app.backend.called_for(&empty).await.body, "{}");
}

#[tokio::test]
async fn a_rotated_secret_signs_the_next_call() {
    let app = App::start().await;
    app.secret.submit("refund", "{}").await;
    let rotate =
        put_backend(app.backend.named("default")).with(|it| it.rotate_signing_secret = true);

    let rotated = app.secret.ok(rotate).await.signing_secret;

    let id = app.secret.submit("refund", "{}").await.approval_id;
    let call = app.backend.called_for(&id).await;
    let verifies = |secret| {
        let verifier = standardwebhooks::Webhook::new(secret).unwrap();
        verifier.verify(&call.body, &call.headers).is_ok()
    };
    assert!(verifies(&rotated) && !verifies(&app.signing_secret));
}

#[tokio::test]
async fn a_path_is_filled_from_the_body_and_cannot_be_escaped() {
    let app = App::start().await;
    app.secret
        .ok(routed("unhook", "DELETE", "/v1/webhooks/{id}"))
        .await;

    for (id, target) in [
        (json!("wh_1"), "/v1/webhooks/wh_1"),
        (json!(42), "/v1/webhooks/42"),
        (
            json!("x/a b?c#d%é"),
            "/v1/webhooks/x%2Fa%20b%3Fc%23d%25%C3%A9",
        ),
    ] {
        let entry = app
            .secret
            .submit("unhook", &json!({"id": id}).to_string())
            .await;
        let call = app.backend.called_for(&entry.approval_id).await;
        assert_eq!((&*call.method, &*call.target), ("DELETE", target));
    }
    for id in [
        json!(".."),
        json!("../a"),
        json!("."),
        json!(""),
        json!(null),
        json!({}),
        json!([1]),
    ] {
        let request = submit("unhook", &json!({"id": id}).to_string());
        app.secret.refused(request, ErrorReason::InvalidBody).await;
    }
    app.secret
        .refused(submit("unhook", "{}"), ErrorReason::InvalidBody)
        .await;
    // The action's name is the path on the default backend.
    for action in [".", ".."] {
        app.secret
            .refused(submit(action, "{}"), ErrorReason::InvalidArgument)
            .await;
    }
    assert_eq!(app.db.count("approvals").await, 3);
}

#[tokio::test]
async fn an_entry_keeps_the_route_that_it_was_submitted_with() {
    let app = App::start().await;
    app.secret.ok(routed("refund", "PUT", "/old")).await;
    let id = app.agent.hold("refund").await;

    app.secret.ok(routed("refund", "DELETE", "/new")).await;
    app.secret.approve(&id).await;

    let call = app.backend.called_for(&id).await;
    assert_eq!((&*call.method, &*call.target), ("PUT", "/old"));
}

#[tokio::test]
async fn a_body_must_fit_the_actions_schema() {
    let app = App::start().await;
    let schema = json!({"required": ["amount"], "properties": {"amount": {"type": "integer"}}});
    let action = action_on("refund", "").with(|it| it.input_schema = schema.to_string());
    app.secret.ok(put_action(action)).await;

    for caller in [&app.agent, &app.secret] {
        for body in ["{}", r#"{"amount":"ten"}"#] {
            let refusal = caller
                .refused(submit("refund", body), ErrorReason::InvalidBody)
                .await;
            assert!(refusal.message().contains("amount"), "{refusal}");
        }
        caller.submit("refund", r#"{"amount":10}"#).await;
    }
    assert_eq!(app.db.count("approvals").await, 2);
}

#[tokio::test]
async fn loopback_is_reached_only_where_the_setting_allows_it() {
    const SETTING: &str = "HOLDGATE_ALLOW_NETWORKS";
    let mut app = App::start().await;
    let port = app.backend.address.port();
    let at = |host: &str| http_backend("named", &format!("http://{host}:{port}"), &[]);
    app.add_route(at("localhost")).await;
    assert_eq!(app.secret.submit("named", "{}").await.status(), Executed);

    app.server.settings = app.server.settings.without(SETTING);
    app.server.restart().await;

    for host in ["127.0.0.1", "localhost", "2130706433", "[::ffff:127.0.0.1]"] {
        let refusal = app
            .secret
            .refused(put_backend(at(host)), ErrorReason::AddressNotAllowed);
        assert!(refusal.await.message().contains(SETTING));
    }
    for action in ["named", "refund"] {
        let failure = app.secret.submit(action, "{}").await.failure.unwrap();
        assert_eq!(failure.reason(), FailureReason::BackendUnreachable);
        assert!(failure.detail.contains(SETTING), "{failure:?}");
    }
    assert_eq!(app.backend.calls().len(), 1);
}

#[tokio::test]
async fn a_body_that_was_swapped_in_the_database_is_not_sent() {
    let app = App::start().await;
    let small = app
        .agent
        .submit("refund", r#"{"amount":1}"#)
        .await
        .approval_id;
    let large = app
        .agent
        .submit("refund", r#"{"amount":9000}"#)
        .await
        .approval_id;
    let other_body = format!("(SELECT body FROM approvals WHERE id = '{large}')");
    app.db
        .execute(&format!("UPDATE approvals SET body = {other_body}"))
        .await;

    app.secret.approve(&small).await;

    assert_eq!(app.agent.outcome(&small).await.status(), Failed);
    assert!(app.backend.calls().is_empty());
}

#[tokio::test]
async fn approvals_start_their_calls_until_the_backend_has_its_limit_and_the_rest_wait() {
    let app = App::start().await;
    let gate = app.backend.stall("/slow");
    let patient = |it: &mut Backend| it.timeout = seconds(600.0);
    app.add_route(app.backend.named("slow").with(patient)).await;

    let mut ids = Vec::new();
    for _ in 0..70 {
        ids.push(app.approved("slow").await);
    }

    assert!(
        app.db
            .entry_has(&ids[0], "attempts = 1 AND version = 2")
            .await
    );
    eventually("the lane is full", async || app.backend.calls().len() == 64).await;
    assert_eq!(app.db.count("approvals WHERE attempts = 0").await, 6);
    gate.open();
    for id in &ids {
        assert_eq!(
            app.agent.outcome(id).await.status(),
            ApprovalStatus::Executed
        );
    }
    assert_eq!(app.backend.calls().len(), 70);
}
