//! What a receiver is sent: signed JSON, or a Slack message.

use std::{collections::BTreeMap, path::Path};

use serde_json::Value;
use tokio::process::Command;

use crate::support::*;

#[tokio::test]
async fn the_body_is_the_event_in_camel_case_without_the_writes_body() {
    let app = App::start().await;
    let hook = app.webhook("/hook", &[]).await;
    let body = r#"{"count":500,"email":"ada@example.com"}"#;
    let id = app.agent.submit("create_voucher", body).await.approval_id;
    let call = app.heard(&hook, 1).await.remove(0);

    let sent = call.json();
    let data = &sent["data"];
    assert_eq!(call.header("content-type"), "application/json");
    assert_eq!(sent["id"], call.header("webhook-id"));
    assert_eq!(sent["type"], "agent.action.pending_approval");
    assert_eq!(sent["timestamp"], data["timestamp"]);
    assert_eq!(
        (&data["approvalId"], &data["sequence"]),
        (&json!(id), &json!(1))
    );
    assert_eq!(data["status"], "PENDING_APPROVAL");
    assert!(data["expiresAt"].as_str().unwrap().ends_with('Z'));
    let summary = &data["request_body_summary"];
    assert_eq!(summary["size_bytes"], body.len());
    assert_eq!(summary["fields"][0]["value"], "500");
    assert!(!sent.to_string().contains("ada@") && !sent.to_string().contains("sha256"));
}

#[tokio::test]
async fn an_edit_says_what_was_changed_in_both_formats() {
    let app = App::start().await;
    let plain = app.webhook("/plain", &["edited"]).await;
    let slack = app.webhook_with("/slack", slack_webhook()).await;
    let action = Action {
        editable: strings(&["/count"]),
        ..action_on("create_voucher", "default")
    };
    app.secret.ok(put_action(action)).await;
    let entry = app.agent.submit("create_voucher", r#"{"count":500}"#).await;
    let edit = DecideRequest {
        patch: r#"{"count":50}"#.into(),
        ..approve(&entry.approval_id)
    };
    app.secret.ok(edit).await;

    let change = json!({"path": "/count", "oldValue": "500", "newValue": "50"});
    assert_eq!(
        app.heard(&plain, 1).await[0].json()["data"]["changes"],
        json!([change])
    );
    let message = app.heard(&slack, 2).await[1].json().to_string();
    assert!(message.contains("/count from 500 to 50"), "{message}");
}

#[tokio::test]
async fn deliveries_verify_with_the_standards_python_and_javascript_libraries() {
    const PYTHON: &str = "import json, sys; from standardwebhooks import Webhook
secret, body, headers = sys.argv[1:]
print(Webhook(secret).verify(body, json.loads(headers))['type'])";
    const JAVASCRIPT: &str = "const { Webhook } = require('standardwebhooks');
const [secret, body, headers] = process.argv.slice(1);
console.log(new Webhook(secret).verify(body, JSON.parse(headers)).type)";

    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut install = Command::new(root.join("scripts/tools"));
    let installed = install.arg("webhook-verifiers").output().await.unwrap();
    assert!(installed.status.success(), "{installed:?}");
    let libraries = root.join(".tools/bin/webhook-verifiers");

    let app = App::start().await;
    let hook = app.webhook("/hook", &["rejected"]).await;
    let webhook_id = hook.id.clone();
    let rotated = app.secret.ok(RotateWebhookSecretRequest { webhook_id });
    let new_secret = rotated.await.signing_secret;
    let mut rejection = reject(&app.agent.hold("refund").await);
    rejection.reason = "zu groß 🙅".into();
    app.secret.ok(rejection).await;
    let call = app.heard(&hook, 1).await.remove(0);

    let headers = call.headers.keys().map(|name| name.as_str());
    let headers = BTreeMap::from_iter(headers.map(|name| (name, call.header(name))));
    let body = str::from_utf8(&call.body).unwrap();
    for (program, flag, code) in [("python3", "-c", PYTHON), ("node", "-e", JAVASCRIPT)] {
        let verify = async |secret: &str, body: &str| {
            let mut command = Command::new(program);
            command.args([flag, code, secret, body, &json!(headers).to_string()]);
            command.env("PYTHONPATH", libraries.join("python"));
            command.env("PYTHONUTF8", "1");
            command.env("NODE_PATH", libraries.join("node_modules"));
            command.output().await.unwrap()
        };
        for secret in [&hook.secret, &new_secret] {
            let genuine = verify(secret, body).await;
            assert_eq!(genuine.stdout, b"agent.action.rejected\n", "{genuine:?}");
        }
        let altered = verify(&new_secret, &body.replace("groß", "klein")).await;
        let complaint = String::from_utf8_lossy(&altered.stderr);
        assert!(complaint.contains("No matching signature"), "{complaint}");
    }
}

/// Every text object of a message, each checked against Slack's limit for its place.
fn texts_within_slacks_limits(message: &Value) -> Vec<&Value> {
    let blocks = message["blocks"].as_array().unwrap();
    assert!(blocks.len() <= 50 && message.to_string().len() < 13_000);
    let mut texts = Vec::new();
    for block in blocks {
        let (found, limit) = match block["fields"].as_array() {
            Some(fields) => (Vec::from_iter(fields), 2000),
            None if block["type"] == "header" => (vec![&block["text"]], 150),
            None => (vec![&block["text"]], 3000),
        };
        assert!((1..=10).contains(&found.len()));
        for text in &found {
            let length = text["text"].as_str().unwrap().encode_utf16().count();
            assert!((1..=limit).contains(&length), "{text}");
        }
        texts.extend(found);
    }
    texts
}

#[tokio::test]
async fn a_slack_message_is_readable_within_limits_and_inert_whatever_the_agent_wrote() {
    let site = "https://gate.example.com/ops";
    let app = App::start_with(&[("HOLDGATE_PUBLIC_URL", site)]).await;
    let hook = app.webhook_with("/slack", slack_webhook()).await;
    let names = Vec::from_iter((0..25).map(|index| format!("f{index}")));
    let action = Action {
        show: names.iter().map(|name| format!("/{name}")).collect(),
        ..action_on("refund", "default")
    };
    app.secret.ok(put_action(action)).await;
    let key = CreateKeyRequest {
        name: "billing-bot".into(),
        ..new_key(KeyType::Agent, &[])
    };
    let agent = app.secret.create_key(key).await;
    let loud = "<!channel> <https://example.com|ok> *now*\n\u{202e}&🙂".repeat(60);
    let mut body = BTreeMap::from_iter(names.iter().map(|name| (name.as_str(), loud.as_str())));
    body.extend([("f0", "plain"), ("private", "ada@example.com")]);

    let entry = agent.submit("refund", &json!(body).to_string()).await;
    let mut withdrawal = cancel(&entry.approval_id);
    withdrawal.reason = loud.clone();
    agent.ok(withdrawal).await;
    let calls = app.heard(&hook, 2).await;

    for message in calls.iter().map(Call::json) {
        for text in texts_within_slacks_limits(&message) {
            let words = text["text"].as_str().unwrap();
            if text["type"] == "plain_text" {
                assert!(!words.contains(['<', '>', '\n', '\u{202e}']), "{words}");
            } else {
                assert!(!words.contains("channel") && !words.contains("refund"));
            }
        }
    }
    let pending = calls[0].json().to_string();
    for expected in [
        "Pending approval",
        "Action: refund",
        "billing-bot",
        "/f0: plain",
        "&lt;!channel&gt;",
        "Fields left out: 5",
        &format!("<!date^{}^", entry.expires_at.unwrap().seconds),
        &format!("<{site}/approvals/{}|Review", entry.approval_id),
    ] {
        assert!(pending.contains(expected), "no {expected} in {pending}");
    }
    assert!(!pending.contains("ada@"));
}
