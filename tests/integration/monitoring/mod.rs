//! Metrics, logs and traces.

mod logs;
mod metrics;
mod traces;

use crate::support::*;

const MARKER: &str = "zq7marker4111111111111111kx";

fn http() -> reqwest::Client {
    let client = reqwest::Client::builder().no_proxy().tls_certs_only([]);
    client.build().unwrap()
}

/// A held Submit over REST.
async fn post(app: &App, action: &str, headers: &[(&str, &str)]) -> reqwest::Response {
    let url = app.server.url(&format!("/v1/actions/{action}"));
    let mut request = http().post(url).header("x-api-key", &app.agent.token);
    for &(name, value) in headers {
        request = request.header(name, value);
    }
    let request = request.header("content-type", "application/json");
    let response = request.body(json!({"card": MARKER}).to_string()).send();
    let response = in_time("an answer", response).await.unwrap();
    assert_eq!(response.status(), 202);
    response
}

async fn newest_entry(app: &App) -> String {
    let mut page = app.secret.ok(ListRequest::default()).await;
    page.approvals.remove(0).approval_id
}

/// Puts the marker in a body, a filled path, an answer, and each part of a request that a caller
/// can choose. Returns the id of the write, whose outcome is unknown.
async fn spread_the_marker(app: &App, headers: &[(&str, &str)]) -> String {
    let action = action_on("charge", "default").with(|it| it.http_path = "/cards/{card}".into());
    app.secret.ok(put_action(action)).await;
    let path = format!("/cards/{MARKER}");
    app.backend.script(&path, &[Reply::new(500, MARKER)]);
    post(app, "charge", headers).await;
    let id = newest_entry(app).await;
    app.secret.approve(&id).await;
    app.agent.outcome(&id).await;

    for path in ["/", "/v1/approvals/", "/healthz?"] {
        app.server.http_status(&format!("{path}{MARKER}")).await;
    }
    let odd_method = http().request(MARKER.parse().unwrap(), app.server.url("/healthz"));
    odd_method.send().await.unwrap();
    let unknown = app.agent.send(format!("/holdgate.v1/{MARKER}"), Vec::new());
    unknown.await.unwrap_err();
    id
}

#[track_caller]
fn assert_no_secret(app: &App, text: &str) {
    for secret in [MARKER, &app.agent.token, &app.secret.token] {
        assert_eq!(text.lines().find(|line| line.contains(secret)), None);
    }
}
