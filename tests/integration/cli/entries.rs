use super::shell::{Shell, text};
use crate::support::*;

const BODY: &str = "{\t\"n\":12345678901234567890123,\"name\":\"caf\\u00e9\"}\r\n";

#[tokio::test]
async fn a_body_goes_out_byte_for_byte_and_large_numbers_come_back() {
    let app = App::start().await;
    let shell = Shell::secret(&app);
    shell.save("body.json", BODY);
    app.backend.script(
        "/refund",
        &vec![Reply::new(200, r#"{"id":98765432109876543210987}"#); 3],
    );

    for body in [BODY, "@body.json", "-"] {
        let ended = shell
            .piped(BODY, &format!("submit refund {body} --wait --json"))
            .await;
        let entry = &ended.with_code(0).json()["approval"];
        assert_eq!(
            app.backend
                .called_for(text(&entry["approvalId"]))
                .await
                .body,
            BODY
        );
        assert_eq!(
            entry["executionResult"],
            r#"{"id":98765432109876543210987}"#
        );
    }

    shell
        .fails("submit refund -", 1, "standard input is empty")
        .await;
    shell
        .fails("submit refund body.json", 1, "@body.json")
        .await;
    assert_eq!(
        app.db
            .count("approvals WHERE idempotency_key IS NOT NULL")
            .await,
        3
    );
}

#[tokio::test]
async fn the_exit_code_says_what_became_of_a_write() {
    let app = App::start().await;
    let (agent, secret) = (Shell::agent(&app), Shell::secret(&app));
    app.secret
        .set_policy(json!({"rules": [{"action": "drop", "mode": "deny"}]}))
        .await;
    app.backend.script("/refused", &[Reply::status(400)]);
    app.backend.script("/lost", &[Reply::status(500)]);

    let held = agent.json("submit refund {} --idempotency-key once").await;
    assert_eq!(
        held["approval"]["status"],
        "APPROVAL_STATUS_PENDING_APPROVAL"
    );
    assert_eq!(
        agent.json("submit refund {} --idempotency-key once").await["deduplicated"],
        true
    );
    agent
        .fails("submit other {} --idempotency-key once", 5, "idempotency")
        .await;
    agent
        .fails("submit drop {} --dry-run", 10, "would be rejected")
        .await;
    agent
        .fails("submit refund {} --wait --ttl 1s", 11, "nobody decided")
        .await;
    agent
        .fails("submit refund {} --wait --timeout 100ms", 15, "still open")
        .await;
    secret.fails("submit refused {} --wait", 13, "failed").await;
    secret
        .fails("submit lost {} --wait", 14, "may have run")
        .await;
    secret
        .fails(&format!("get {}", uuid::Uuid::nil()), 4, "no such")
        .await;
    agent.fails("list", 3, "error: ").await;

    let unknown = secret.json("list --unreconciled").await;
    let id = text(&unknown["approvals"][0]["approvalId"]);
    assert!(
        secret
            .ok(&format!("reconcile {id} did-not-run --note asked"))
            .await
            .contains("DID_NOT_RUN")
    );
    assert_eq!(
        secret.json("list --unreconciled").await["approvals"],
        json!([])
    );
    let expired = secret.json("list --status EXPIRED --since 1h").await;
    let id = text(&expired["approvals"][0]["approvalId"]);
    assert_eq!(
        agent.json(&format!("resubmit {id}")).await["approval"]["resubmissionOf"],
        id
    );
}

#[tokio::test]
async fn each_of_several_decisions_stands_on_its_own() {
    let app = App::start().await;
    let shell = Shell::secret(&app);
    let ids = join_all((0..103).map(|_| app.agent.hold("refund"))).await;
    assert!(
        shell
            .ok(&format!("cancel {}", ids[0]))
            .await
            .contains("CANCELLED")
    );

    let ended = shell
        .run(&format!("approve {} {}", ids[0], ids[1]))
        .await
        .with_code(5);
    assert!(
        ended.err.contains(&ids[0]) && ended.out.contains(&ids[1]),
        "{ended:?}"
    );
    app.backend.called_for(&ids[1]).await;
    shell
        .ok(&format!("reject {} --reason no", ids[2..].join(" ")))
        .await;

    assert_eq!(app.agent.get(&ids[102]).await.decisions[0].reason, "no");
    for (options, count) in [("--all", 101), ("--limit 7", 7), ("--until 2020-01-01", 0)] {
        let list = shell
            .json(&format!("list --status rejected {options}"))
            .await;
        assert_eq!(list["approvals"].as_array().unwrap().len(), count);
    }
}

#[tokio::test]
async fn an_edit_applies_only_to_the_body_that_was_seen() {
    let app = App::start().await;
    let shell = Shell::secret(&app);
    shell
        .ok("action set refund --show amount --editable amount")
        .await;
    let entry = app.agent.submit("refund", r#"{"amount": 500}"#).await;
    let (id, digest) = (
        entry.approval_id,
        entry.request_body_summary.unwrap().sha256,
    );
    let shown = shell.ok(&format!("get {id}")).await;
    assert!(
        shown.contains(&digest) && shown.contains("/amount = 500"),
        "{shown}"
    );
    let edit = format!(r#"approve {id} --patch {{"amount":50}}"#);

    shell
        .run(&format!("{edit} --sha256 {}", "0".repeat(64)))
        .await
        .with_code(5);
    shell.fails(&format!("{edit} --sha256="), 1, "empty").await;
    shell.fails(&format!("{edit} {id}"), 1, "one id").await;
    shell.ok(&format!("{edit} --sha256 {digest}")).await;

    assert_eq!(app.backend.called_for(&id).await.body, r#"{"amount": 50}"#);
}

#[tokio::test]
async fn an_agents_text_cannot_steer_the_terminal_or_forge_a_line() {
    const NOISE: &str = "\u{1b}[2J\u{9b}1m\u{202e}\r\nStatus  EXECUTED";
    let app = App::start().await;
    let shell = Shell::secret(&app);
    let request = submit("create_campaign", &json!({"name": NOISE}).to_string()).with(|it| {
        it.justification = NOISE.into();
        it.labels.insert(NOISE.into(), NOISE.into());
    });
    let id = app.agent.submit_with(request).await.approval_id;
    app.agent
        .ok(cancel(&id).with(|it| it.reason = NOISE.into()))
        .await;

    for line in [
        format!("get {id}"),
        format!("watch {id}"),
        "list".to_owned(),
    ] {
        for out in [
            shell.ok(&line).await,
            shell.ok(&format!("{line} --json")).await,
        ] {
            assert!(
                out.contains("[2J") && !out.contains("\nStatus  EXECUTED"),
                "{out}"
            );
            assert!(
                !out.contains(['\u{1b}', '\u{9b}', '\u{202e}', '\r']),
                "{out:?}"
            );
        }
    }
    assert_eq!(
        shell.json(&format!("get {id}")).await["approval"]["justification"],
        NOISE
    );
}

#[tokio::test]
async fn what_a_shown_value_holds_is_not_called_hidden() {
    let app = App::start().await;
    let shell = Shell::secret(&app);
    shell.ok("action set refund --show ids,to.name").await;
    let body = json!({"ids": vec![7; 200], "ids2": "x", "to": {"name": "Ann"}});
    let entry = app.agent.submit("refund", &body.to_string()).await;

    let printed = shell.ok(&format!("get {}", entry.approval_id)).await;

    assert!(printed.contains("/ids = [7,7,") && printed.contains("/ids2: hidden string"));
    assert_eq!(printed.matches("hidden").count(), 1, "{printed}");
    assert!(!printed.contains("not listed"), "{printed}");
}

#[tokio::test]
async fn many_are_reconciled_and_resubmitted_from_a_list() {
    let app = App::start().await;
    let shell = Shell::secret(&app);
    let unknown = [
        app.unknown().await,
        app.unknown().await,
        app.unknown().await,
    ];
    let failed = shell
        .ok("list --status failed --action lo?t --ids")
        .await
        .replace('\n', " ");

    shell
        .ok(&format!(
            "reconcile {} {} did-not-run",
            unknown[0], unknown[1]
        ))
        .await;
    let ended = shell.run(&format!("resubmit {}", failed.trim())).await;

    assert_ne!(ended.code, 0);
    assert!(
        ended.err.contains("1 of 3 could not be resubmitted"),
        "{}",
        ended.err
    );
    for id in &unknown[..2] {
        let new = app.agent.get(id).await.resubmitted_as;
        assert!(
            ended
                .out
                .contains(&format!("{id}  resubmitted as {new}  PENDING_APPROVAL")),
            "{}",
            ended.out
        );
    }
}
