use super::shell::{Shell, text};
use crate::support::*;

#[tokio::test]
async fn a_key_is_printed_alone_then_changed_and_revoked() {
    let app = App::start().await;
    let shell = Shell::secret(&app);

    let bot = app.server.client(
        shell
            .ok("key create bot --scope refund_* --ttl 1d")
            .await
            .trim_end(),
    );

    bot.refused(submit("delete", "{}"), ErrorReason::OutOfScope)
        .await;
    let keys = shell.json("key list").await;
    let id = text(&keys["keys"][0]["keyId"]);
    shell.ok(&format!("key update {id} --name robot")).await;
    assert!(
        shell
            .ok(&format!("key revoke {id}"))
            .await
            .contains("REVOKED")
    );
    let key = &shell.json(&format!("key get {id}")).await["key"];
    assert_eq!(
        (&key["name"], &key["scopes"]),
        (&json!("robot"), &json!(["refund_*"]))
    );
}

#[tokio::test]
async fn setting_a_backend_or_an_action_keeps_what_is_not_named() {
    let app = App::start().await;
    let shell = Shell::secret(&app);
    shell.save(
        "headers",
        "\u{feff}Authorization: Bearer a:b\r\nX-Old: 1\r\n",
    );
    shell.save("schema.yaml", "required: [id]");
    shell.fails("backend set shop", 1, "--url").await;
    let made = shell
        .ok(&format!(
            "backend set shop --url {} --header @headers",
            app.backend.url()
        ))
        .await;
    assert!(made.contains("whsec_") && !made.contains("a:b"), "{made}");
    shell.ok("action set drop --backend shop --method delete --path /items/{id} --schema schema.yaml").await;

    shell
        .ok("backend set shop --idempotent --remove-header x-old")
        .await;
    shell.ok("action set drop --show id").await;

    let entry = app.secret.submit("drop", r#"{"id": 7}"#).await;
    let call = app.backend.called_for(&entry.approval_id).await;
    assert_eq!(
        (&*call.method, &*call.target, call.header("authorization")),
        ("DELETE", "/items/7", "Bearer a:b")
    );
    assert!(!call.headers.contains_key("x-old"));
    assert_eq!(
        shell.json("backend get shop").await["backend"]["idempotent"],
        true
    );
    assert!(shell.ok("action get drop").await.contains("required"));
    shell.run("backend delete shop").await.with_code(5);
    shell.ok("action delete drop").await;
    shell.ok("backend delete shop").await;
    assert!(!shell.ok("backend list").await.contains("shop"));
}

#[tokio::test]
async fn a_webhook_is_made_tested_replayed_and_removed() {
    let app = App::start().await;
    let shell = Shell::secret(&app);
    let made = shell
        .json(&format!(
            "webhook create {}/hook --event rejected --header X-Token:t0ken",
            app.backend.url()
        ))
        .await;
    let id = text(&made["webhook"]["webhookId"]);
    app.backend
        .script("/hook", &[Reply::status(500), Reply::ok()]);

    shell
        .fails(&format!("webhook test {id}"), 1, "not taken")
        .await;
    let dead = shell
        .json(&format!("webhook deliveries {id} --status dead"))
        .await;
    let event = text(&dead["deliveries"][0]["eventId"]);
    let with_team = shell
        .ok(&format!("webhook update {id} --header X-Team:ops"))
        .await;
    assert!(with_team.contains("X-Team,X-Token"), "{with_team}");
    let rotated = shell.json(&format!("webhook rotate-secret {id}")).await;
    assert!(
        shell
            .ok(&format!("webhook test {id}"))
            .await
            .contains("DELIVERED")
    );
    assert_eq!(app.backend.calls()[1].header("x-token"), "t0ken");
    assert!(app.backend.calls()[1].signed_by(text(&rotated["signingSecret"])));
    assert_eq!(
        shell.json(&format!("webhook replay {id} --since 1h")).await["replayed"],
        0
    );
    assert_eq!(
        shell
            .json(&format!("webhook replay {id} --event-id {event}"))
            .await["replayed"],
        1
    );

    let removal = "--remove-header x-team --remove-header x-token";
    let bare = shell.ok(&format!("webhook update {id} {removal}")).await;
    assert!(!bare.contains("X-T"), "{bare}");
    shell.ok(&format!("webhook update {id} --disable")).await;
    shell.ok(&format!("webhook update {id} --name pager")).await;
    let listed = shell.ok("webhook list").await;
    assert!(
        ["DISABLED", "pager", "rejected"]
            .iter()
            .all(|word| listed.contains(word)),
        "{listed}"
    );
    shell.ok(&format!("webhook delete {id}")).await;
    shell.run(&format!("webhook get {id}")).await.with_code(4);
}

#[tokio::test]
async fn operators_are_named_by_email_and_their_passwords_come_on_standard_input() {
    let app = App::start().await;
    let (shell, ann) = (Shell::secret(&app), Shell::new(&app.server, ""));
    shell
        .piped(
            " first one \n",
            "operator create ann@example.com --role DEVELOPER",
        )
        .await
        .with_code(0);
    shell
        .ok("operator update Ann@Example.com --role admin")
        .await;

    let signed_in = ann
        .piped("ann@example.com\n first one ", "login")
        .await
        .with_code(0);
    assert!(signed_in.out.contains("ADMIN"));
    ann.piped(" first one \nsecond one\n", "operator change-password")
        .await
        .with_code(0);
    app.server
        .anonymous()
        .sign_in("ann@example.com", "second one")
        .await;
    shell
        .piped(
            "third one\n",
            "operator update ann@example.com --reset-password",
        )
        .await
        .with_code(0);
    app.server
        .anonymous()
        .sign_in("ann@example.com", "third one")
        .await;

    shell.ok("operator delete ann@example.com").await;
    assert!(!shell.ok("operator list").await.contains("ann@"));
    shell
        .fails("operator delete ann@example.com", 4, "no operator")
        .await;
}
