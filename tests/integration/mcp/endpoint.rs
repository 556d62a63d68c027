//! Who may call the endpoint, and what each is offered.

use super::*;

#[tokio::test]
async fn a_request_needs_a_token_and_no_foreign_origin() {
    let app = App::start_with(&[("HOLDGATE_PUBLIC_URL", "https://gate.example/holdgate")]).await;
    let ping = request("ping", "{}");
    let anonymous = app.server.rest(&app.server.anonymous());
    anonymous
        .post(PATH, &*ping)
        .await
        .problem(401, ErrorReason::Unauthenticated);
    let worker = app.server.rest(&app.key(KeyType::Worker, &["jobs"]).await);
    worker
        .post(PATH, &*ping)
        .await
        .problem(403, ErrorReason::PermissionDenied);
    let agent = anonymous.with("authorization", format!("Bearer {}", app.agent.token));
    agent
        .get(PATH)
        .await
        .problem(405, ErrorReason::UnknownMethod);

    for (origin, status) in [
        ("http://localhost:6274", 200),
        ("http://[::1]", 200),
        ("https://gate.example", 200),
        ("http://gate.example", 403),
        ("http://localhost.other.example", 403),
        ("null", 403),
    ] {
        let answer = agent.with("origin", origin).post(PATH, &*ping).await;
        assert_eq!(answer.status, status, "{origin}");
    }
}

#[tokio::test]
async fn an_expired_key_is_told_so_without_a_status_that_starts_oauth() {
    let app = App::start().await;
    let ping = request("ping", "{}");
    let (expired, revoked) = (app.another_agent().await, app.another_agent().await);
    app.db
        .execute("UPDATE api_keys SET expires_at = now() WHERE type = 'agent'")
        .await;
    app.secret.ok(revoke_key(&revoked.id)).await;

    let answer = app.server.rest(&expired).post(PATH, &*ping).await.json(200);

    assert_eq!((&answer["id"], answer.get("result")), (&json!(1), None));
    assert!(
        answer["error"]["message"]
            .to_string()
            .contains("has expired")
    );
    for stranger in [revoked, app.server.client("vf_ak_wrong")] {
        let answer = app.server.rest(&stranger).post(PATH, &*ping).await;
        answer.problem(401, ErrorReason::Unauthenticated);
    }
}

#[tokio::test]
async fn each_revision_with_a_handshake_is_spoken_without_a_session() {
    let app = App::start().await;
    for version in ["2024-11-05", "2025-03-26", "2025-06-18", "2025-11-25"] {
        let client = json!({"name": "test", "version": "1"});
        let hello = json!({"protocolVersion": version, "capabilities": {}, "clientInfo": client});
        let hello = request("initialize", &hello.to_string());
        let answer = app.server.rest(&app.agent).post(PATH, hello).await;
        assert_eq!(answer.json(200)["result"]["protocolVersion"], version);
        assert_eq!(answer.header("mcp-session-id"), "");
    }
}

#[tokio::test]
async fn a_key_is_offered_what_it_can_run_and_told_what_may_be_held() {
    let app = app_with_actions().await;
    app.add_route(caller_backend("local")).await;
    let schema = r#"{"properties": {"count": {"type": "integer"}, "note": true}}"#;
    let action = action_on("create_voucher", "default").with(|it| it.input_schema = schema.into());
    app.secret.ok(put_action(action)).await;
    let own = ["get_approval", "cancel_approval"];
    let offered = async |caller: &Client| list(&app.server.rest(caller)).await;
    let may_be_held =
        |tools: &[Value]| json!([0_usize, 1, 2].map(|n| &tools[n]["_meta"]["holdgate/mayBeHeld"]));

    let tools = offered(&app.agent).await;
    assert_eq!(
        names(&tools),
        ["create_voucher", "redeem_voucher", "refund", own[0], own[1]]
    );
    assert_eq!(may_be_held(&tools), json!([true, false, true]));
    assert!(tools[2]["description"].to_string().contains("may be held"));
    let properties = json!({"count": {"type": "integer"}, "note": {}});
    assert_eq!(
        tools[0]["inputSchema"],
        json!({"type": "object", "properties": properties})
    );
    assert_eq!(
        may_be_held(&offered(&app.secret).await),
        json!([false, false, false])
    );

    let scoped = app.key(KeyType::Agent, &["ref*"]).await;
    assert_eq!(names(&offered(&scoped).await), ["refund", own[0], own[1]]);
    let outside = call(&app.server.rest(&scoped), "redeem_voucher", "{}").await;
    assert_eq!(
        outside["structuredContent"]["error"],
        "ERROR_REASON_OUT_OF_SCOPE"
    );
    let developer = app.operator(Role::Developer).await;
    assert_eq!(names(&offered(&developer).await), ["get_approval"]);
}

#[tokio::test]
async fn no_tool_decides_and_none_runs_in_the_caller() {
    let app = app_with_actions().await;
    app.add_route(caller_backend("local")).await;
    let id = app.agent.hold("refund").await;
    let secret = app.server.rest(&app.secret);

    for tool in ["approve", "decide", "approve_approval", "local"] {
        let answer = secret.post(PATH, tool_call(tool, &about(&id))).await;
        assert_eq!(answer.json(200)["error"]["code"], -32602, "{tool}");
    }

    assert_eq!(app.agent.get(&id).await.decisions, []);
    assert_eq!(app.db.count("approvals").await, 1);
}
