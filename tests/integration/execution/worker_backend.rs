//! Writes that a worker pulls and carries out.

use std::collections::HashSet;

use tokio::task::JoinSet;

use crate::support::{ApprovalStatus::*, ErrorReason::*, *};

/// An app with the worker backends `jobs` and `safe` (idempotent), and a key for both.
async fn start() -> (App, Client) {
    let app = App::start().await;
    app.add_route(worker_backend("jobs")).await;
    app.add_route(idempotent(worker_backend("safe"))).await;
    let worker = app.key(KeyType::Worker, &["jobs", "safe"]).await;
    (app, worker)
}

async fn next_task(worker: &Client, backend: &str) -> Task {
    let mut tasks = worker.ok(claim_from(backend, 50.0)).await.tasks;
    assert_eq!(tasks.len(), 1);
    tasks.remove(0)
}

#[tokio::test]
async fn a_waiting_worker_gets_a_write_once_it_is_approved() {
    let (app, worker) = start().await;
    let replica = app.replica().await;
    let request = submit("jobs", "{ \"n\": 1.10 }\n")
        .with(|it| it.labels = [("ticket".into(), "T-1".into())].into());
    let id = app.agent.submit_with(request.clone()).await.approval_id;
    let waiting = tokio::spawn(replica.serving(&worker).ok(claim_from("jobs", 50.0)));
    assert_eq!(worker.ok(claim_from("jobs", 0.2)).await.tasks, []);

    app.secret.approve(&id).await;

    let task = waiting.await.unwrap().tasks.remove(0);
    assert_eq!(
        (&task.approval_id, &*task.action, task.attempt),
        (&id, "jobs", 1)
    );
    assert_eq!((&task.body, &task.labels), (&request.body, &request.labels));
    app.agent.refused(cancel(&id), AlreadyStarted).await;
    assert_eq!(worker.ok(heartbeat(&task)).await.lease, task.lease);

    let result = r#"{"id": 12345678901234567890123}"#;
    let report = complete(&task, Outcome::Executed).with(|it| it.result = result.into());
    for _ in 0..2 {
        assert_eq!(worker.ok(report.clone()).await.status(), Executed);
    }
    worker.refused(heartbeat(&task), LeaseLost).await;
    assert_eq!(app.agent.get(&id).await.execution_result, result);
    assert_eq!(
        types_of(&app.agent.history(&id).await),
        ["pending_approval", "approved", "executed"]
    );
    assert!(app.backend.calls().is_empty());
}

#[tokio::test]
async fn a_submit_that_runs_at_once_waits_for_the_worker() {
    let (app, worker) = start().await;
    let work = async {
        let task = next_task(&worker, "jobs").await;
        worker.ok(complete(&task, Outcome::Executed)).await
    };

    let (entry, _) = tokio::join!(app.secret.submit("jobs", "{}"), work);

    assert_eq!(
        (entry.status(), &*entry.execution_result),
        (Executed, "null")
    );
}

#[tokio::test]
async fn each_report_ends_as_the_table_says() {
    let (app, worker) = start().await;
    for (backend, outcome, failure) in [
        (
            "jobs",
            Outcome::Refused,
            Some(FailureReason::BackendRefused),
        ),
        (
            "safe",
            Outcome::Refused,
            Some(FailureReason::BackendRefused),
        ),
        (
            "jobs",
            Outcome::Unknown,
            Some(FailureReason::OutcomeUnknown),
        ),
        ("safe", Outcome::Unknown, None),
        ("jobs", Outcome::Retry, None),
        ("safe", Outcome::Retry, None),
    ] {
        let id = app.approved(backend).await;
        let first = next_task(&worker, backend).await;
        let report = complete(&first, outcome).with(|it| it.detail = "é".repeat(3000));
        let status = worker.ok(report.clone()).await.status();
        assert_eq!(worker.ok(report).await.status(), status);

        if let Some(reason) = failure {
            let failure = app.agent.get(&id).await.failure.unwrap();
            assert_eq!((status, failure.reason()), (Failed, reason));
            assert!(failure.detail.contains("éé") && failure.detail.len() <= 4096);
            assert_eq!(app.secret.get(&id).await.failure.unwrap().detail, "");
        } else {
            let second = next_task(&worker, backend).await;
            assert_eq!(
                (status, &second.approval_id, second.attempt),
                (Approved, &id, 2)
            );
            assert_eq!(
                worker
                    .ok(complete(&second, Outcome::Executed))
                    .await
                    .status(),
                Executed
            );
        }
    }
}

#[tokio::test]
async fn a_retry_is_not_offered_before_its_time() {
    let (app, worker) = start().await;
    let id = app.approved("jobs").await;
    let task = next_task(&worker, "jobs").await;

    worker
        .ok(complete(&task, Outcome::Retry).with(|it| it.retry_after = seconds(600.0)))
        .await;

    assert_eq!(worker.ok(claim_from("jobs", 0.0)).await.tasks, []);
    assert!(app.db.entry_has(&id, "run_at > now() + '9 minutes'").await);
}

#[tokio::test]
async fn a_lapsed_lease_is_fenced_off() {
    let (app, worker) = start().await;
    let (plain, safe) = (app.approved("jobs").await, app.approved("safe").await);
    let stale = [
        next_task(&worker, "jobs").await,
        next_task(&worker, "safe").await,
    ];

    for id in [&plain, &safe] {
        app.db.backdate(id, "lease_until", "1 ms").await;
    }

    let fresh = next_task(&worker, "safe").await;
    assert!(fresh.fencing_token > stale[1].fencing_token);
    let failure = app.agent.outcome(&plain).await.failure.unwrap();
    assert_eq!(failure.reason(), FailureReason::OutcomeUnknown);
    for task in &stale {
        worker.refused(heartbeat(task), LeaseLost).await;
        worker
            .refused(complete(task, Outcome::Executed), LeaseLost)
            .await;
    }
    assert_eq!(worker.ok(claim_from("jobs", 0.0)).await.tasks, []);
    assert_eq!(
        worker
            .ok(complete(&fresh, Outcome::Executed))
            .await
            .status(),
        Executed
    );
}

#[tokio::test]
async fn racing_workers_never_share_a_write() {
    let (app, worker) = start().await;
    let replica = app.replica().await;
    let workers = [replica.serving(&worker), worker];
    let ids: HashSet<_> = join_all((0..40).map(|_| app.approved("jobs")))
        .await
        .into_iter()
        .collect();

    let mut claimed = Vec::new();
    eventually("all are claimed", async || {
        let claim =
            |n: usize| workers[n % 2].ok(claim_from("jobs", 0.0).with(|it| it.max_tasks = 3));
        for answer in join_all((0..16).map(claim)).await {
            assert!(answer.tasks.len() <= 3);
            claimed.extend(answer.tasks.into_iter().map(|task| task.approval_id));
        }
        claimed.len() >= ids.len()
    })
    .await;

    assert_eq!(claimed.len(), ids.len());
    assert_eq!(HashSet::from_iter(claimed), ids);
}

#[tokio::test]
async fn a_claim_whose_answer_was_lost_can_be_repeated() {
    let (app, worker) = start().await;
    join_all((0..3).map(|_| app.approved("jobs"))).await;
    let claim = claim_from("jobs", 30.0);

    let first = worker.ok(claim.clone()).await.tasks;

    assert_eq!(first.len(), 1);
    assert_eq!(worker.ok(claim).await.tasks, first);
    let mut ids = HashSet::from([first[0].approval_id.clone()]);
    for _ in 0..2 {
        let unnamed = claim_from("jobs", 30.0).with(|it| it.claim_id.clear());
        assert!(ids.insert(worker.ok(unnamed).await.tasks.remove(0).approval_id));
    }
}

#[tokio::test]
async fn a_worker_key_reaches_only_its_own_worker_backends_and_chosen_actions() {
    let (app, _) = start().await;
    app.add_route(caller_backend("local")).await;
    app.secret.ok(put_action(action_on("resize", "jobs"))).await;
    let (first, resize) = (app.approved("jobs").await, app.approved("resize").await);
    let bound = app.key(KeyType::Worker, &["jobs"]).await;
    let unbound = app.key(KeyType::Worker, &[]).await;
    let broad = app.key(KeyType::Worker, &["*"]).await;

    bound.refused(claim_from("safe", 0.0), OutOfScope).await;
    unbound.refused(claim_from("jobs", 0.0), OutOfScope).await;
    broad.refused(claim_from("", 0.0), InvalidArgument).await;
    for backend in ["default", "local"] {
        broad
            .refused(claim_from(backend, 0.0), WrongBackendType)
            .await;
    }
    app.agent
        .refused(claim_entry(&first, 0.0), PermissionDenied)
        .await;

    let choosy = claim_from("", 30.0).with(|it| it.actions = strings(&["resize"]));
    assert_eq!(bound.ok(choosy).await.tasks[0].approval_id, resize);
    let task = next_task(&bound, "").await;
    app.agent
        .call(complete(&task, Outcome::Executed))
        .await
        .unwrap_err();
    assert_eq!(app.agent.get(&first).await.status(), Approved);
}

#[tokio::test]
async fn large_bodies_and_results_stay_within_bounds() {
    let (app, worker) = start().await;
    let body = json!({"a": "x".repeat(1_000_000)}).to_string();
    for _ in 0..5 {
        app.secret
            .approve(&app.agent.submit("jobs", &body).await.approval_id)
            .await;
    }
    let greedy = || claim_from("jobs", 30.0).with(|it| it.max_tasks = 100);

    let mut tasks = Vec::new();
    while tasks.len() < 5 {
        let more = worker.ok(greedy()).await.tasks;
        assert!(!more.is_empty());
        tasks.extend(more);
    }

    assert!(
        tasks
            .iter()
            .all(|task| task.body == body && task.attempt == 1)
    );
    let result = json!("x".repeat(1 << 20)).to_string();
    worker
        .ok(complete(&tasks[0], Outcome::Executed).with(|it| it.result = result))
        .await;
    let entry = app.agent.get(&tasks[0].approval_id).await;
    assert_eq!(
        (entry.status(), &*entry.execution_result),
        (Executed, "null")
    );
    assert!(entry.execution.unwrap().result_incomplete);
    worker
        .refused(complete(&tasks[1], Outcome::Unspecified), InvalidArgument)
        .await;
}

#[tokio::test]
async fn a_write_that_no_worker_takes_within_the_hour_did_not_run() {
    let (app, worker) = start().await;
    let id = app.approved("jobs").await;

    app.db.backdate(&id, "give_up_at", "1 s").await;

    assert_eq!(worker.ok(claim_from("jobs", 0.0)).await.tasks, []);
    let failure = app.agent.outcome(&id).await.failure.unwrap();
    assert_eq!(failure.reason(), FailureReason::BackendUnreachable);
}

#[tokio::test]
async fn a_write_wakes_one_of_many_waiting_workers() {
    const WORKERS: usize = 40;
    let (app, worker) = start().await;
    let counting = "CREATE SEQUENCE claims;
                    CREATE OR REPLACE FUNCTION lock_claim(claim uuid) RETURNS void LANGUAGE sql AS $$
                        SELECT nextval('claims'); SELECT pg_advisory_xact_lock(uuid_hash_extended(claim, 0)) $$";
    app.db.try_execute(counting).await.unwrap();
    let claims = async || app.db.count("claims, generate_series(1, last_value)").await;
    let mut waiting = JoinSet::from_iter((0..WORKERS).map(|_| worker.ok(claim_from("jobs", 50.0))));
    eventually("all are waiting", async || claims().await > WORKERS).await;

    for _ in 0..WORKERS {
        app.approved("jobs").await;
        assert_eq!(waiting.join_next().await.unwrap().unwrap().tasks.len(), 1);
    }

    // Waking all of them would take 820 more, and one takes about two for each write.
    assert!(claims().await < 10 * WORKERS);
}
