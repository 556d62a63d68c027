//! Rotating the master key, and resetting a password.

use crate::support::*;

const NEW_KEY: &str = "bmV3IG1hc3RlciBrZXkgb2YgMzIgYnl0ZXMgaGVyZSE=";
const BODY: &str = r#"{"amount": 20}"#;

#[tokio::test]
async fn the_master_key_is_rotated_while_replicas_serve() {
    let mut app = App::start().await;
    let id = app.agent.submit("refund", BODY).await.approval_id;
    let with_token = CreateWebhookRequest {
        headers: [("Authorization".into(), "Bearer t0ken".into())].into(),
        ..new_webhook("", &["executed"])
    };
    let hook = app.webhook_with("/hook", with_token).await;
    let old_only = app.server.settings.clone();
    let new_only = old_only.with("HOLDGATE_MASTER_KEY", NEW_KEY);
    let both = new_only.with("HOLDGATE_PREVIOUS_MASTER_KEY", MASTER_KEY);
    let rotate = ["rotate-master-key"];
    assert!(
        new_only
            .refusal(&rotate)
            .await
            .contains("HOLDGATE_PREVIOUS_MASTER_KEY")
    );
    let wrong = new_only.with("HOLDGATE_PREVIOUS_MASTER_KEY", NEW_KEY);
    assert!(wrong.refusal(&rotate).await.contains("not the master key"));

    // Half-way through the roll-out, a tenant first seen by a new replica works on an old one.
    let rolled = Server::start(both.clone()).await;
    let early = app.another_tenant("early").await.secret_key;
    rolled
        .client(&early)
        .ok(put_backend(app.backend.named("default")))
        .await;
    app.server.client(&early).submit("refund", BODY).await;

    app.server.settings = both.clone();
    app.server.restart().await;
    for _ in 0..2 {
        assert!(both.run(&rotate).await.status.success());
    }
    let late = app.another_tenant("late").await.secret_key;
    rolled
        .client(&late)
        .ok(put_backend(app.backend.named("default")))
        .await;

    assert!(
        old_only
            .refusal(&["serve"])
            .await
            .contains("not the master key")
    );
    let done = Server::start(new_only).await;
    done.serving(&app.secret).approve(&id).await;
    assert_eq!(app.backend.called_for(&id).await.body, BODY);
    let heard = app.heard(&hook, 1).await;
    assert_eq!(heard[0].header("authorization"), "Bearer t0ken");
    for key in [early, late] {
        assert_eq!(
            done.client(&key)
                .ok(ListBackendsRequest::default())
                .await
                .backends
                .len(),
            1
        );
    }
}

#[tokio::test]
async fn a_locked_out_owner_gets_a_new_password() {
    let app = App::start().await;
    let (session, nobody) = (app.owner().await, app.server.anonymous());
    for _ in 0..10 {
        nobody
            .refused(
                login(OWNER_EMAIL, "a wrong guess"),
                ErrorReason::Unauthenticated,
            )
            .await;
    }
    app.another_tenant("other").await;
    let settings = app.server.settings.without("HOLDGATE_MASTER_KEY");
    assert!(
        settings
            .refusal(&["tenant", "reset-password", OWNER_EMAIL])
            .await
            .contains("--tenant")
    );

    let output = settings
        .run(&[
            "tenant",
            "reset-password",
            "Owner@Example.com",
            "--tenant",
            "ACME",
        ])
        .await;

    let printed: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    nobody
        .sign_in(OWNER_EMAIL, printed["password"].as_str().unwrap())
        .await;
    nobody
        .refused(
            login(OWNER_EMAIL, &app.tenant.owner_password),
            ErrorReason::Unauthenticated,
        )
        .await;
    promptly("the old session ends", async || {
        session.call(GetPolicyRequest {}).await.is_err()
    })
    .await;
}
