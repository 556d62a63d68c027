//! What happens as real time passes, and when the server dies in mid-call.

use crate::support::{ApprovalStatus::*, *};

/// The cases share one test because each must sit out a whole lease.
#[tokio::test]
async fn a_lease_lasts_while_it_is_renewed_and_lapses_when_it_is_not() {
    let app = App::start().await;
    let _rival = app.replica().await;
    let patient = |name| {
        app.backend
            .named(name)
            .with(|it| it.timeout = seconds(600.0))
    };
    app.add_route(patient("plain")).await;
    app.add_route(idempotent(patient("safe"))).await;
    app.add_route(worker_backend("jobs")).await;
    let worker = app.key(KeyType::Worker, &["jobs"]).await;
    let mut idle_watch = app.another_agent().await.watch(watch_from_now()).await;

    let gates = [app.backend.stall("/plain"), app.backend.stall("/safe")];
    let long_calls = [app.approved("plain").await, app.approved("safe").await];
    for id in &long_calls {
        app.backend.called_for(id).await;
    }
    app.approved("jobs").await;
    let tended = worker.ok(claim_from("jobs", 30.0)).await.tasks.remove(0);
    app.approved("jobs").await;
    let abandoned = worker.ok(claim_from("jobs", 30.0)).await.tasks.remove(0);
    assert_eq!(abandoned.lease, seconds(15.0));

    // The youngest lease is the abandoned one, so once it has lapsed every first lease has.
    eventually("the abandoned lease lapses", async || {
        worker.ok(heartbeat(&tended)).await;
        app.agent
            .ok(wait(&abandoned.approval_id, 1.0))
            .await
            .approval
            .unwrap()
            .done
    })
    .await;

    let failure = app.agent.get(&abandoned.approval_id).await.failure.unwrap();
    assert_eq!(failure.reason(), FailureReason::OutcomeUnknown);
    assert_eq!(
        worker
            .ok(complete(&tended, Outcome::Executed))
            .await
            .status(),
        Executed
    );
    gates.iter().for_each(Gate::open);
    for id in &long_calls {
        assert_eq!(app.agent.outcome(id).await.status(), Executed);
        assert_eq!(app.backend.calls_for(id).len(), 1);
    }
    let bookmark = tokio::time::timeout(Duration::from_secs(5), idle_watch.message()).await;
    assert_eq!(
        bookmark.expect("no bookmark came").unwrap().unwrap().event,
        None
    );
}

#[tokio::test]
async fn a_crash_in_mid_call_is_an_unknown_outcome_unless_the_backend_is_idempotent() {
    let mut app = App::start().await;
    app.add_route(idempotent(app.backend.named("safe"))).await;
    for path in ["/plain", "/safe"] {
        app.backend
            .script(path, &[Reply::ok().after(&Gate::default()), Reply::ok()]);
    }
    let pending = app.agent.hold("refund").await;
    let (plain, safe) = (app.approved("plain").await, app.approved("safe").await);
    app.backend.called_for(&plain).await;
    app.backend.called_for(&safe).await;

    app.server.kill().await;
    for id in [&plain, &safe] {
        app.db.backdate(id, "lease_until", "1 ms").await;
    }
    app.server.restart().await;

    assert_eq!(app.agent.outcome(&safe).await.status(), Executed);
    assert_eq!(app.backend.calls_for(&safe).len(), 2);
    let failure = app.agent.outcome(&plain).await.failure.unwrap();
    assert_eq!(failure.reason(), FailureReason::OutcomeUnknown);
    assert_eq!(app.backend.calls_for(&plain).len(), 1);
    assert_eq!(app.agent.get(&pending).await.status(), PendingApproval);
}

#[tokio::test]
async fn a_crash_between_approval_and_the_call_loses_nothing() {
    let mut app = App::start_without("execution").await;
    let id = app.approved("refund").await;

    app.server.settings = app.server.settings.without("HOLDGATE_DISABLE_TASKS");
    app.server.restart().await;

    assert_eq!(app.agent.outcome(&id).await.status(), Executed);
    assert_eq!(app.backend.calls().len(), 1);
}

#[tokio::test]
async fn a_workers_lease_outlives_the_server() {
    let mut app = App::start().await;
    app.add_route(worker_backend("jobs")).await;
    let worker = app.key(KeyType::Worker, &["jobs"]).await;
    app.approved("jobs").await;
    let task = worker.ok(claim_from("jobs", 30.0)).await.tasks.remove(0);

    app.server.restart().await;

    worker.ok(heartbeat(&task)).await;
    assert_eq!(
        worker.ok(complete(&task, Outcome::Executed)).await.status(),
        Executed
    );
}
