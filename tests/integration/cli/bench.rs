use serde_json::Value;

use super::shell::Shell;
use crate::support::*;

fn count(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

#[tokio::test]
async fn submit_counts_what_was_stored_and_names_the_limit_that_it_meets() {
    let app = App::start().await;
    app.secret
        .set_policy(json!({"max_pending_per_key": 3}))
        .await;
    let other = app.another_agent().await;
    let shell = Shell::new(&app.server, &format!("{},{}", app.agent.token, other.token));

    let ended = shell
        .run("bench submit --duration 1s --concurrency 8 --json")
        .await
        .with_code(0);

    let report = ended.json();
    assert_eq!(count(&report["completed"]), 6);
    assert!(count(&report["errors"]) >= 2 && report["perSecond"].as_f64().unwrap() <= 6.0);
    assert!(ended.err.contains("Raise max_pending_per_key"), "{ended:?}");
    let entries = app.secret.ok(ListRequest::default()).await.approvals;
    let bodies = entries
        .into_iter()
        .map(|entry| entry.request_body_summary.unwrap());
    let digests: std::collections::HashSet<_> = bodies
        .filter(|body| body.size_bytes == 512)
        .map(|body| body.sha256)
        .collect();
    assert_eq!(digests.len(), 6);
    shell
        .fails("bench submit --duration 100ms", 6, "nothing was completed")
        .await;
    Shell::secret(&app)
        .fails("bench submit", 1, "agent key")
        .await;
}

#[tokio::test]
async fn cycle_counts_executed_writes_and_leaves_the_catalog_as_it_was() {
    let app = App::start().await;
    let line = format!(
        "bench cycle --duration 500ms --concurrency 4 --secret-key {}",
        app.secret.token
    );

    let report = Shell::agent(&app).json(&line).await;

    assert_eq!(
        count(&report["completed"]),
        app.db.count("approvals WHERE status = 'executed'").await
    );
    assert!(
        count(&report["completed"]) >= 4 && report["errors"] == 0,
        "{report}"
    );
    let to_backend = report["decideToBackend"]["p50Ms"].as_f64().unwrap();
    assert!(0.0 < to_backend && to_backend < report["p50Ms"].as_f64().unwrap());
    assert_eq!(
        (
            app.db.count("backends").await,
            app.db.count("actions").await
        ),
        (1, 0)
    );
    app.secret.set_policy(json!({"default": "deny"})).await;
    Shell::agent(&app).fails(&line, 5, "must hold").await;
}

#[tokio::test]
async fn watch_counts_the_streams_that_brought_their_last_event() {
    let app = App::start().await;

    let report = Shell::agent(&app)
        .json("bench watch --streams 20 --connections 3 --duration 100ms")
        .await;

    assert_eq!(
        (count(&report["completed"]), count(&report["errors"])),
        (20, 0)
    );
    assert_eq!(
        app.db.count("approvals WHERE status = 'cancelled'").await,
        20
    );
}
