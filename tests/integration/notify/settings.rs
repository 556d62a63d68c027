//! Managing endpoints, and who sees what of them.

use crate::support::*;

#[tokio::test]
async fn a_url_is_kept_from_developers_a_slack_url_from_everybody_and_both_from_the_database() {
    let app = App::start().await;
    let plain = app.webhook("/plain-t0ken", &[]).await;
    let slack = app.webhook_with("/slack-t0ken", slack_webhook()).await;
    let urls = async |client: &Client| {
        let listed = client.ok(ListWebhooksRequest::default()).await.webhooks;
        Vec::from_iter(listed.into_iter().map(|webhook| webhook.url))
    };
    let hidden = format!("{}/[redacted]", app.backend.url());
    let whole = format!("{}/plain-t0ken", app.backend.url());

    assert_eq!(urls(&app.secret).await, [&*hidden, &*whole]);
    let developer = app.operator(Role::Developer).await;
    assert_eq!(urls(&developer).await, [&*hidden, &*hidden]);

    let sent_back = UpdateWebhookRequest {
        url: hidden,
        ..switch_webhook(&slack.id, true)
    };
    app.secret.ok(sent_back).await;
    let page = Reply::new(404, "Cannot POST /slack-t0ken");
    app.backend.script("/slack-t0ken", &[page]);
    let tried = app.secret.ok(test_webhook(&slack.id)).await;
    let tried = tried.delivery.unwrap();
    assert_eq!(
        (tried.status(), tried.http_status),
        (DeliveryStatus::Dead, 404)
    );

    let written = app.db.dump().await + &app.server.log();
    for secret in ["t0ken", &plain.secret[6..], &slack.secret[6..]] {
        assert!(!written.contains(secret) && !written.contains(&hex::encode(secret)));
    }
}

#[tokio::test]
async fn after_a_rotation_both_secrets_sign_for_a_day() {
    let app = App::start().await;
    let hook = app.webhook("/hook", &[]).await;
    let webhook_id = hook.id.clone();
    let rotated = app.secret.ok(RotateWebhookSecretRequest { webhook_id });
    let new = rotated.await.signing_secret;
    let signers_after = async |hours: u32| {
        let earlier = format!("old_secret_until - interval '{hours} hours'");
        let age = format!("UPDATE webhooks SET old_secret_until = {earlier}");
        app.db.execute(&age).await;
        app.secret.ok(test_webhook(&hook.id)).await;
        let call = app.calls_to(&hook).pop().unwrap();
        assert_eq!(call.json()["type"], "webhook.test");
        (call.signed_by(&hook.secret), call.signed_by(&new))
    };

    assert_eq!(signers_after(23).await, (true, true));
    assert_eq!(signers_after(1).await, (false, true));
}

#[tokio::test]
async fn an_update_changes_only_what_it_names_and_a_backlog_follows_the_url() {
    let app = App::start().await;
    let request = CreateWebhookRequest {
        name: "ops".into(),
        key_id: app.agent.id.clone(),
        ..new_webhook("", &["pending_approval"])
    };
    let hook = app.webhook_with("/old", request).await;
    let before = app.secret.ok(get_webhook(&hook.id)).await.webhook.unwrap();
    app.backend.script("/old", &[Reply::status(500)]);
    app.agent.hold("refund").await;
    app.heard(&hook, 1).await;

    let url = format!("{}/new", app.backend.url());
    let moved = UpdateWebhookRequest {
        webhook_id: hook.id.clone(),
        url: url.clone(),
        ..Default::default()
    };
    app.secret.ok(moved).await;
    app.settled(&hook, DeliveryStatus::Delivered, 1).await;
    let after = app.secret.ok(get_webhook(&hook.id)).await.webhook.unwrap();
    assert_eq!(after, Webhook { url, ..before });

    let widened = UpdateWebhookRequest {
        key_id: Some(String::new()),
        events: strings(&["*"]),
        ..switch_webhook(&hook.id, false)
    };
    let after = app.secret.ok(widened).await.webhook.unwrap();
    assert!(after.disabled && after.key_id.is_empty() && after.events == ["*"]);
}

#[tokio::test]
async fn deliveries_are_paged_and_belong_to_their_tenant_until_the_endpoint_is_deleted() {
    let app = App::start().await;
    let hook = app.webhook("/hook", &[]).await;
    join_all((0..5).map(|_| app.agent.hold("refund"))).await;
    let all = app.settled(&hook, DeliveryStatus::Delivered, 5).await;

    let mut request = deliveries(&hook.id, DeliveryStatus::Unspecified);
    request.page_size = 2;
    let mut paged = Vec::new();
    for _ in 0..3 {
        let page = app.secret.ok(request.clone()).await;
        paged.extend(page.deliveries);
        request.page_token = page.next_page_token;
    }
    assert_eq!((&paged, &*request.page_token), (&all, ""));

    let missing = ErrorReason::NotFound;
    let webhook_id = hook.id.clone();
    let delete = DeleteWebhookRequest { webhook_id };
    let stranger = app.server.client(&app.another_tenant("b").await.secret_key);
    stranger.refused(request.clone(), missing).await;
    stranger.refused(replay_since(&hook.id, 0), missing).await;
    stranger.refused(delete.clone(), missing).await;
    let unknown = replay_one(&hook.id, UNKNOWN_ID);
    app.secret.refused(unknown, missing).await;
    app.secret.ok(delete).await;
    app.secret.refused(request, missing).await;
}

#[tokio::test]
async fn an_endpoint_that_could_never_hear_anything_is_refused() {
    let app = App::start().await;
    let url = app.backend.url();
    let for_key = |key_id: &str| CreateWebhookRequest {
        key_id: key_id.into(),
        ..new_webhook(&url, &[])
    };
    let worker = app.key(KeyType::Worker, &[]).await;
    for request in [
        new_webhook("", &[]),
        new_webhook(&url.replace("http", "ftp"), &[]),
        new_webhook(&url, &["aproved"]),
        for_key(&worker.id),
    ] {
        let reason = ErrorReason::InvalidArgument;
        app.secret.refused(request, reason).await;
    }
    let reason = ErrorReason::NotFound;
    app.secret.refused(for_key(UNKNOWN_ID), reason).await;
    assert_eq!(app.db.count("webhooks").await, 0);
}
