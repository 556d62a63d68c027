//! The sync and accept commands, and the bridge's own errors.

use std::process::Stdio;

use tokio::io::AsyncWriteExt;

use super::*;

fn settings(app: &App, key: &str) -> Settings {
    let settings = app.server.settings.with("HOLDGATE_API_KEY", key);
    settings.with("HOLDGATE_TARGET", &app.server.address)
}

#[tokio::test]
async fn an_upstream_is_set_up_synced_and_accepted_by_command() {
    let (app, upstream) = (App::start().await, MockMcp::start(&["lookup"]).await);
    let Some(backend::Kind::Mcp(mcp)) = upstream.named("shop").kind else {
        unreachable!()
    };
    let settings = settings(&app, &app.secret.token);
    let run = async |line: &str| {
        let words: Vec<_> = line.split(' ').collect();
        run_to_success(&mut settings.command(&words)).await
    };

    run(&format!(
        "backend set shop --mcp {} --header X-Shop:1",
        mcp.url
    ))
    .await;
    run(&format!(
        "backend set api --url {} --header X-Api:1",
        mcp.url
    ))
    .await;
    let converted = run(&format!("backend set api --mcp {}", mcp.url)).await;
    assert!(converted.to_lowercase().contains("x-api"), "{converted}");
    let mut as_http = settings.command(&["backend", "set", "shop", "--url", &mcp.url]);
    let refused = in_time("the command", as_http.output()).await.unwrap();
    assert!(String::from_utf8_lossy(&refused.stderr).contains("with --mcp"));
    assert!(run("backend sync shop").await.contains("lookup"));
    assert_eq!(upstream.requests("tools/list")[0].0["x-shop"], "1");
    upstream.script().tools[0]["description"] = json!("Something else.");
    assert!(run("backend sync shop").await.contains("action accept"));
    run("action set lookup --show id").await;
    assert!(run("action list").await.contains("(changed)"));
    let shown = run("action get lookup").await;
    assert!(shown.contains("Does it.") && shown.contains("Something else."));
    run("action accept lookup").await;
    assert!(!run("action list").await.contains("(changed)"));
}

#[tokio::test]
async fn the_stateless_mark_outlasts_a_put_that_does_not_know_it() {
    let (app, upstream) = app_with_upstream(&[]).await;
    let settings = settings(&app, &app.secret.token);
    let is_marked_after = async |option: &str| {
        let command = &mut settings.command(&["backend", "set", "tools", option]);
        run_to_success(command).await.contains("stateless")
    };

    assert!(!is_marked_after("--timeout=5s").await);
    assert!(is_marked_after("--stateless").await);
    app.secret.ok(put_backend(upstream.named("tools"))).await;
    assert!(is_marked_after("--timeout=6s").await);
    assert!(!is_marked_after("--stateless=false").await);
}

#[tokio::test]
async fn the_bridge_keeps_bytes_and_answers_a_refusal_with_its_id() {
    let app = app_with_actions().await;
    app.backend
        .script("/refund", &[Reply::new(200, "{\n\"ok\": true\n}")]);
    let arguments = r#"{"b": 1.50, "a": 99999999999999999999}"#;
    let ask = async |key: &str| {
        let mut command = settings(&app, key).command(&["mcp"]);
        let command = command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut bridge = command.spawn().unwrap();
        let line = tool_call("refund", arguments) + "\r\n\n";
        let mut input = bridge.stdin.take().unwrap();
        input.write_all(line.as_bytes()).await.unwrap();
        drop(input);
        let output = in_time("the bridge", bridge.wait_with_output()).await;
        let text = String::from_utf8(output.unwrap().stdout).unwrap();
        assert_eq!(text.lines().count(), 1, "{text}");
        serde_json::from_str::<Value>(&text).unwrap()
    };

    let ran = ask(&app.secret.token).await;
    assert_eq!(ran["result"]["structuredContent"], json!({"ok": true}));
    assert_eq!(app.backend.calls()[0].body, arguments);

    let refused = ask("vf_ak_wrong").await;
    assert_eq!(refused["id"], 1);
    assert!(refused["error"]["message"].to_string().contains("token"));
}
