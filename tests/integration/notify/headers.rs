//! The headers that are stored with a webhook.

use std::collections::HashMap;

use crate::support::*;

const TOKEN: &str = "Bearer t0ken";

fn headers(pairs: &[(&str, &str)]) -> HashMap<String, String> {
    let owned = pairs
        .iter()
        .map(|&(name, value)| (name.into(), value.into()));
    owned.collect()
}

async fn hook_with_token(app: &App) -> Hook {
    let request = CreateWebhookRequest {
        headers: headers(&[("Authorization", TOKEN)]),
        ..Default::default()
    };
    app.webhook_with("/hook", request).await
}

fn change(hook: &Hook, url: &str, pairs: &[(&str, &str)]) -> UpdateWebhookRequest {
    UpdateWebhookRequest {
        url: url.into(),
        headers: headers(pairs),
        ..switch_webhook(&hook.id, true)
    }
}

#[tokio::test]
async fn headers_are_sent_and_kept_but_never_shown_and_only_real_changes_are_audited() {
    let app = App::start_without("audit").await;
    let hook = hook_with_token(&app).await;
    let call_after = async |change: UpdateWebhookRequest| {
        let shown = app.secret.ok(change).await.webhook.unwrap().headers;
        assert!(shown.values().all(|value| value == "[redacted]"));
        app.secret.ok(test_webhook(&hook.id)).await;
        app.backend.calls().pop().unwrap()
    };

    let moved = format!("{}/moved", app.backend.url());
    let kept = ("Authorization", "[redacted]");
    for change in [change(&hook, &moved, &[]), change(&hook, "", &[kept])] {
        let call = call_after(change).await;
        assert_eq!(call.header("authorization"), TOKEN);
        assert!(call.signed_by(&hook.secret));
    }
    let call = call_after(change(&hook, "", &[kept, ("X-Team", "ops")])).await;
    assert_eq!(
        (call.header("authorization"), call.header("x-team")),
        (TOKEN, "ops")
    );
    let written = app.db.dump().await + &app.server.log();
    assert!(!written.contains("t0ken") && !written.contains(&hex::encode("t0ken")));

    let cleared = UpdateWebhookRequest {
        clear_headers: true,
        ..change(&hook, "", &[])
    };
    assert_eq!(call_after(cleared).await.header("authorization"), "");
    let replaced =
        "SELECT details->>'replaced' FROM audit_notes WHERE type = 'webhook.updated' ORDER BY id";
    assert_eq!(
        app.db.texts(replaced).await,
        [r#"["url"]"#, r#"["headers"]"#, r#"["headers"]"#]
    );
}

#[tokio::test]
async fn a_stored_value_does_not_follow_the_url_and_no_header_replaces_the_signature() {
    let app = App::start().await;
    let hook = hook_with_token(&app).await;
    let other = MockBackend::start();

    for refused in [
        change(&hook, &other.url(), &[]),
        change(&hook, &other.url(), &[("Authorization", "[redacted]")]),
        change(&hook, "", &[("Webhook-Signature", "v1,x")]),
        change(&hook, "", &[("X-Team", "a\r\nb")]),
    ] {
        app.secret
            .refused(refused, ErrorReason::InvalidArgument)
            .await;
    }

    let with_its_own = change(&hook, &other.url(), &[("Authorization", "Basic b3du")]);
    app.secret.ok(with_its_own).await;
    app.secret.ok(test_webhook(&hook.id)).await;
    assert_eq!(other.calls()[0].header("authorization"), "Basic b3du");
}
