//! The process: starting, draining and being killed.

use std::process::Output;

use prost::Message;

use crate::support::{ApprovalStatus::*, *};

#[track_caller]
fn assert_fails_naming(output: &Output, cause: &str) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success(), "{output:?}");
    assert!(
        message.contains(cause) && !message.contains("panicked"),
        "{message}"
    );
}

#[tokio::test]
async fn serve_refuses_a_missing_malformed_or_wrong_master_key() {
    const KEY: &str = "HOLDGATE_MASTER_KEY";
    let mut app = App::start().await;
    let id = app.agent.hold("refund").await;
    app.server.kill().await;
    let settings = &app.server.settings;

    for settings in [
        settings.without(KEY),
        settings.with(KEY, "not base64!"),
        settings.with(KEY, "c2hvcnQ="),
        settings.with(KEY, &format!("{}=", "A".repeat(43))),
    ] {
        assert_fails_naming(&settings.run(&["serve"]).await, KEY);
    }

    app.server.restart().await;
    app.secret.approve(&id).await;
    assert_eq!(app.agent.outcome(&id).await.status(), Executed);
}

#[tokio::test]
async fn a_migration_waits_for_its_turn_but_not_on_a_silent_connection() {
    let db = Database::create().await;
    let relay = Relay::to(&db).await;
    let settings = Settings::new(&db).with("DATABASE_URL", relay.url.as_str());
    let mut other_replica = db.pool.begin().await.unwrap();
    let lock = sqlx::raw_sql("SELECT pg_advisory_xact_lock(x'686f6c6467617465'::bigint)");
    lock.execute(&mut *other_replica).await.unwrap();

    let (output, ()) = tokio::join!(settings.run(&["migrate"]), async {
        let waiting = "pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory' \
                       AND query_start < now() - interval '5 s'";
        eventually("a long wait", async || db.count(waiting).await > 0).await;
        relay.silence_open_connections();
        db.execute(&format!("SELECT pg_terminate_backend(pid) FROM {waiting}"))
            .await;
    });

    assert_fails_naming(&output, "lost during the migration");
}

#[tokio::test]
async fn replicas_and_commands_migrate_one_empty_database_side_by_side() {
    let db = Database::create().await;
    let settings = Settings::new(&db);
    let keyless = settings.without("HOLDGATE_MASTER_KEY");
    let create = ["tenant", "create", "acme", "--owner-email", OWNER_EMAIL];

    let (servers, migrated, created) = tokio::join!(
        join_all((0..3).map(|_| Server::start(settings.clone()))),
        keyless.run(&["migrate"]),
        keyless.run(&create)
    );

    assert!(migrated.status.success(), "{migrated:?}");
    let tenant: serde_json::Value = serde_json::from_slice(&created.stdout).unwrap();
    for server in &servers {
        server
            .client(tenant["secretKey"].as_str().unwrap())
            .policy()
            .await;
    }
    assert_fails_naming(&keyless.run(&create).await, "acme");
    assert_eq!(db.count("tenants").await, 1);
}

#[tokio::test]
async fn sigterm_ends_streams_and_waits_but_finishes_the_call_in_flight() {
    let mut app = App::start().await;
    let gate = app.backend.stall("/redeem_voucher");
    app.secret.ok(put_backend(worker_backend("jobs"))).await;
    let worker = app.key(KeyType::Worker, &["jobs"]).await;
    let pending = app.agent.hold("refund").await;
    let waiting = tokio::spawn(app.agent.ok(wait(&pending, 3600.0)));
    let claiming = tokio::spawn(worker.call(claim_from("jobs", 60.0)));
    let mut watch = app.secret.watch(watch_from_now()).await;
    let submitting = tokio::spawn(app.agent.ok(submit("redeem_voucher", "{}")));
    eventually("the write starts", async || !app.backend.calls().is_empty()).await;

    app.server.terminate();

    assert_refusal(
        Some(watch.error().await),
        ErrorReason::Unavailable,
        "the stream",
    );
    assert_eq!(
        waiting.await.unwrap().approval.unwrap().status(),
        PendingApproval
    );
    assert_eq!(claiming.await.unwrap().unwrap().tasks, []);
    gate.open();
    let id = submitting.await.unwrap().approval.unwrap().approval_id;
    assert!(app.server.exited().await.success());
    assert!(app.db.entry_has(&id, "status = 'executed'").await);

    app.server.restart().await;
    let resumed = app
        .secret
        .watch(watch_after(&watch.cursor))
        .await
        .next()
        .await;
    assert_eq!((resumed.status(), resumed.approval_id), (Executed, id));
    assert_eq!(app.backend.calls().len(), 1);
}

#[tokio::test]
async fn every_acknowledged_write_survives_kill_9() {
    let mut app = App::start().await;
    let write_until_it_dies = |agent: Client| async move {
        let mut acknowledged = Vec::new();
        while let Ok(answer) = agent.call(submit("refund", "{}")).await {
            acknowledged.push(answer.approval.unwrap().approval_id);
        }
        acknowledged
    };
    let writers = tokio::spawn(join_all(
        vec![app.agent.clone(); 16]
            .into_iter()
            .map(write_until_it_dies),
    ));
    eventually("writes flow", async || {
        app.db.count("approvals").await > 100
    })
    .await;

    app.server.kill().await;
    let acknowledged = writers.await.unwrap().concat();
    app.server.restart().await;

    let last = app.agent.hold("refund").await;
    let stored = app.db.count("approvals").await;
    let events = app
        .secret
        .watch(watch_from_start())
        .await
        .take(stored)
        .await;
    assert!(
        events
            .iter()
            .map(|event| event.sequence)
            .eq(1..=stored as i64)
    );
    for id in acknowledged.iter().chain([&last]) {
        assert!(
            events.iter().any(|event| event.approval_id == *id),
            "{id} was lost"
        );
    }
}

#[tokio::test]
async fn both_versions_of_reflection_are_open_to_all() {
    use tonic_reflection::pb::v1::{
        ServerReflectionRequest, server_reflection_request::MessageRequest,
    };
    let app = App::start().await;
    let request = ServerReflectionRequest::default()
        .with(|it| it.message_request = Some(MessageRequest::ListServices(String::new())));

    for version in ["v1", "v1alpha"] {
        let path = format!("/grpc.reflection.{version}.ServerReflection/ServerReflectionInfo");
        let answer = app
            .server
            .anonymous()
            .send(path, request.encode_to_vec())
            .await
            .unwrap();
        assert!(String::from_utf8_lossy(&answer).contains("holdgate.v1.ApprovalService"));
    }
}
