//! A backend's bad spell: its backlog waits while one write at a time finds out.

use crate::support::{ApprovalStatus::*, *};

const BACKLOG: usize = 300;

async fn health(app: &App, name: &str) -> BackendHealth {
    let answer = app.secret.ok(GetBackendRequest { name: name.into() }).await;
    answer.backend.unwrap().health.unwrap()
}

async fn becomes(app: &App, state: BackendState) -> BackendHealth {
    eventually("the state changes", async || {
        health(app, "default").await.state() == state
    })
    .await;
    health(app, "default").await
}

/// Has writes fail one after another until `default` is down.
async fn knock_down(app: &App, reply: Reply) {
    app.backend.script("/knock", &[reply]);
    for failures in 0..5 {
        let before = health(app, "default").await;
        assert_eq!(
            (before.state(), before.consecutive_failures),
            (BackendState::Up, failures)
        );
        app.agent.outcome(&app.approved("knock").await).await;
    }
    assert_eq!(health(app, "default").await.state(), BackendState::Down);
}

async fn executed(app: &App, ids: &[String]) -> usize {
    let mut executed = 0;
    for id in ids {
        executed += usize::from(app.agent.outcome(id).await.status() == Executed);
    }
    executed
}

#[tokio::test]
async fn a_backlog_outlives_a_bad_spell_on_two_replicas() {
    let app = App::start_without("execution").await;
    let backlog = join_all((0..BACKLOG).map(|_| app.approved("refund"))).await;
    app.backend.script("/refund", &[Reply::status(503)]);

    let _replicas = tokio::join!(app.replica(), app.replica());

    let down = becomes(&app, BackendState::Down).await;
    assert_eq!(down.last_failure, "The backend answered 503.");
    let probed_twice = async || app.db.count("backend_health WHERE pause >= '4 s'").await == 1;
    eventually("two single writes have failed", probed_twice).await;
    let calls = app.backend.calls();
    app.backend.script("/refund", &[Reply::ok()]);
    // Each replica may have had a full lane under way.
    assert!(calls.len() <= 2 * 64 + 4 + 3, "{}", calls.len());
    assert!(calls[calls.len() - 1].at - calls[calls.len() - 2].at >= Duration::from_secs(2));
    assert!(executed(&app, &backlog).await >= BACKLOG - calls.len() - 1);
    assert_eq!(app.backend.calls().len(), BACKLOG);
    assert_eq!(health(&app, "default").await.state(), BackendState::Up);
}

#[tokio::test]
async fn a_backend_that_is_down_gets_one_write_at_a_time_and_any_other_answer_releases_the_rest() {
    let app = App::start().await;
    app.add_route(app.backend.named("other")).await;
    knock_down(&app, Reply::status(401)).await;
    let gate = Gate::default();
    app.backend
        .script("/refund", &[Reply::status(422).after(&gate), Reply::ok()]);

    let ids = join_all((0..5).map(|_| app.approved("refund"))).await;

    eventually("one write is tried", async || app.backend.calls().len() > 5).await;
    // Its rounds pass the backend that is down as well.
    for _ in 0..3 {
        assert_eq!(app.secret.submit("other", "{}").await.status(), Executed);
    }
    app.agent.ok(wait(&ids[0], 1.5)).await;
    assert_eq!(app.backend.calls().len(), 5 + 1 + 3);
    gate.open();
    assert_eq!(executed(&app, &ids).await, 4);
}

#[tokio::test]
async fn a_429_releases_nothing() {
    let app = App::start().await;
    knock_down(&app, Reply::status(503)).await;
    app.backend.script("/refund", &[Reply::status(429)]);

    let id = app.approved("refund").await;

    let is_refused = async || app.agent.get(&id).await.execution.unwrap().http_status == 429;
    eventually("the write is tried", is_refused).await;
    assert_eq!(health(&app, "default").await.state(), BackendState::Down);
}

#[tokio::test]
async fn one_failing_action_does_not_keep_the_others_waiting() {
    let app = App::start().await;
    knock_down(&app, Reply::status(500)).await;
    let gate = Gate::default();
    app.backend
        .script("/knock", &[Reply::status(500).after(&gate)]);
    for _ in 0..4 {
        app.approved("knock").await;
    }
    eventually("one write is tried", async || app.backend.calls().len() > 5).await;
    let good = app.approved("refund").await;

    gate.open();

    assert_eq!(app.agent.outcome(&good).await.status(), Executed);
    assert_eq!(app.backend.calls()[6].target, "/refund");
}

#[tokio::test]
async fn only_failures_in_a_row_count() {
    let app = App::start().await;
    let (bad, good) = (Reply::dropped(), Reply::ok());
    let replies = [&[bad.clone(), bad.clone(), bad.clone(), bad, good][..]; 2].concat();
    app.backend.script("/refund", &replies);

    for _ in 0..9 {
        app.secret.submit("refund", "{}").await;
    }

    let health = health(&app, "default").await;
    assert_eq!(
        (health.state(), health.consecutive_failures),
        (BackendState::Up, 4)
    );
}

#[tokio::test]
async fn retry_after_holds_the_whole_backend_though_other_calls_succeed() {
    let app = App::start().await;
    let gate = app.backend.stall("/slow");
    let under_way = app.approved("slow").await;
    app.backend.called_for(&under_way).await;
    let busy = Reply::status(429).header("retry-after", "5");
    app.backend.script("/told", &[busy, Reply::ok()]);
    let told = app.approved("told").await;
    assert!(
        becomes(&app, BackendState::Held)
            .await
            .next_attempt_at
            .is_some()
    );
    gate.open();
    app.agent.outcome(&under_way).await;

    let later = app.approved("refund").await;

    let waited = app.backend.called_for(&later).await.at - app.backend.calls_for(&told)[0].at;
    assert!(waited >= Duration::from_secs(5), "{waited:?}");
    assert_eq!(executed(&app, &[told, later]).await, 2);
}

#[tokio::test]
async fn retry_after_on_a_success_holds_nothing() {
    let app = App::start().await;
    app.backend.script(
        "/refund",
        &[Reply::status(202).header("retry-after", "600")],
    );

    app.secret.submit("refund", "{}").await;

    assert_eq!(health(&app, "default").await.state(), BackendState::Up);
}

#[tokio::test]
async fn saving_a_backend_ends_its_pause_and_an_unsent_write_says_why_it_waited() {
    let app = App::start().await;
    knock_down(&app, Reply::status(401)).await;
    app.db
        .execute("UPDATE backend_health SET probe_at = now() + '1 hour'")
        .await;
    let (too_late, waiting) = (app.approved("refund").await, app.approved("refund").await);

    app.db.backdate(&too_late, "give_up_at", "1 s").await;
    let failure = app.secret.outcome(&too_late).await.failure.unwrap();
    app.secret
        .ok(put_backend(app.backend.named("default")))
        .await;

    assert!(
        !failure.may_have_run && failure.detail.contains("down"),
        "{failure:?}"
    );
    assert_eq!(app.agent.outcome(&waiting).await.status(), Executed);
}
