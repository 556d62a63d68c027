//! What a submitted write is answered with.

use super::entry_path;
use crate::support::*;

const REFUND: &str = "/v1/actions/refund";

#[tokio::test]
async fn a_held_write_is_202_and_runs_byte_for_byte_once_approved() {
    let app = App::start().await;
    let result = r#"{"id": 123456789012345678901234567890, "rate": 0.10}"#;
    app.backend.script("/refund", &[Reply::new(200, result)]);
    let body = "\u{feff}{ \"b\":9007199254740993,\r\n \"a\":\"x+y%20&\\u00e9é\", \"c\":1.0E2 }\n";
    // What `curl -d` says when it is told nothing.
    let form = "application/x-www-form-urlencoded";
    let agent = app.server.rest(&app.agent).with("content-type", form);

    let answer = agent.post(REFUND, body).await;

    let held = answer.json(202);
    let id = held["approvalId"].as_str().unwrap();
    assert_eq!(answer.header("location"), entry_path(id));
    let pending = agent.get(&entry_path(id)).await.json(200);
    let expires = pending["expiresAt"].as_str().unwrap();
    let expected = json!({"approvalId": id, "status": "pending_approval", "expiresAt": expires});
    assert_eq!(held, expected);
    assert_eq!(pending["status"], "PENDING_APPROVAL");
    assert_eq!(pending.get("executionResult"), None);

    let waited = format!("{}?wait=50s", entry_path(id));
    let (done, _) = tokio::join!(agent.get(&waited), app.secret.approve(id));
    assert_eq!(done.json(200)["status"], "EXECUTED");
    let as_written = format!("\"executionResult\":{result}");
    assert!(done.text.contains(&as_written), "{}", done.text);
    assert_eq!(done.header("cache-control"), "no-store");
    assert_eq!(app.backend.called_for(id).await.body, body);
}

#[tokio::test]
async fn the_status_says_what_became_of_a_write_that_is_not_held() {
    let app = App::start().await;
    app.add_route(caller_backend("local")).await;
    let rules = json!([{"name": "never", "action": "refund", "mode": "deny"}]);
    let policy = json!({"default": "auto-execute", "rules": rules});
    app.secret.set_policy(policy).await;
    app.backend.script("/sour", &[Reply::new(422, "no stock")]);
    app.backend.script("/lost", &[Reply::dropped()]);
    let agent = app.server.rest(&app.agent);

    let ran = agent.post("/v1/actions/ping", "").await.json(200);
    assert_eq!(ran["status"], "EXECUTED");
    assert_eq!(ran["executionResult"], json!({"ok": true}));

    let denied = agent.post(REFUND, "{}").await;
    let denied = denied.problem(403, ErrorReason::DeniedByPolicy);
    assert_eq!(denied["approval"]["status"], "REJECTED");
    assert_eq!(denied["approval"]["matchedRule"], "never");

    let failed = agent.post("/v1/actions/sour", "{}").await.json(502);
    assert_eq!(failed["reason"], "FAILURE_REASON_BACKEND_REFUSED");
    let entry = app.agent.get(failed["approvalId"].as_str().unwrap()).await;
    let detail = entry.failure.unwrap().detail;
    assert_eq!(failed["approval"]["failure"]["detail"], detail);
    let seen_by_another = app.server.rest(&app.secret);
    let seen_by_another = seen_by_another.get(&entry_path(&entry.approval_id)).await;
    assert_eq!(seen_by_another.json(200)["failure"]["detail"], "");
    let lost = agent.post("/v1/actions/lost", "{}").await.json(502);
    assert_eq!(lost["reason"], "FAILURE_REASON_OUTCOME_UNKNOWN");

    let running = agent.post("/v1/actions/local", "{}").await;
    let accepted = running.json(202);
    assert_eq!(accepted["status"], "approved");
    let id = accepted["approvalId"].as_str().unwrap();
    assert_eq!(running.header("location"), entry_path(id));
}

#[tokio::test]
async fn an_idempotency_key_gives_the_same_entry_as_it_now_stands() {
    let app = App::start().await;
    let keyed = |key| app.server.rest(&app.agent).with("idempotency-key", key);
    let hold = async |key| {
        let answer = keyed(key).post(REFUND, "{}").await;
        assert_eq!(answer.header("idempotent-replayed"), "");
        answer.json(202)["approvalId"].as_str().unwrap().to_owned()
    };

    let id = hold("é1").await;
    let again = keyed("é1").post(REFUND, "{}").await;
    assert_eq!(again.json(202)["approvalId"], id);
    assert_eq!(again.header("idempotent-replayed"), "true");
    let other = keyed("é1").post(REFUND, r#"{"a":1}"#).await;
    other.problem(422, ErrorReason::IdempotencyKeyReused);
    app.secret.approve(&id).await;
    app.agent.outcome(&id).await;
    let again = keyed("é1").post(REFUND, "{}").await;
    assert_eq!(again.json(200)["status"], "EXECUTED");
    assert_eq!(app.backend.calls().len(), 1);

    app.secret.reject(&hold("2").await).await;
    let rejected = keyed("2").post(REFUND, "{}").await;
    rejected.problem(403, ErrorReason::NotPending);
    app.agent.cancel(&hold("3").await).await;
    let cancelled = keyed("3").post(REFUND, "{}").await;
    cancelled.problem(409, ErrorReason::NotPending);
}

#[tokio::test]
async fn the_query_carries_justification_ttl_and_labels() {
    let app = App::start().await;
    let query = "justification=Zo%C3%AB+asked%2C+twice&ttl=2m&label=team=growth&label=sum%3Da=b,c";
    let agent = app.server.rest(&app.agent);

    let held = agent.post(&format!("{REFUND}?{query}"), "").await.json(202);

    let entry = app.agent.get(held["approvalId"].as_str().unwrap()).await;
    assert_eq!(entry.justification, "Zoë asked, twice");
    assert_eq!(seconds_between(entry.created_at, entry.expires_at), 120);
    let labels = json!({"team": "growth", "sum": "a=b,c"});
    assert_eq!(json!(entry.labels), labels);
}

#[tokio::test]
async fn a_dry_run_stores_nothing_however_it_is_spelt() {
    let app = App::start().await;
    let secret = app.server.rest(&app.secret);

    for query in ["dryRun=true", "dry_run=1", "dry-run", "DRYRUN=True"] {
        let answer = secret.post(&format!("{REFUND}?{query}"), "{}").await;
        let entry = answer.json(200);
        assert_eq!(entry["status"], "APPROVED", "{query}");
        assert_eq!(entry.get("approvalId"), None);
    }
    for query in ["dry=true", "dryRun=ture", "dryRun=true&dryRun=false"] {
        let answer = secret.post(&format!("{REFUND}?{query}"), "{}").await;
        answer.problem(400, ErrorReason::InvalidArgument);
    }

    assert_eq!(app.secret.ok(ListRequest::default()).await.approvals, []);
}

#[tokio::test]
async fn a_quoted_idempotency_key_is_the_same_key() {
    let app = App::start().await;
    let agent = app.server.rest(&app.agent);
    let entry_for = async |key: &str| {
        let answer = agent.with("idempotency-key", key).post(REFUND, "{}").await;
        answer.json(202)["approvalId"].as_str().unwrap().to_owned()
    };

    let longest = "k".repeat(255);
    for (one, other) in [
        ("a", r#""a""#),
        (r#""b""#, "b"),
        (r#""c\"\\""#, r#"c"\"#),
        (&format!("\"{longest}\""), &longest),
        (r#""""#, r#""""#),
    ] {
        assert_eq!(entry_for(one).await, entry_for(other).await, "{one}");
    }
    assert_eq!(app.db.count("approvals").await, 5);

    let stored_with_quotes = entry_for("old").await;
    let as_in_0_1 =
        r#"UPDATE approvals SET idempotency_key = '"old"' WHERE idempotency_key = 'old'"#;
    app.db.execute(as_in_0_1).await;
    assert_eq!(entry_for(r#""old""#).await, stored_with_quotes);
}
