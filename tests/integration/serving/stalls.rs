//! Outages and silences that last, and what must be left when they are over.

use sqlx::{Postgres, Transaction};

use crate::support::{ApprovalStatus::*, *};

#[tokio::test]
async fn a_lease_that_ran_out_during_an_outage_waits_for_its_holder() {
    let app = App::start().await;
    app.add_route(worker_backend("jobs")).await;
    let worker = app.key(KeyType::Worker, &["jobs"]).await;
    let mut tasks = Vec::new();
    for _ in ["alive", "dead"] {
        app.approved("jobs").await;
        tasks.extend(worker.ok(claim_from("jobs", 30.0)).await.tasks);
    }
    let waiting = app.approved("jobs").await;

    // As a minute without Postgres would leave them. The third entry shows that recovery has run.
    let outage = "UPDATE pulse SET beat_at = now() - interval '1 minute';
                  UPDATE approvals SET lease_until = lease_until - interval '1 minute'";
    app.db.execute(outage).await;
    app.db.backdate(&waiting, "give_up_at", "1 s").await;
    app.agent.outcome(&waiting).await;

    let completed = worker.ok(complete(&tasks[0], Outcome::Executed)).await;
    assert_eq!(completed.status(), Executed);
    let failure = app.agent.outcome(&tasks[1].approval_id).await.failure;
    assert_eq!(failure.unwrap().reason(), FailureReason::OutcomeUnknown);
}

/// Only renewals and good outcomes are refused, so recovery itself could write.
#[tokio::test]
async fn no_lease_lapses_while_any_replica_cannot_renew_one() {
    let app = App::start_without("recovery").await;
    let settings = app
        .server
        .settings
        .with("HOLDGATE_DISABLE_TASKS", "execution");
    let _recovering = Server::start(settings).await;
    app.add_route(worker_backend("jobs")).await;
    let worker = app.key(KeyType::Worker, &["jobs"]).await;
    let dead = app.approved("jobs").await;
    worker.ok(claim_from("jobs", 30.0)).await;
    let waiting = app.approved("jobs").await;
    let gate = app.backend.stall("/slow");
    let alive = app.approved("slow").await;
    app.backend.called_for(&alive).await;

    refuse_updates(
        &app,
        "OLD.lease_until IS NOT NULL AND NEW.status <> 'failed'",
    )
    .await;
    gate.open();
    let noticed = async || {
        app.db
            .count("pulse WHERE steady_since > now() - interval '2 s'")
            .await
            == 1
    };
    eventually("the trouble is reported", noticed).await;
    for id in [&alive, &dead] {
        app.db.backdate(id, "lease_until", "1 s").await;
    }
    // This one shows that recovery has run.
    app.db.backdate(&waiting, "give_up_at", "1 ms").await;
    app.agent.outcome(&waiting).await;
    app.db
        .try_execute("DROP FUNCTION refuse CASCADE")
        .await
        .unwrap();

    assert_eq!(app.agent.outcome(&alive).await.status(), Executed);
    let failure = app.agent.outcome(&dead).await.failure;
    assert_eq!(failure.unwrap().reason(), FailureReason::OutcomeUnknown);
}

#[tokio::test]
async fn a_worker_whose_outcome_cannot_be_stored_keeps_its_lease_by_trying() {
    let app = App::start_without("recovery").await;
    app.add_route(worker_backend("jobs")).await;
    let worker = app.key(KeyType::Worker, &["jobs"]).await;
    let id = app.approved("jobs").await;
    let task = worker.ok(claim_from("jobs", 30.0)).await.tasks.remove(0);
    refuse_updates(&app, "NEW.status = 'executed'").await;
    app.db.backdate(&id, "lease_until", "1 ms").await;

    let report = complete(&task, Outcome::Executed);
    worker.refused(report, ErrorReason::Unavailable).await;

    assert!(app.db.entry_has(&id, "lease_until > now()").await);
}

/// As a full disk does, but only to the server and to rows that meet the condition.
async fn refuse_updates(app: &App, condition: &str) {
    let refusal = format!(
        "CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
         CREATE TRIGGER refuse BEFORE UPDATE ON approvals FOR EACH ROW
         WHEN (current_setting('application_name') = 'holdgate' AND {condition}) EXECUTE FUNCTION refuse()"
    );
    app.db.try_execute(&refusal).await.unwrap();
}

#[tokio::test]
async fn connections_that_go_silent_are_replaced() {
    let db = Database::create().await;
    let relay = Relay::to(&db).await;
    let settings = Settings::new(&db).with("DATABASE_URL", relay.url.as_str());
    let app = App::start_on(db, settings.with("HOLDGATE_DATABASE_CONNECTIONS", "1")).await;
    let gate = app.backend.stall("/slow");
    let in_flight = app.approved("slow").await;
    app.backend.called_for(&in_flight).await;
    let listeners = "pg_stat_activity WHERE datname = current_database() AND query LIKE 'LISTEN%'";
    let since = app.db.texts("SELECT now()::text").await.remove(0);

    relay.silence_open_connections();
    gate.open();

    let request = submit("refund", "{}").with(|it| it.idempotency_key = "once".into());
    let id = app
        .agent
        .insist(request)
        .await
        .approval
        .unwrap()
        .approval_id;
    app.secret.insist(approve(&id)).await;
    for id in [&in_flight, &id] {
        let entry = app.agent.insist(wait(id, 50.0)).await.approval.unwrap();
        assert_eq!(entry.status(), Executed);
    }
    let new_listeners = format!("{listeners} AND backend_start > '{since}'");
    eventually("it listens again", async || {
        app.db.count(&new_listeners).await == 1
    })
    .await;
}

#[tokio::test]
async fn a_replica_that_stalls_inside_a_transaction_gives_up_its_locks() {
    let app = App::start().await;
    let other = app.replica().await;
    let mut obstacle = app.db.pool.begin().await.unwrap();
    let lock = sqlx::raw_sql("SELECT FROM tenants FOR UPDATE");
    lock.execute(&mut *obstacle).await.unwrap();
    tokio::spawn(app.secret.call(set_policy(r#"{"ttl": "1h"}"#)));
    let blocked = "pg_stat_activity WHERE datname = current_database() \
                   AND wait_event_type = 'Lock' AND query LIKE 'UPDATE tenants%'";
    eventually("the change waits", async || {
        app.db.count(blocked).await == 1
    })
    .await;

    app.server.freeze();
    obstacle.commit().await.unwrap();

    let secret = other.serving(&app.secret);
    secret.insist(set_policy(r#"{"ttl": "2h"}"#)).await;
    assert!(secret.policy().await.document.contains("2h"));
}

#[tokio::test]
async fn a_claim_whose_answer_is_lost_during_shutdown_is_still_carried_out() {
    lose_the_answer_of_a_claim(async |app| {
        tokio::spawn(app.agent.call(submit("redeem_voucher", "{}")));
    })
    .await;
}

#[tokio::test]
async fn an_approval_whose_answer_is_lost_during_shutdown_is_still_carried_out() {
    lose_the_answer_of_a_claim(async |app| {
        let id = app.agent.hold("refund").await;
        tokio::spawn(app.secret.call(approve(&id)));
    })
    .await;
}

#[tokio::test]
async fn an_approval_whose_caller_hangs_up_before_its_commit_is_still_carried_out() {
    let app = App::start().await;
    let id = app.agent.hold("refund").await;
    let obstacle = pause_claims(&app).await;
    let deciding = tokio::spawn(app.secret.call(approve(&id)));
    a_claim_waits(&app).await;

    deciding.abort();
    // On the same connection, so the server has seen the reset by the time that it answers.
    app.secret.get(&id).await;
    obstacle.commit().await.unwrap();

    assert_eq!(app.agent.outcome(&id).await.status(), Executed);
    assert_eq!(app.backend.calls().len(), 1);
}

/// Until the transaction ends.
async fn pause_claims(app: &App) -> Transaction<'static, Postgres> {
    let pause = "CREATE FUNCTION pause() RETURNS trigger LANGUAGE plpgsql \
                 AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END'; \
                 CREATE TRIGGER pause AFTER UPDATE ON approvals \
                 FOR EACH ROW WHEN (NEW.attempts > OLD.attempts) EXECUTE FUNCTION pause()";
    app.db.try_execute(pause).await.unwrap();
    let mut obstacle = app.db.pool.begin().await.unwrap();
    let lock = sqlx::raw_sql("SELECT pg_advisory_xact_lock(1)");
    lock.execute(&mut *obstacle).await.unwrap();
    obstacle
}

async fn a_claim_waits(app: &App) {
    let blocked = "pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'";
    eventually("the claim waits", async || app.db.count(blocked).await > 0).await;
}

async fn lose_the_answer_of_a_claim(cause_one: impl AsyncFnOnce(&App)) {
    let db = Database::create().await;
    let relay = Relay::to(&db).await;
    let settings = Settings::new(&db).with("DATABASE_URL", relay.url.as_str());
    let mut app = App::start_on(db, settings).await;
    let obstacle = pause_claims(&app).await;
    cause_one(&app).await;
    a_claim_waits(&app).await;

    // The claim's answer is lost, and so are those of the next tries.
    app.server.terminate();
    eventually("it is stopping", async || {
        app.server.log().contains("shutting down")
    })
    .await;
    relay.lose_an_answer_in(1);
    obstacle.commit().await.unwrap();
    eventually("it has tried again", async || relay.lost_answers() > 3).await;
    relay.mend();

    assert!(app.server.exited().await.success());
    assert_eq!(app.db.count("approvals WHERE status = 'executed'").await, 1);
    assert_eq!(app.backend.calls().len(), 1);
}
