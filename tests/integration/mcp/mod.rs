//! The MCP endpoint, and MCP servers as backends.

mod calls;
mod commands;
mod endpoint;
mod offers;
mod official;
mod replay;
mod results;
mod sessions;
mod sync;

use serde_json::Value;

use crate::support::*;

const PATH: &str = "/v1/mcp";

/// An app whose catalog has `refund`, which is held, and `redeem_voucher`, which is not.
async fn app_with_actions() -> App {
    let app = App::start().await;
    for name in ["refund", "redeem_voucher"] {
        app.secret.ok(put_action(action_on(name, "default"))).await;
    }
    app
}

/// An app whose backend `tools` is a mock with these tools, all imported.
async fn app_with_upstream(tools: &[&str]) -> (App, MockMcp) {
    let (app, upstream) = (App::start().await, MockMcp::start(tools).await);
    app.secret.ok(put_backend(upstream.named("tools"))).await;
    app.secret.ok(sync_backend("tools")).await;
    (app, upstream)
}

fn request(method: &str, params: &str) -> String {
    format!(r#"{{"jsonrpc":"2.0","id":1,"method":"{method}","params":{params}}}"#)
}

fn tool_call(name: &str, arguments: &str) -> String {
    request(
        "tools/call",
        &format!(r#"{{"name":"{name}","arguments":{arguments}}}"#),
    )
}

async fn call(caller: &Rest, name: &str, arguments: &str) -> Value {
    caller
        .post(PATH, tool_call(name, arguments))
        .await
        .json(200)["result"]
        .take()
}

async fn list(caller: &Rest) -> Vec<Value> {
    let mut answer = caller
        .post(PATH, request("tools/list", "{}"))
        .await
        .json(200);
    serde_json::from_value(answer["result"]["tools"].take()).unwrap()
}

fn names(tools: &[Value]) -> Vec<&str> {
    tools
        .iter()
        .map(|tool| tool["name"].as_str().unwrap())
        .collect()
}

fn held_id(result: &Value) -> String {
    let fields = &result["structuredContent"];
    assert_eq!(fields["status"], "pending_approval", "{result}");
    fields["approvalId"].as_str().unwrap().to_owned()
}

fn about(id: &str) -> String {
    json!({"approvalId": id, "wait": 50}).to_string()
}
