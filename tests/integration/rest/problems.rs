//! Every error is a problem document.

use http::Method;

use super::entry_path;
use crate::support::{ErrorReason::*, *};

const REFUND: &str = "/v1/actions/refund";

fn body_of(bytes: usize) -> String {
    format!(r#"{{"a":"{}"}}"#, "x".repeat(bytes - 8))
}

#[tokio::test]
async fn unknown_routes_and_wrong_methods() {
    let app = App::start().await;
    let secret = app.server.rest(&app.secret);
    for path in ["/v1", "/v1/", "/v1/actions", "/v1/actions/a/b", "/v1/no"] {
        secret.post(path, "").await.problem(404, UnknownMethod);
    }
    for (method, path, allowed) in [
        (Method::GET, REFUND, "POST"),
        (Method::DELETE, &entry_path(UNKNOWN_ID), "GET,HEAD"),
        (Method::PUT, "/openapi.json", "GET,HEAD"),
        (Method::POST, "/healthz", "GET,HEAD"),
    ] {
        let answer = secret.send(method, path, "").await;
        answer.problem(405, UnknownMethod);
        assert_eq!(answer.header("allow"), allowed);
    }
    let anonymous = app.server.rest(&app.server.anonymous());
    let answer = anonymous.post(REFUND, "").await;
    answer.problem(401, Unauthenticated);
    assert_eq!(answer.header("www-authenticate"), "Bearer");
}

#[tokio::test]
async fn a_bad_path_or_query_is_400_and_names_its_cause() {
    let app = App::start().await;
    let secret = app.server.rest(&app.secret);
    let (list, entry) = ("/v1/agent-approvals", &*entry_path(UNKNOWN_ID));
    for (path, rest, cause) in [
        (list, "/nonsense", "UUID"),
        (list, "/%ff", "UTF-8"),
        (list, "?state=pending", "status, action"),
        (list, "?status=pending", "pending_approval"),
        (list, "?pageSize=-1", "pageSize"),
        (list, "?pageToken=x", "token"),
        (list, "?createdAfter=yesterday", "createdAfter"),
        (list, "?action=a&action=b", "once"),
        (list, "?action=%00", "NUL"),
        (entry, "?wait=soon", "duration"),
        (entry, "?wait=-1", "duration"),
        (entry, "?wait=1e99", "duration"),
        ("/v1/events", "?type=aproved", "approved"),
        ("/v1/events", "?cursor=x", "cursor"),
        (REFUND, "%20it", "action"),
        (REFUND, "?justification=%ff", "UTF-8"),
        (REFUND, "?ttl=0", "ttl"),
        (REFUND, "?label=team", "NAME=VALUE"),
        (REFUND, "?label=a=1&label=a=2", "once"),
        (entry, "/approve?dryRun=true", "none"),
    ] {
        let posts = path == REFUND || rest.starts_with("/approve");
        let method = if posts { Method::POST } else { Method::GET };
        let answer = secret.send(method, &format!("{path}{rest}"), "").await;
        let problem = answer.problem(400, InvalidArgument);
        assert!(problem["detail"].to_string().contains(cause), "{problem}");
    }
    let unreadable = secret.with("idempotency-key", [0xff]);
    let answer = unreadable.post(REFUND, "").await;
    answer.problem(400, InvalidArgument);
    assert!(app.backend.calls().is_empty());
}

#[tokio::test]
async fn a_bad_body_is_refused_and_changes_nothing() {
    let app = App::start().await;
    let secret = app.server.rest(&app.secret);
    let id = app.agent.hold("refund").await;
    let approve = format!("{}/approve", entry_path(&id));
    for path in [REFUND, &approve] {
        let bad: [&[u8]; 4] = [b"{\"a\":\"\xff\"}", b"a=1", b"[]", br#"{"a":1,"a":2}"#];
        for body in bad {
            secret.post(path, body).await.problem(400, InvalidBody);
        }
        for bytes in [(1 << 20) + 1, 12 << 20] {
            let answer = secret.post(path, body_of(bytes)).await;
            answer.problem(413, BodyTooLarge);
        }
    }
    for body in [r#"{"reson": "x"}"#, r#"{"reason": 1}"#] {
        let answer = secret.post(&approve, body).await;
        answer.problem(400, InvalidArgument);
    }
    assert!(app.backend.calls().is_empty() && app.agent.get(&id).await.decisions.is_empty());

    secret.post(REFUND, body_of(1 << 20)).await.json(200);
}

#[tokio::test]
async fn limits_and_outages_say_when_to_try_again() {
    let db = Database::create().await;
    let relay = Relay::to(&db).await;
    let settings = Settings::new(&db).with("DATABASE_URL", relay.url.as_str());
    let app = App::start_on(db, settings).await;
    let policy = json!({"max_pending_per_key": 1});
    app.secret.set_policy(policy).await;
    let agent = app.server.rest(&app.agent);
    let id = app.agent.hold("refund").await;

    let answer = agent.post(REFUND, "").await;
    answer.problem(429, TooManyPending);
    assert_eq!(answer.header("retry-after"), "5");

    relay.cut();
    let answer = agent.get(&entry_path(&id)).await;
    answer.problem(503, Unavailable);
    assert_eq!(answer.header("retry-after"), "1");
}
