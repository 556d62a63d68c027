//! The raw body goes to the backend and nowhere else.

use base64::{Engine, engine::general_purpose::STANDARD};
use sha2::{Digest, Sha256};

use crate::support::{ApprovalStatus::*, *};

const MARKER: &str = "zq7marker4111111111111111kx";

/// Looks for the secret as text, hex, a list of bytes, and base64 at each alignment.
#[track_caller]
fn assert_hidden(secret: &str, place: &str, text: &str) {
    let bytes = secret.as_bytes();
    let mut spellings = vec![secret.to_owned(), hex::encode(bytes)];
    spellings.push(format!("{bytes:?}").replace(['[', ']'], ""));
    for skipped in 0..3 {
        let whole_groups = (bytes.len() - skipped) / 3 * 3;
        spellings.push(STANDARD.encode(&bytes[skipped..][..whole_groups]));
    }
    for spelling in spellings {
        let line = text.lines().find(|line| line.contains(&spelling));
        assert_eq!(line, None, "{place} gives away {secret}");
    }
}

fn summary_field<'a>(summary: &'a RequestBodySummary, path: &str) -> &'a SummaryField {
    let mut fields = summary.fields.iter();
    fields.find(|field| field.path == path).expect(path)
}

#[tokio::test]
async fn a_marker_in_a_body_reaches_the_backend_alone() {
    let app = App::start_with(&[("HOLDGATE_LOG", "trace")]).await;
    let owner = app.owner().await;
    let body = json!({"card": MARKER, "list": [{"deep": MARKER}], "by": {format!("{MARKER}@example.com"): 1}});
    let body = body.to_string();
    let down = MockBackend::not_listening();
    app.secret.ok(put_backend(down.named("down"))).await;
    for (name, backend) in [("by_path", "default"), ("down", "down")] {
        let http_path = "/cards/{card}".into();
        app.secret
            .ok(put_action(
                action_on(name, backend).with(|it| it.http_path = http_path),
            ))
            .await;
    }
    app.backend
        .script("/refused", &[Reply::new(422, body.clone())]);
    app.backend
        .script("/broken", &[Reply::new(500, body.clone())]);
    app.backend
        .script("/busy", &[Reply::new(429, body.clone())]);

    let mut seen = Vec::new();
    for action in ["refund", "by_path", "refused", "broken", "busy", "down"] {
        let id = app.agent.submit(action, &body).await.approval_id;
        seen.push(format!("{:?}", owner.approve(&id).await));
        eventually("an attempt ends", async || {
            let entry = app.agent.get(&id).await;
            entry.done || !entry.execution.unwrap().last_error.is_empty()
        })
        .await;
        seen.push(format!("{:?}", owner.get(&id).await));
        seen.push(format!("{:?}", app.secret.ok(wait(&id, 0.01)).await));
        seen.push(format!("{:?}", owner.call(reject(&id)).await));
        if action == "refused" {
            assert!(
                app.agent
                    .get(&id)
                    .await
                    .failure
                    .unwrap()
                    .detail
                    .contains(MARKER)
            );
        }
    }
    let pending = app.agent.submit("refund", &body).await;
    seen.push(format!(
        "{pending:?} {:?}",
        owner.ok(ListRequest::default()).await
    ));
    let count = app.db.count("events").await;
    seen.push(format!(
        "{:?}",
        app.agent.watch(watch_from_start()).await.take(count).await
    ));

    let calls = app.backend.calls();
    assert!(calls.len() >= 5 && calls.iter().all(|call| call.body == body));
    assert_hidden(MARKER, "a response", &seen.join("\n"));
    let (log, dump) = (app.server.log(), app.db.dump().await);
    assert!(
        log.contains(calls[2].header("idempotency-key")),
        "the refusal was not logged"
    );
    assert!(dump.contains(&pending.approval_id));
    for secret in [
        MARKER,
        &app.agent.token,
        &owner.token,
        &app.tenant.owner_password,
    ] {
        assert_hidden(secret, "the log", &log);
        assert_hidden(secret, "the database", &dump);
    }
}

#[tokio::test]
async fn no_error_quotes_the_body() {
    let app = App::start_with(&[("HOLDGATE_LOG", "trace")]).await;
    let schema = json!({"properties": {"card": {"enum": ["a"]}}, "additionalProperties": false});
    let action = action_on("strict", "").with(|it| it.input_schema = schema.to_string());
    app.secret.ok(put_action(action)).await;
    let rule = json!({"action": "sum", "when": "int(body.card) + 1 > 2", "mode": "deny"});
    app.secret.set_policy(json!({"rules": [rule]})).await;

    for (action, body) in [
        ("refund", r#"{"card":"MARKER""#),
        ("refund", r#""MARKER""#),
        ("refund", r#"{"card":MARKER}"#),
        ("refund", r#"{"MARKER@x.org":1,"MARKER@x.org":2}"#),
        ("strict", r#"{"card":"MARKER"}"#),
        ("strict", r#"{"MARKER@x.org":1}"#),
    ] {
        let request = submit(action, &body.replace("MARKER", MARKER));
        let refusal = app.agent.refused(request, ErrorReason::InvalidBody).await;
        assert_hidden(MARKER, body, &format!("{refusal:?}"));
    }
    let denied = app
        .agent
        .submit("sum", &json!({"card": MARKER}).to_string())
        .await;
    assert_eq!(denied.status(), Rejected);
    assert_hidden(MARKER, "a failed condition", &format!("{denied:?}"));
    assert_hidden(MARKER, "the log", &app.server.log());
}

#[tokio::test]
async fn results_and_stored_secrets_are_encrypted() {
    let app = App::start().await;
    let headers = [("authorization", "upstream-credential-123")];
    app.secret
        .ok(put_backend(http_backend(
            "default",
            &app.backend.url(),
            &headers,
        )))
        .await;
    app.backend.script(
        "/redeem_voucher",
        &[Reply::new(200, json!([MARKER]).to_string())],
    );

    let entry = app.agent.submit("redeem_voucher", "{}").await;

    assert!(entry.execution_result.contains(MARKER));
    let events = app.agent.history(&entry.approval_id).await;
    assert_hidden(MARKER, "an event", &format!("{events:?}"));
    let dump = app.db.dump().await;
    for secret in [
        MARKER,
        headers[0].1,
        &app.signing_secret[6..],
        &app.secret.token,
    ] {
        assert_hidden(secret, "the database", &dump);
    }
    assert!(dump.contains("$argon2id$"));
}

#[tokio::test]
async fn the_summary_shows_shapes_and_only_the_chosen_values() {
    let app = App::start().await;
    let action =
        action_on("refund", "").with(|it| it.show = strings(&["/amount", "/payee/country"]));
    app.secret.ok(put_action(action)).await;
    let body = r#"{"amount": 12345678901234567890.10, "name": "Zoë",
        "payee": {"country": "NZ"}, "shares": {"a@example.com": 1, "b@example.com": 2}}"#;
    let mut watch = app.secret.watch(watch_from_now()).await;

    let summary = app
        .agent
        .submit("refund", body)
        .await
        .request_body_summary
        .unwrap();

    assert_eq!(summary.size_bytes as usize, body.len());
    assert_eq!(summary.sha256, hex::encode(Sha256::digest(body)));
    assert_eq!(summary.unlisted_names, 2);
    for (path, expected) in [
        ("/amount", ("number", 0, Some("12345678901234567890.10"))),
        ("/name", ("string", 3, None)),
        ("/payee/country", ("string", 2, Some("NZ"))),
        ("/shares", ("object", 2, None)),
    ] {
        let field = summary_field(&summary, path);
        assert_eq!(
            (&*field.r#type, field.length, field.value.as_deref()),
            expected
        );
    }
    let sha256 = String::new();
    let in_event = watch.next().await.request_body_summary;
    assert_eq!(in_event, Some(RequestBodySummary { sha256, ..summary }));

    let built_in = app
        .agent
        .submit("create_campaign", body)
        .await
        .request_body_summary
        .unwrap();
    assert_eq!(summary_field(&built_in, "/name").value(), "Zoë");
    assert_eq!(summary_field(&built_in, "/amount").value, None);
}

#[tokio::test]
async fn the_summary_is_bounded_and_padding_cannot_push_a_shown_value_out() {
    let app = App::start().await;
    let padding: String = (0..3000)
        .map(|number| format!(r#""a{number}":1,"#))
        .collect();
    let body = format!(
        r#"{{{padding}"name":"\u0000{}","count":500}}"#,
        "é".repeat(100_000)
    );

    let entry = app.agent.submit("create_voucher", &body).await;

    let summary = app
        .secret
        .get(&entry.approval_id)
        .await
        .request_body_summary
        .unwrap();
    assert!(prost::Message::encoded_len(&summary) < 64 << 10);
    assert!(summary.omitted_fields > 0);
    assert!(summary_field(&summary, "/name").value_truncated);
    assert_eq!(summary_field(&summary, "/count").value(), "500");
}

#[tokio::test]
async fn a_body_is_erased_a_day_after_its_entry_is_final() {
    let mut app = App::start().await;
    let once = |body| submit("redeem_voucher", body).with(|it| it.idempotency_key = "old".into());
    let pending = app.agent.hold("refund").await;
    let recent = app.agent.submit("redeem_voucher", "{}").await.approval_id;
    let old = app.agent.submit_with(once(r#"{"a":1}"#)).await;
    app.db.backdate(&pending, "created_at", "2 days").await;
    app.db.backdate(&recent, "finished_at", "23 hours").await;
    app.db
        .backdate(&old.approval_id, "finished_at", "25 hours")
        .await;

    app.server.restart().await;

    let erased = async || app.db.entry_has(&old.approval_id, "body IS NULL").await;
    eventually("the old body is erased", erased).await;
    assert_eq!(app.db.count("approvals WHERE body IS NULL").await, 1);
    let kept = app.agent.submit_with(once(r#"{"a":1}"#)).await;
    assert_eq!(kept.approval_id, old.approval_id);
    assert_eq!(kept.request_body_summary, old.request_body_summary);
    app.agent
        .refused(once(r#"{"a":2}"#), ErrorReason::IdempotencyKeyReused)
        .await;
}
