//! The execution table, with an MCP server as the backend.

use super::*;

#[tokio::test]
async fn a_call_goes_out_once_with_its_bytes_in_either_revision() {
    let (app, upstream) = app_with_upstream(&[]).await;
    let schema = json!({"properties": {"city": {"type": "string", "x-mcp-header": "City"}}});
    upstream.script().tools = vec![json!({"name": "ship", "inputSchema": schema})];
    app.secret.ok(sync_backend("tools")).await;
    let result =
        r#"{"content":[{"type":"new","n":1.10}],"structuredContent":{"n":99999999999999999999}}"#;
    upstream.answer("ship", ToolAnswer::Result(result.into()));
    let arguments = r#"{ "n":99999999999999999999, "city":"Köln" }"#;
    let secret = app.server.rest(&app.secret);

    for is_legacy in [false, true] {
        upstream.script().is_legacy = is_legacy;
        let answer = secret.post(PATH, tool_call("ship", arguments)).await;
        for part in [
            r#"[{"type":"new","n":1.10}]"#,
            r#"{"n":99999999999999999999}"#,
        ] {
            assert!(answer.text.contains(part), "{answer:?}");
        }
    }

    let [(modern, first), (legacy, second)] = &upstream.requests("tools/call")[..] else {
        panic!("not two calls");
    };
    assert!(first.contains(arguments) && second.contains(arguments));
    assert_eq!(modern["authorization"], "Bearer upstream-secret");
    assert_eq!(modern["mcp-param-city"], "=?base64?S8O2bG4=?=");
    assert_eq!(legacy["mcp-protocol-version"], "2025-06-18");
    let entry = app
        .secret
        .get(modern["idempotency-key"].to_str().unwrap())
        .await;
    assert_eq!(entry.execution_result, result);
}

#[tokio::test]
async fn no_failure_sends_a_call_again() {
    use FailureReason::*;
    let (app, upstream) = app_with_upstream(&["ship"]).await;
    upstream.script().is_legacy = true;
    let result = |json: &str| ToolAnswer::Result(json.into());
    let (unrun, midway, unknown) = (
        (BackendRefused, false),
        (BackendRefused, true),
        (OutcomeUnknown, true),
    );
    let cases = [
        // Of a session that was opened for this very call.
        (ToolAnswer::Status(404), unrun),
        (ToolAnswer::Error(-32602, ""), unrun),
        (
            ToolAnswer::Error(-32602, "Invalid arguments for tool ship: max_results"),
            unrun,
        ),
        (
            ToolAnswer::Error(-32602, "Invalid tools/call result: unknown tool"),
            unknown,
        ),
        (ToolAnswer::Error(-32603, ""), unknown),
        (result(r#"{"isError": true}"#), midway),
        (result(r#"{"resultType": "input_required"}"#), midway),
        (ToolAnswer::Error(-32042, "Visit this URL"), midway),
        (ToolAnswer::BadRequest(-32021), midway),
        (ToolAnswer::Error(-32600, "No back-channel"), midway),
        (
            ToolAnswer::Error(-32602, "Invalid request parameters"),
            midway,
        ),
        (ToolAnswer::BadRequest(-32603), unknown),
        (ToolAnswer::BadRequest(-32600), unrun),
        (ToolAnswer::BadRequest(-32602), unrun),
        (ToolAnswer::Status(503), unknown),
        (ToolAnswer::Broken, unknown),
    ];
    for (sent, (answer, expected)) in cases.into_iter().enumerate() {
        upstream.answer("ship", answer);
        let entry = app.agent.outcome(&app.approved("ship").await).await;
        let failure = entry.failure.unwrap();
        assert_eq!(
            (failure.reason(), failure.may_have_run),
            expected,
            "case {sent}"
        );
        assert_eq!(upstream.requests("tools/call").len(), sent + 1);
    }
    // Only the 404 ended a session.
    assert_eq!(upstream.requests("initialize").len(), 2);
}

#[tokio::test]
async fn a_tools_error_is_failed_and_its_content_comes_back_whole() {
    let (app, upstream) = app_with_upstream(&["ship"]).await;
    let content = json!([{"type": "text", "text": "No stock. ".repeat(1000)}]);
    let result = json!({"isError": true, "content": content});
    upstream.answer("ship", ToolAnswer::Result(result.to_string()));

    let at_once = call(&app.server.rest(&app.secret), "ship", "{}").await;
    assert_eq!(
        (&at_once["content"][0], &at_once["isError"]),
        (&content[0], &json!(true))
    );
    let told = &at_once["structuredContent"];
    assert_eq!(told["mayHaveRun"], true);
    assert!(told["message"].to_string().contains("Do not repeat"));
    assert!(told["failure"]["detail"].to_string().contains("No stock."));

    let id = app.approved("ship").await;
    let later = call(&app.server.rest(&app.agent), "get_approval", &about(&id)).await;
    assert_eq!(later["structuredContent"]["status"], "failed");
    assert_eq!(
        later["content"].as_array().unwrap().last(),
        Some(&content[0])
    );
    let by_another = call(&app.server.rest(&app.secret), "get_approval", &about(&id)).await;
    assert!(!by_another.to_string().contains("No stock"));
}

#[tokio::test]
async fn what_cannot_have_run_or_is_idempotent_is_retried() {
    let (app, upstream) = app_with_upstream(&["ship"]).await;
    let retried = async |id: &str| {
        eventually("a second attempt", async || {
            app.agent.get(id).await.execution.unwrap().attempts > 1
        })
        .await;
    };

    upstream.script().outage = Some(503);
    let early = app.approved("ship").await;
    retried(&early).await;
    upstream.script().outage = None;
    assert_eq!(
        app.agent.outcome(&early).await.status(),
        ApprovalStatus::Executed
    );
    assert_eq!(upstream.requests("tools/call").len(), 1);

    app.secret
        .ok(put_backend(idempotent(upstream.named("tools"))))
        .await;
    upstream.answer("ship", ToolAnswer::Broken);
    let safe = app.approved("ship").await;
    retried(&safe).await;
    upstream.script().answers.clear();
    assert_eq!(
        app.agent.outcome(&safe).await.status(),
        ApprovalStatus::Executed
    );
}

#[tokio::test]
async fn an_outage_of_a_server_that_refuses_the_older_handshake_is_retried() {
    let (app, upstream) = app_with_upstream(&["ship"]).await;
    upstream.script().failing = [("server/discover", 503), ("initialize", 400)].into();
    let id = app.approved("ship").await;
    eventually("the older handshake", async || {
        !upstream.requests("initialize").is_empty()
    })
    .await;

    upstream.script().failing.remove("server/discover");

    assert_eq!(
        app.agent.outcome(&id).await.status(),
        ApprovalStatus::Executed
    );
}

#[tokio::test]
async fn a_calls_traceparent_reaches_the_upstream() {
    let (app, upstream) = app_with_upstream(&["ship"]).await;
    let parent = "00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01";
    let secret = app.server.rest(&app.secret).with("traceparent", parent);

    call(&secret, "ship", "{}").await;

    assert_eq!(upstream.requests("tools/call")[0].0["traceparent"], parent);
}
