//! Malformed input gets a clear error, and what people ordinarily type is accepted.

use crate::support::{ErrorReason::*, *};

/// The request may be taken or refused, but the server must not blame itself.
async fn survives(caller: &Client, request: impl Rpc + std::fmt::Debug) {
    let described = format!("{request:?}");
    if let Err(error) = caller.call(request).await {
        let fault = matches!(reason_of(&error), None | Some(Internal | Unavailable));
        assert!(!fault, "{described}: {error}");
    }
}

#[tokio::test]
async fn a_malformed_submit_is_refused_and_stores_nothing() {
    let app = App::start().await;
    for body in [
        "{",
        "[]",
        "null",
        "1",
        "\"text\"",
        "{} {}",
        "{}x",
        "{'a':1}",
        r#"{"a":1,}"#,
        r#"{"a":NaN}"#,
        r#"{"a":01}"#,
        r#"{"a":1/* b */}"#,
        r#"{"a":"\x"}"#,
        "{\"a\":\"\0\"}",
        r#"{"a":1,"a":1}"#,
        r#"{"a":[{"b":1,"\u0062":2}]}"#,
    ] {
        for caller in [&app.agent, &app.secret] {
            assert_refusal(
                caller.call(submit("refund", body)).await.err(),
                InvalidBody,
                body,
            );
        }
    }
    for action in ["", "a b", "a/b", "a?b", "a\r\nb", "a\0", "é", "*"] {
        assert_refusal(
            app.agent.call(submit(action, "{}")).await.err(),
            InvalidArgument,
            action,
        );
    }
    // A message that is cut short, and a body that is not UTF-8.
    for message in [
        vec![0x0a, 0x05, b'a'],
        vec![0x0a, 0x01, b'a', 0x12, 0x01, 0xff],
    ] {
        let answer = app.agent.send(SubmitRequest::path(), message).await;
        assert_refusal(answer.err(), InvalidArgument, "an undecodable message");
    }

    assert_eq!(
        app.db.count("approvals").await + app.db.count("events").await,
        0
    );
    app.agent.hold("refund").await;
}

#[tokio::test]
async fn malformed_ids_cursors_and_fields_are_invalid_arguments() {
    let app = App::start().await;
    let secret = &app.secret;
    let long = "9".repeat(100_000);
    for junk in ["nope", "' OR 1=1 --", "a\0b", "😀", "-1", &long] {
        secret.refused(get(junk), InvalidArgument).await;
        secret.refused(approve(junk), InvalidArgument).await;
        secret.refused(cancel(junk), InvalidArgument).await;
        secret.refused(wait(junk, 1.0), InvalidArgument).await;
        secret.refused(revoke_key(junk), InvalidArgument).await;
        secret.refused(delete_operator(junk), InvalidArgument).await;
        secret
            .refused(
                ListRequest::default().with(|it| it.key_id = junk.into()),
                InvalidArgument,
            )
            .await;
        secret
            .refused(
                ListRequest::default().with(|it| it.page_token = junk.into()),
                InvalidArgument,
            )
            .await;
        secret
            .refused(
                ListKeysRequest {
                    page_token: junk.into(),
                    page_size: 0,
                },
                InvalidArgument,
            )
            .await;
        for request in [watch_entry(junk), watch_after(junk)] {
            assert_refusal(
                secret.try_watch(request).await.err(),
                InvalidArgument,
                "a watch",
            );
        }
    }

    let id = app.agent.hold("refund").await;
    secret.refused(get(""), InvalidArgument).await;
    secret.refused(wait(&id, -1.0), InvalidArgument).await;
    for unknown in [0, 99] {
        secret
            .refused(
                approve(&id).with(|it| it.decision = unknown),
                InvalidArgument,
            )
            .await;
        secret
            .refused(
                ListRequest::default().with(|it| it.statuses = vec![unknown]),
                InvalidArgument,
            )
            .await;
        secret
            .refused(
                new_key(KeyType::Agent, &[]).with(|it| it.r#type = unknown),
                InvalidArgument,
            )
            .await;
        let operator = new_operator("a@example.com", Role::Admin);
        secret
            .refused(operator.with(|it| it.role = unknown), InvalidArgument)
            .await;
    }
    assert!(!app.agent.get(&id).await.done);
}

#[tokio::test]
async fn extreme_values_are_taken_or_refused_but_never_a_fault() {
    let app = App::start().await;
    let secret = &app.secret;
    let id = app.agent.submit("redeem_voucher", "{}").await.approval_id;
    let pending = app.agent.hold("refund").await;
    let nul = || "a\0b".to_owned();
    let write = || submit("a", "{}");
    let key = || new_key(KeyType::Secret, &[]);
    let action = || action_on("b", "");
    let list = ListRequest::default;

    survives(secret, write().with(|it| it.justification = nul())).await;
    survives(secret, write().with(|it| it.idempotency_key = nul())).await;
    survives(
        secret,
        write().with(|it| it.labels = [(nul(), nul())].into()),
    )
    .await;
    survives(secret, submit("a", r#"{"\u0000":"\ud800"}"#)).await;
    survives(secret, reject(&pending).with(|it| it.reason = nul())).await;
    survives(secret, list().with(|it| it.action = nul())).await;
    survives(secret, key().with(|it| it.name = nul())).await;
    survives(secret, key().with(|it| it.scopes.push(nul()))).await;
    survives(secret, new_operator("a\0@example.com", Role::Admin)).await;
    survives(secret, login(&nul(), &nul())).await;
    survives(secret, login(OWNER_EMAIL, "x").with(|it| it.tenant = nul())).await;
    survives(secret, GetBackendRequest { name: nul() }).await;
    survives(secret, DeleteActionRequest { name: nul() }).await;
    survives(
        secret,
        ListActionsRequest::default().with(|it| it.page_token = nul()),
    )
    .await;
    survives(
        secret,
        put_action(action().with(|it| it.description = nul())),
    )
    .await;
    survives(secret, put_action(action().with(|it| it.show.push(nul())))).await;
    survives(secret, set_policy("{}").with(|it| it.etag = nul())).await;
    for (seconds, nanos) in [
        (i64::MAX, i32::MAX),
        (i64::MIN, i32::MIN),
        (1 << 42, 0),
        (-(1 << 42), 0),
    ] {
        let span = Some(prost_types::Duration { seconds, nanos });
        let time = Some(prost_types::Timestamp { seconds, nanos });
        survives(&app.agent, write().with(|it| it.ttl = span)).await;
        survives(secret, wait(&id, 0.0).with(|it| it.timeout = span)).await;
        survives(secret, key().with(|it| it.ttl = span)).await;
        survives(secret, list().with(|it| it.created_after = time)).await;
        survives(secret, list().with(|it| it.page_size = nanos)).await;
    }
}

#[tokio::test]
async fn a_credential_is_met_halfway_but_never_guessed() {
    let app = App::start().await;
    let id = app.agent.hold("refund").await;
    let token = &app.agent.token;

    for (name, value) in [
        ("x-api-key", format!("  {token} ")),
        ("authorization", format!("Bearer {token}")),
        ("authorization", format!("bearer   {token} ")),
    ] {
        app.agent.with_header(name, &value).get(&id).await;
    }
    for (name, value) in [
        ("x-api-key", String::new()),
        ("x-api-key", "vf_ak_".into()),
        ("x-api-key", token[..token.len() - 1].into()),
        ("x-api-key", token.replace("vf_ak_", "vf_sk_")),
        ("x-api-key", format!("vf_ak_{}", "x".repeat(4000))),
        ("authorization", "Bearer".into()),
        ("authorization", format!("Basic {token}")),
    ] {
        let refusal = app
            .agent
            .with_header(name, &value)
            .refused(get(&id), Unauthenticated);
        assert!(!refusal.await.message().contains(&token[6..20]));
    }
}

#[tokio::test]
async fn what_people_type_or_save_is_accepted() {
    let app = App::start().await;
    let id = app.agent.hold("refund").await;

    assert_eq!(
        app.agent
            .get(&format!(" {} \n", id.to_uppercase()))
            .await
            .approval_id,
        id
    );
    app.secret
        .ok(new_operator(" Ada@Example.COM ", Role::Admin))
        .await;
    let session = app
        .server
        .anonymous()
        .ok(login("ADA@example.com ", PASSWORD))
        .await;
    assert_eq!(session.operator.unwrap().email, "ada@example.com");
    app.secret
        .ok(set_policy("\u{feff}{\r\n\"ttl\": \"1h\"\r\n}\r\n"))
        .await;
    let marked = app
        .agent
        .submit("create_voucher", "\u{feff}{\"count\":1}")
        .await;
    assert_eq!(marked.status(), ApprovalStatus::Executed);
}

#[tokio::test]
async fn users_text_stays_text() {
    let app = App::start().await;
    let text = "Robert'); DROP TABLE approvals;-- \\ \"%_ $1 {a,b} <b>\n\u{1b}[0m 😀";
    let request = SubmitRequest {
        justification: text.into(),
        idempotency_key: text.into(),
        labels: [("note".into(), text.into())].into(),
        ..submit("refund", "{}")
    };
    let id = app.agent.submit_with(request).await.approval_id;
    app.secret
        .ok(reject(&id).with(|it| it.reason = text.into()))
        .await;

    let entry = app.secret.get(&id).await;

    assert_eq!(
        [
            &entry.justification,
            &entry.labels["note"],
            &entry.decisions[0].reason
        ],
        [text; 3]
    );
    assert_eq!(app.agent.history(&id).await[1].reason, text);
}
