//! What Slack asks of a sender.

use std::time::Duration;

use crate::support::*;

#[tokio::test]
async fn messages_go_in_order_and_a_second_apart_whichever_replica_sends_them() {
    let app = App::start().await;
    let _second = app.replica().await;
    let hook = app.webhook_with("/slack", slack_webhook()).await;
    let mut ids = Vec::new();
    for _ in 0..4 {
        ids.push(app.agent.hold("refund").await);
    }

    let calls = app.heard(&hook, 4).await;

    for [earlier, later] in calls.array_windows() {
        assert!(later.at - earlier.at >= Duration::from_secs(1));
    }
    for (call, id) in calls.iter().zip(&ids) {
        assert!(call.json().to_string().contains(id));
    }
}

#[tokio::test]
async fn a_refused_message_is_dead_at_once_and_a_revoked_webhook_is_disabled() {
    let app = App::start().await;
    let hook = app.webhook_with("/slack", slack_webhook()).await;
    let answers = [(400, "invalid_payload"), (404, "no_service"), (200, "ok")];
    let replies = answers.map(|(status, body)| Reply::new(status, body));
    app.backend.script("/slack", &replies);

    app.agent.hold("refund").await;
    let dead = app.settled(&hook, DeliveryStatus::Dead, 1).await.remove(0);
    assert!(dead.attempts == 1 && dead.last_error.contains("invalid_payload"));

    app.agent.hold("refund").await;
    eventually("the webhook is disabled", async || {
        let webhook = app.secret.ok(get_webhook(&hook.id)).await.webhook.unwrap();
        webhook.disabled_reason.contains("no_service")
    })
    .await;
    app.hurry_webhooks().await;
    app.secret.ok(switch_webhook(&hook.id, true)).await;
    app.settled(&hook, DeliveryStatus::Delivered, 1).await;
    assert_eq!(app.calls_to(&hook).len(), 3);
}
