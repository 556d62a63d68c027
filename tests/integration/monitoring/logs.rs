use serde_json::Value;

use super::*;

#[tokio::test]
async fn json_lines_carry_the_request_id_that_the_caller_got() {
    let app = App::start_with(&[("HOLDGATE_LOG_FORMAT", "json"), ("HOLDGATE_LOG", "trace")]).await;
    let id_given = async |id| {
        let response = post(&app, "refund", &[("x-request-id", id)]).await;
        let returned = response.headers()["x-request-id"].to_str();
        returned.unwrap().to_owned()
    };
    assert_eq!(id_given("from-proxy.1").await, "from-proxy.1");
    for unfit in ["", "a\" level=ERROR", &app.agent.token] {
        assert_eq!(id_given(unfit).await.len(), 32);
    }
    spread_the_marker(&app, &[]).await;

    let breakage = "ALTER TABLE operators RENAME TO gone";
    app.db.try_execute(breakage).await.unwrap();
    let failing = ListOperatorsRequest::default();
    let status = app.secret.refused(failing, ErrorReason::Internal).await;
    let failed = status.metadata().get("x-request-id").unwrap();

    let log = app.server.log();
    let parse = |line| serde_json::from_str(line).expect(line);
    let lines: Vec<Value> = log.lines().map(parse).collect();
    let first_of = |id: &str| lines.iter().find(|it| it["request_id"] == id).expect(id);
    assert_eq!(first_of(failed.to_str().unwrap())["level"], "ERROR");
    let answered = first_of("from-proxy.1");
    assert_eq!(answered["method"], "POST /v1/actions/{action}");
    assert_eq!(answered["code"], "202");
    assert_no_secret(&app, &log);
}

#[tokio::test]
async fn a_failure_to_start_is_a_json_line_too() {
    let db = Database::create().await;
    let settings = Settings::new(&db).with("HOLDGATE_LOG_FORMAT", "JSON");
    let broken = settings.with("HOLDGATE_MASTER_KEY", "short");
    let line: Value = serde_json::from_str(&broken.refusal(&["serve"]).await).unwrap();
    assert!(line["message"].to_string().contains("HOLDGATE_MASTER_KEY"));
}

#[tokio::test]
async fn blank_and_spaced_variables_mean_what_they_look_like() {
    let app = App::start_with(&[
        ("HOLDGATE_LOG", ""),
        ("HOLDGATE_LOG_FORMAT", "json\r"),
        ("HOLDGATE_DISABLE_TASKS", "expiry, webhooks\r"),
        ("HOLDGATE_CLIENT_TIMEOUT", " "),
    ])
    .await;

    app.unknown().await;

    let warned = async || app.server.log().contains(r#""level":"WARN""#);
    eventually("the failed write is logged", warned).await;
}
