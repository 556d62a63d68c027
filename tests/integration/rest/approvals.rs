//! Reading, listing and deciding.

use super::entry_path;
use crate::support::*;

#[tokio::test]
async fn a_ruling_takes_an_optional_reason_and_a_late_one_is_409() {
    let app = App::start().await;
    let bearer = format!("bearer {}", app.operator(Role::Admin).await.token);
    let anonymous = app.server.rest(&app.server.anonymous());
    let admin = anonymous.with("authorization", bearer);
    let hold = async || entry_path(&app.agent.hold("refund").await);

    let path = hold().await;
    let approved = admin.post(&format!("{path}/approve"), "").await.json(200);
    assert_eq!(approved["decisions"][0]["decision"], "APPROVE");
    assert_eq!(approved["decisions"][0]["actor"]["type"], "OPERATOR");

    let path = hold().await;
    let reason = "\u{feff}{\"reason\": \"Too much\"}";
    let rejected = admin.post(&format!("{path}/reject"), reason).await;
    assert_eq!(rejected.json(200)["decisions"][0]["reason"], "Too much");
    assert_eq!(admin.get(&path).await.text, rejected.text);
    let late = admin.post(&format!("{path}/approve"), "{}").await;
    let late = late.problem(409, ErrorReason::NotPending);
    assert_eq!(late["metadata"]["status"], "REJECTED");

    let path = format!("{}/cancel", hold().await);
    let agent = app.server.rest(&app.agent);
    let cancelled = agent.post(&path, r#"{"reason": "Oops"}"#).await.json(200);
    assert_eq!(cancelled["status"], "CANCELLED");
    assert_eq!(cancelled["cancellation"]["reason"], "Oops");
}

#[tokio::test]
async fn a_wait_ends_with_the_entry_as_it_stands() {
    let app = App::start().await;
    let body = r#"{"name": "Spring", "email": "ada@example.com"}"#;
    let id = app.agent.submit("create_campaign", body).await.approval_id;
    let agent = app.server.rest(&app.agent);

    for wait in ["0", "0.05", "50ms"] {
        let answer = agent.get(&format!("{}?wait={wait}", entry_path(&id))).await;
        assert_eq!(answer.json(200)["done"], false);
        assert!(answer.text.contains("Spring") && !answer.text.contains("ada@"));
    }
}

#[tokio::test]
async fn the_list_is_filtered_and_paged() {
    let app = App::start().await;
    let other = app.another_agent().await;
    let first = app.agent.hold("refund").await;
    let second = other.hold("purge").await;
    let third = app.agent.hold("refund").await;
    app.secret.reject(&third).await;
    let secret = app.server.rest(&app.secret);
    let list = async |query: &str| {
        let path = format!("/v1/agent-approvals?{query}");
        let page = secret.get(&path).await.json(200);
        let entries = page["approvals"].as_array().unwrap().iter();
        let ids = entries.map(|entry| entry["approvalId"].as_str().unwrap().to_owned());
        let token = page["nextPageToken"].as_str().unwrap().to_owned();
        (ids.collect::<Vec<_>>(), token)
    };
    let middle = secret.get(&entry_path(&second)).await.json(200);
    let middle = middle["createdAt"].as_str().unwrap().replace('Z', "+00:00");

    let all = [&*third, &*second, &*first];
    for (query, expected) in [
        ("", &all[..]),
        ("status=pending_approval", &all[1..]),
        ("status=REJECTED", &all[..1]),
        ("statuses=APPROVAL_STATUS_REJECTED,expired", &all[..1]),
        ("status=rejected&status=PENDING_APPROVAL", &all[..]),
        ("action=purge", &all[1..2]),
        (&format!("key_id={}", other.id), &all[1..2]),
        (&format!("createdAfter={middle}"), &all[..1]),
        (&format!("createdBefore={middle}"), &all[2..]),
        ("createdBefore=2020-01-01", &[]),
        ("pageSize=99999999999&pageToken=&status=", &all[..]),
    ] {
        assert_eq!(list(query).await, (strings(expected), "".into()), "{query}");
    }

    let (ids, token) = list("pageSize=2").await;
    assert_eq!(ids, all[..2]);
    assert_eq!(list(&format!("pageToken={token}")).await.0, all[2..]);
}
