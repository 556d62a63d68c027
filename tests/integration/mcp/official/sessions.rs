//! Sessions with the official Python server.

use super::*;
use crate::mcp::{about, call, held_id};

#[tokio::test]
async fn each_key_keeps_its_session_across_replicas_until_the_server_loses_it() {
    let (mut app, _upstream) = app_with_official_upstream("legacy", &["delete"]).await;
    let other = app.another_agent().await;
    for (key, name) in [(&app.agent, "ours"), (&other, "theirs")] {
        let selection = json!({"name": name}).to_string();
        call(&app.server.rest(key), "select_project", &selection).await;
    }
    let replica = app.replica().await;
    app.server.kill().await;
    let (agent, reviewer) = (replica.rest(&app.agent), replica.serving(&app.secret));
    let hold = async |arguments| held_id(&call(&agent, "delete", arguments).await);
    let run = async |id: &str| {
        reviewer.approve(id).await;
        call(&agent, "get_approval", &about(id)).await["structuredContent"].take()
    };
    let (first, second) = (hold(r#"{"n":1}"#).await, hold(r#"{"n":2}"#).await);

    let result = run(&first).await["executionResult"].take();
    assert_eq!(result["content"][0]["text"], "ours");

    let session = result["structuredContent"]["session"].as_str().unwrap();
    let url = app
        .db
        .texts("SELECT base_url FROM backends WHERE name = 'shop'")
        .await;
    let client = reqwest::Client::builder().no_proxy().build().unwrap();
    let ending = client.delete(&url[0]).bearer_auth("upstream-secret");
    let ended = ending.header("mcp-session-id", session).send().await;
    assert_eq!(ended.unwrap().status(), 200);
    let lost = run(&second).await;
    assert_eq!(
        (&lost["status"], &lost["mayHaveRun"]),
        (&json!("failed"), &json!(false))
    );

    call(&agent, "select_project", r#"{"name":"again"}"#).await;
    let redone = run(&hold(r#"{"n":2}"#).await).await;
    assert_eq!(redone["executionResult"]["content"][0]["text"], "again");
}

#[tokio::test]
async fn a_ping_is_answered_and_other_requests_are_declined_on_either_stream() {
    let (app, _upstream) = app_with_official_upstream("legacy", &[]).await;
    let ask = async |what: &str| {
        app.agent
            .submit("ask", &json!({"what": what}).to_string())
            .await
    };

    assert_eq!(ask("ping").await.status(), ApprovalStatus::Executed);
    for what in ["roots", "elicitation"] {
        let failure = ask(what).await.failure.unwrap();
        assert_eq!(
            (failure.reason(), failure.may_have_run),
            (FailureReason::BackendRefused, true),
            "{what}: {failure:?}"
        );
    }
}
