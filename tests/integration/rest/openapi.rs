//! The server against its own OpenAPI document.

use tokio::process::Command;

use crate::support::*;

const CHECKS: &str = "not_a_server_error,status_code_conformance,content_type_conformance,\
                      response_headers_conformance,response_schema_conformance";

/// Makes entries for the routes to work on, and returns the settings that name them.
async fn prepare(app: &App) -> String {
    app.backend.script("/sour", &[Reply::status(422)]);
    let failed = app.secret.submit("sour", "{}").await.approval_id;
    let executed = app.approved("refund").await;
    let (expired, unknown) = (app.expired("refund", "{}").await, app.unknown().await);
    let policy = json!({"rules": [{"action": "*0*", "mode": "deny"}]});
    app.secret.set_policy(policy).await;

    let mut settings = format!("headers.X-API-Key = '{}'\n", app.secret.token);
    let mut set = |path: &str, name: &str, value: &str| {
        settings += &format!("[[operations]]\ninclude-path = '{path}'\n{name} = '{value}'\n");
    };
    set(
        "/v1/actions/{action}",
        "headers.X-API-Key",
        &app.agent.token,
    );
    // With final entries, every wait and every stream has an end.
    set("/v1/agent-approvals/{id}", "parameters.id", &failed);
    set("/v1/events", "parameters.approvalId", &executed);
    set(
        "/v1/agent-approvals/{id}/resubmit",
        "parameters.id",
        &expired,
    );
    set(
        "/v1/agent-approvals/{id}/reconcile",
        "parameters.id",
        &unknown,
    );
    for verb in ["approve", "reject", "cancel"] {
        let path = format!("/v1/agent-approvals/{{id}}/{verb}");
        set(&path, "parameters.id", &app.agent.hold("refund").await);
    }
    settings
}

#[tokio::test]
async fn schemathesis_finds_no_500_and_no_answer_outside_the_document() {
    let python = installed("schemathesis").await.join("bin/python");
    let app = App::start().await;
    let folder = tempfile::tempdir().unwrap();
    let settings = prepare(&app).await;
    std::fs::write(folder.path().join("schemathesis.toml"), settings).unwrap();
    let mut command = Command::new(python);
    command
        .current_dir(&folder)
        .args(["-m", "schemathesis.cli", "run"])
        .arg(app.server.url("/openapi.json"))
        .args(["--checks", CHECKS, "--seed", "1", "--max-examples", "20"])
        .args(["--phases", "examples,coverage,fuzzing"])
        .args(["--suppress-health-check", "all", "--request-timeout", "60"]);
    let report = run_to_success(&mut command).await;

    println!("{report}");
    let count = |word| {
        report
            .lines()
            .find_map(|line| line.trim().strip_prefix(word))
    };
    let tested = count("Tested: ").unwrap();
    assert_eq!(count("Selected: ").unwrap(), format!("{tested}/{tested}"));
}
