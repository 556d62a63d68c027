//! A real standby that takes over, and a database that takes no writes.

use crate::support::{ApprovalStatus::*, *};

/// A primary with a synchronous standby, and an app that reaches the primary through the relay.
async fn replicated() -> (Postgres, Postgres, Relay, App) {
    let mut primary = Postgres::create().await;
    primary.stop(Outage::Shutdown).await;
    let mut standby = primary.copy().await;
    primary.start(&[("synchronous_standby_names", "*")]).await;
    standby.start_as_standby_of(&primary).await;
    let db = Database::at(primary.url());
    let synchronous = async || {
        db.count("pg_stat_replication WHERE sync_state = 'sync'")
            .await
            == 1
    };
    eventually("the standby is synchronous", synchronous).await;
    let relay = Relay::to(&db).await;
    let settings = Settings::new(&db).with("DATABASE_URL", relay.url.as_str());
    (primary, standby, relay, App::start_on(db, settings).await)
}

async fn promote(standby: &Postgres) -> Database {
    let db = Database::at(standby.url());
    assert_eq!(db.texts("SELECT pg_promote()::text").await, ["true"]);
    db
}

#[tokio::test]
async fn a_promoted_synchronous_standby_loses_and_doubles_nothing() {
    const WRITERS: usize = 6;
    const ROUNDS: usize = 12;
    let (mut primary, standby, relay, app) = replicated().await;
    let mut watch = app.secret.watch(watch_from_start()).await;
    let gate = app.backend.stall("/slow");
    let in_flight = app.approved("slow").await;
    app.backend.called_for(&in_flight).await;
    let write = async |writer: usize| {
        let mut ids = Vec::new();
        for round in 0..ROUNDS {
            let request = submit("refund", "{}");
            let request = request.with(|it| it.idempotency_key = format!("{writer}.{round}"));
            let id = app
                .agent
                .insist(request)
                .await
                .approval
                .unwrap()
                .approval_id;
            app.secret.insist(approve(&id)).await;
            ids.push(id);
        }
        ids
    };
    let fail_over = async {
        let seen = watch.take(WRITERS * ROUNDS / 2).await;
        primary.stop(Outage::Crash).await;
        gate.open();
        let promoted = promote(&standby).await;
        relay.point_to(&promoted.url);
        (seen, promoted)
    };

    let (ids, (mut seen, db)) = tokio::join!(join_all((0..WRITERS).map(write)), fail_over);

    let ids = [ids.concat(), vec![in_flight]].concat();
    for id in &ids {
        let entry = app.agent.insist(wait(id, 50.0)).await.approval.unwrap();
        assert_eq!(entry.status(), Executed);
        assert_eq!(app.backend.calls_for(id).len(), 1);
    }
    assert_eq!(db.count("approvals").await, ids.len());
    let mut watch = app.secret.watch(watch_after(&watch.cursor)).await;
    seen.extend(watch.take(3 * ids.len() - seen.len()).await);
    let stored = db
        .texts("SELECT id::text FROM events ORDER BY sequence")
        .await;
    assert_eq!(Vec::from_iter(seen.into_iter().map(|it| it.id)), stored);
}

#[tokio::test]
async fn connections_leave_a_demoted_primary_once_its_name_has_moved_on() {
    let (mut old, new, relay, app) = replicated().await;
    let held = app.agent.hold("refund").await;
    old.stop(Outage::Shutdown).await;
    let db = promote(&new).await;
    old.start_as_standby_of(&new).await;
    relay.point_to(&old.url());

    assert_eq!(
        app.secret
            .insist(get(&held))
            .await
            .approval
            .unwrap()
            .status(),
        PendingApproval
    );
    app.secret
        .refused(approve(&held), ErrorReason::Unavailable)
        .await;

    // The connections to the old primary stay open, and it goes on answering.
    relay.point_to(&db.url);

    app.secret.insist(approve(&held)).await;
    let entry = app.agent.insist(wait(&held, 50.0)).await.approval.unwrap();
    assert_eq!(entry.status(), Executed);
    assert_eq!(app.backend.calls().len(), 1);
}

#[tokio::test]
async fn of_several_hosts_the_primary_is_used_and_followed() {
    let (mut primary, standby, silent, mut app) = replicated().await;
    silent.partition();
    let hosts = [&silent.url, &standby.url(), &primary.url()];
    let ports = hosts.map(|url| url.port().unwrap().to_string()).join(",");
    let url = format!(
        "{}?host=127.0.0.1,127.0.0.1,127.0.0.1&port={ports}&connect_timeout=2",
        app.db.url
    );
    app.server.settings = app.server.settings.with("DATABASE_URL", &url);
    app.server.restart().await;
    let held = app.agent.hold("refund").await;

    primary.stop(Outage::Crash).await;
    let db = promote(&standby).await;

    app.secret.insist(approve(&held)).await;
    let entry = app.agent.insist(wait(&held, 50.0)).await.approval.unwrap();
    assert_eq!(entry.status(), Executed);
    let listens = async || {
        db.count("pg_stat_activity WHERE query LIKE 'LISTEN%'")
            .await
            == 1
    };
    eventually("it listens on the new primary", listens).await;
}

#[tokio::test]
async fn a_read_only_database_serves_reads_runs_nothing_and_forgets_no_outcome() {
    let app = App::start().await;
    let gate = app.backend.stall("/slow");
    let (held, in_flight) = (app.agent.hold("refund").await, app.approved("slow").await);
    app.backend.called_for(&in_flight).await;
    let set_read_only = async |value: &str| {
        let name = &app.db.url.path()[1..];
        let alter = format!("ALTER DATABASE {name} SET default_transaction_read_only = {value}");
        let alter = format!("BEGIN READ WRITE; {alter}; COMMIT");
        app.db.try_execute(&alter).await.unwrap();
    };

    set_read_only("on").await;
    let end_sessions = "SELECT pg_terminate_backend(pid, 30000) FROM pg_stat_activity \
                        WHERE datname = current_database() AND application_name = 'holdgate'";
    app.db.execute(end_sessions).await;
    gate.open();

    let unavailable = ErrorReason::Unavailable;
    app.agent
        .refused(submit("redeem_voucher", "{}"), unavailable)
        .await;
    app.secret.refused(approve(&held), unavailable).await;
    assert_eq!(
        app.agent
            .insist(get(&in_flight))
            .await
            .approval
            .unwrap()
            .status(),
        Approved
    );
    let another_replica = app.server.settings.refusal(&["serve"]).await;
    assert!(another_replica.contains("read-only"), "{another_replica}");
    let unready = async || app.server.http_status("/readyz").await == 503;
    eventually("it is not ready", unready).await;
    assert_eq!(app.backend.calls().len(), 1);

    // The sessions that are open stay read-only.
    set_read_only("off").await;

    app.secret.insist(approve(&held)).await;
    for id in [&held, &in_flight] {
        assert_eq!(app.agent.outcome(id).await.status(), Executed);
        assert_eq!(app.backend.calls_for(id).len(), 1);
    }
    assert_eq!(app.db.count("approvals").await, 2);
}

#[tokio::test]
async fn a_stream_that_is_ahead_of_its_database_ends_out_of_range() {
    let mut postgres = Postgres::create().await;
    let db = Database::at(postgres.url());
    let relay = Relay::to(&db).await;
    let settings = Settings::new(&db).with("DATABASE_URL", relay.url.as_str());
    let app = App::start_on(db, settings).await;
    let hold = async |key: &str| {
        let request = submit("refund", "{}").with(|it| it.idempotency_key = key.into());
        app.agent
            .insist(request)
            .await
            .approval
            .unwrap()
            .approval_id
    };
    let kept = hold("kept").await;
    postgres.stop(Outage::Shutdown).await;
    let mut behind = postgres.copy().await;
    postgres.start(&[]).await;
    relay.point_to(&postgres.url());
    hold("lost").await;
    let mut watch = app.secret.watch(watch_from_start()).await;
    watch.take(2).await;

    behind.start(&[]).await;
    relay.point_to(&behind.url());
    postgres.stop(Outage::Crash).await;
    // This takes the sequence number that the stream has seen already.
    let new = hold("new").await;

    let out_of_range = ErrorReason::CursorOutOfRange;
    let ending = reason_of(&watch.try_next().await.unwrap_err()).unwrap();
    assert!([out_of_range, ErrorReason::Unavailable].contains(&ending));
    let resumed = app.secret.try_watch(watch_after(&watch.cursor)).await;
    assert_refusal(resumed.err(), out_of_range, "the old cursor");
    let afresh = app.secret.watch(watch_from_start()).await.take(2).await;
    assert_eq!(
        [&afresh[0].approval_id, &afresh[1].approval_id],
        [&kept, &new]
    );
}
