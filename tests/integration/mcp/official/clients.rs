//! One story, told through each official client.

use super::*;
use crate::mcp::{held_id, names};

async fn connect(app: &App, name: &str, kind: &str, revision: &str) -> Process {
    let mut command = script(name, kind).await;
    command
        .env("HOLDGATE_TARGET", &app.server.address)
        .env("HOLDGATE_API_KEY", &app.agent.token);
    let mut client = Process::start(&mut command);
    assert_eq!(client.line().await, Some(format!("{revision:?}")));
    client
}

async fn outcome(client: &mut Process, id: &str) -> Value {
    client
        .call("get_approval", json!({"approvalId": id, "wait": 50}))
        .await
}

async fn story(name: &str, kind: &str, revision: &str, upstream_era: &str) {
    let (app, mut upstream) = app_with_official_upstream(upstream_era, &["refund", "crash"]).await;
    let client = &mut connect(&app, name, kind, revision).await;

    let listed = client.ask(Value::Null).await;
    let listed = names(listed["tools"].as_array().unwrap());
    assert!(listed.contains(&"refund") && listed.contains(&"get_approval"));

    let ran = client.call("lookup", json!({})).await;
    assert_eq!(ran["content"], json!([{"type": "text", "text": "Done."}]));

    let id = held_id(&client.call("refund", json!({"city": "Köln"})).await);
    app.secret.approve(&id).await;
    let done = outcome(client, &id).await;
    assert_eq!(done["structuredContent"]["status"], "executed", "{done}");
    assert_eq!(done["content"][3]["type"], "image");

    let id = held_id(&client.call("refund", json!({})).await);
    app.secret
        .ok(reject(&id).with(|it| it.reason = "Too much".into()))
        .await;
    assert_eq!(
        outcome(client, &id).await["structuredContent"]["reason"],
        "Too much"
    );

    let id = held_id(&client.call("refund", json!({})).await);
    app.db.backdate(&id, "expires_at", "1 second").await;
    assert_eq!(
        outcome(client, &id).await["structuredContent"]["status"],
        "expired"
    );

    let foreign = outcome(client, &app.another_agent().await.hold("refund").await).await;
    assert_eq!(
        foreign["structuredContent"]["error"],
        "ERROR_REASON_NOT_FOUND"
    );
    assert_eq!(foreign, outcome(client, UNKNOWN_ID).await);

    let id = held_id(&client.call("crash", json!({})).await);
    app.secret.approve(&id).await;
    let lost = outcome(client, &id).await;
    assert_eq!(
        lost["structuredContent"]["failure"]["reason"],
        "FAILURE_REASON_OUTCOME_UNKNOWN"
    );
    assert_eq!(app.agent.get(&id).await.execution.unwrap().attempts, 1);
    for called in [Some("lookup"), Some("refund"), Some("crash"), None] {
        assert_eq!(upstream.line().await.as_deref(), called);
    }
}

#[tokio::test]
async fn python() {
    story("client.py", "http", "2026-07-28", "modern").await;
}

#[tokio::test]
async fn python_through_the_stdio_bridge() {
    story("client.py", "stdio", "2025-11-25", "legacy").await;
}

#[tokio::test]
async fn typescript() {
    story("client.cjs", "v2", "2026-07-28", "legacy").await;
}

#[tokio::test]
async fn typescript_of_the_first_major_version() {
    story("client.cjs", "v1", "2025-11-25", "modern").await;
}

#[tokio::test]
async fn a_client_with_tasks_gets_a_task_for_a_held_call() {
    let (app, _upstream) = app_with_official_upstream("modern", &["refund"]).await;
    let mut client = connect(&app, "client.cjs", "tasks", "2026-07-28").await;
    assert_eq!(client.call("lookup", json!({})).await["kind"], "result");
    let mut ids = Vec::new();
    for n in 0..3 {
        let started = client.call("refund", json!({"n": n})).await;
        ids.push(started["task"]["taskId"].as_str().unwrap().to_owned());
    }

    app.secret.approve(&ids[0]).await;
    app.secret.reject(&ids[1]).await;

    let done = client.ask(json!({"taskId": ids[0], "cancel": false})).await;
    assert_eq!(done["result"]["content"][0]["text"], "Done.");
    let rejected = client.ask(json!({"taskId": ids[1], "cancel": true})).await;
    assert_eq!(rejected["result"]["isError"], true);
    let cancelled = client.ask(json!({"taskId": ids[2], "cancel": true})).await;
    assert_eq!(cancelled["status"], "cancelled");
}
