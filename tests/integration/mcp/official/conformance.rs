//! The official conformance suite's server scenarios. `conformance.cjs` lists those that apply.

use super::*;

#[tokio::test]
async fn the_scenarios_that_apply_pass() {
    let held = ["slow_compute", "failing_job"];
    let (app, _upstream) = app_with_official_upstream("modern", &held).await;
    let results = tempfile::tempdir().unwrap();

    let mut suite = script("conformance.cjs", results.path().to_str().unwrap()).await;
    suite
        .env("HOLDGATE_TARGET", &app.server.address)
        .env("HOLDGATE_API_KEY", &app.agent.token)
        .env("HOLDGATE_SECRET_KEY", &app.secret.token);

    println!("{}", run_to_success(&mut suite).await);
}
