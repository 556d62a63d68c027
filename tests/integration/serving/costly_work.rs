//! Costly checks run beside the thread that serves calls, so they hold up nobody else.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::support::*;

const LARGE_WRITES: usize = 6;

/// How many health checks are answered, one after another, while `work` goes on.
async fn health_checks_during(app: &App, work: impl Future<Output = ()>) -> usize {
    let answered = AtomicUsize::new(0);
    let checks = async {
        let (http, url) = (
            reqwest::Client::builder().no_proxy().build().unwrap(),
            app.server.url("/healthz"),
        );
        loop {
            http.get(&url)
                .send()
                .await
                .unwrap()
                .error_for_status()
                .unwrap();
            answered.fetch_add(1, Relaxed);
        }
    };
    tokio::select! {
        () = work => answered.load(Relaxed),
        () = checks => unreachable!(),
    }
}

#[tokio::test]
async fn health_checks_are_answered_while_large_writes_are_checked_and_decided() {
    let app = App::start_without("execution").await;
    let rule = json!({"action": "*", "when": "body.items.exists(it, it < 0)", "mode": "deny"});
    app.secret.set_policy(json!({"rules": [rule]})).await;
    let body = json!({"items": vec![1; 100_000]}).to_string();
    let mut decisions = Vec::new();

    let submitting = async {
        let entries = join_all((0..LARGE_WRITES).map(|_| app.agent.submit("refund", &body))).await;
        decisions.extend(entries.iter().map(|entry| approve(&entry.approval_id)));
    };
    let while_submitting = health_checks_during(&app, submitting).await;
    let deciding = async {
        let results = app.secret.ok(DecideManyRequest { decisions }).await.results;
        assert!(
            results
                .iter()
                .all(|it| it.status() == ApprovalStatus::Approved)
        );
    };
    let while_deciding = health_checks_during(&app, deciding).await;

    // On the serving thread, each write would let one check through at best.
    assert!(
        while_submitting.min(while_deciding) > 10 * LARGE_WRITES,
        "{while_submitting}, {while_deciding}"
    );
}
