//! Postgres going away, coming back and getting stuck.

use prost::Message;
use tonic::Streaming;
use tonic_health::pb::{
    HealthCheckRequest, HealthCheckResponse, health_check_response::ServingStatus,
    health_client::HealthClient,
};

use crate::support::{ApprovalStatus::*, *};

async fn start() -> (App, Relay) {
    let db = Database::create().await;
    let relay = Relay::to(&db).await;
    let settings = Settings::new(&db).with("DATABASE_URL", relay.url.as_str());
    (App::start_on(db, settings).await, relay)
}

async fn grpc_health(server: &Server) -> ServingStatus {
    let answer = server
        .anonymous()
        .send("/grpc.health.v1.Health/Check".into(), Vec::new());
    HealthCheckResponse::decode(answer.await.unwrap())
        .unwrap()
        .status()
}

#[tokio::test]
async fn while_postgres_is_away_the_server_says_so_and_then_carries_on() {
    let (app, relay) = start().await;
    let direct = Server::start(Settings::new(&app.db)).await;
    let id = app.agent.hold("refund").await;
    let mut watch = app.secret.watch(watch_from_now()).await;
    let ready = async || app.server.http_status("/readyz").await == 200;
    let serving = async || grpc_health(&app.server).await == ServingStatus::Serving;
    assert!(ready().await && serving().await);

    relay.cut();

    let (submitted, read, (), ()) = tokio::join!(
        app.agent
            .refused(submit("refund", "{}"), ErrorReason::Unavailable),
        app.secret.refused(get(&id), ErrorReason::Unavailable),
        eventually("it is not ready", async || !ready().await),
        eventually("it is not serving", async || !serving().await)
    );
    assert!(!format!("{submitted}{read}").contains("127.0.0.1"));
    assert_eq!(app.server.http_status("/healthz").await, 200);
    direct.serving(&app.secret).reject(&id).await;

    relay.mend();

    eventually("it is well again", async || {
        ready().await && serving().await
    })
    .await;
    let missed = match watch.try_next().await {
        Ok(event) => event.unwrap(),
        Err(_) => {
            app.secret
                .watch(watch_after(&watch.cursor))
                .await
                .next()
                .await
        }
    };
    assert_eq!((missed.sequence, missed.status()), (2, Rejected));
    assert_eq!(
        app.agent.submit("redeem_voucher", "{}").await.status(),
        Executed
    );
}

#[tokio::test]
async fn an_answer_that_comes_while_postgres_is_away_is_not_lost() {
    let (app, relay) = start().await;
    let gate = app.backend.stall("/refund");
    let id = app.approved("refund").await;
    app.backend.called_for(&id).await;

    relay.cut();
    gate.open();
    app.agent.refused(get(&id), ErrorReason::Unavailable).await;
    relay.mend();

    eventually("the entry ends", async || {
        app.db.entry_has(&id, "finished_at IS NOT NULL").await
    })
    .await;
    assert!(app.db.entry_has(&id, "status = 'executed'").await);
    assert_eq!(app.backend.calls().len(), 1);
}

#[tokio::test]
async fn connections_that_keep_breaking_lose_and_double_nothing() {
    const WRITERS: usize = 6;
    const ROUNDS: usize = 10;
    let (app, relay) = start().await;
    let write = async |writer: usize| {
        let mut ids = Vec::new();
        for round in 0..ROUNDS {
            let request =
                submit("refund", "{}").with(|it| it.idempotency_key = format!("{writer}.{round}"));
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

    relay.lose_an_answer_in(11);
    let ids = join_all((0..WRITERS).map(write)).await.concat();
    relay.mend();

    assert!(relay.lost_answers() > 0);
    for id in &ids {
        let finished = async || app.db.entry_has(id, "finished_at IS NOT NULL").await;
        eventually("the entry ends", finished).await;
        assert!(app.db.entry_has(id, "status = 'executed'").await);
        assert_eq!(app.backend.calls_for(id).len(), 1);
    }
    assert_eq!(app.db.count("approvals").await, WRITERS * ROUNDS);
    assert_eq!(app.db.count("events").await, WRITERS * ROUNDS * 3);
    assert_eq!(app.db.count("api_keys WHERE pending_count <> 0").await, 0);
}

#[tokio::test]
async fn an_entry_is_not_shown_expired_while_its_approval_is_stuck_in_commit() {
    let app = App::start_without("expiry").await;
    let id = app.agent.hold("refund").await;
    app.db.backdate(&id, "expires_at", "1 ms").await;
    let mut approval = app.db.pool.begin().await.unwrap();
    let approve = "UPDATE approvals SET status = 'approved', version = version + 1, \
                   run_at = now(), give_up_at = now() + '1 hour'";
    sqlx::raw_sql(approve)
        .execute(&mut *approval)
        .await
        .unwrap();

    app.agent.refused(get(&id), ErrorReason::Unavailable).await;

    approval.commit().await.unwrap();
    assert_eq!(app.agent.outcome(&id).await.status(), Executed);
}

#[tokio::test]
async fn a_database_that_refuses_writes_still_shows_an_overdue_entry_expired() {
    let app = App::start_without("expiry").await;
    let id = app.agent.hold("refund").await;
    app.db.backdate(&id, "expires_at", "1 ms").await;
    let disk_full = "CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql \
                     AS 'BEGIN RAISE disk_full; END'; \
                     CREATE TRIGGER refuse BEFORE UPDATE ON approvals EXECUTE FUNCTION refuse()";
    app.db.try_execute(disk_full).await.unwrap();

    assert_eq!(app.agent.get(&id).await.status(), Expired);
    assert!(app.db.entry_has(&id, "status = 'pending_approval'").await);
}

#[tokio::test]
async fn a_health_watch_follows_readiness_and_ends_at_shutdown() {
    let (mut app, relay) = start().await;
    let mut health = HealthClient::new(app.server.anonymous().channel());
    let mut watch = async |service: &str| {
        let service = service.to_owned();
        let opened = health.watch(HealthCheckRequest { service }).await;
        opened.unwrap().into_inner()
    };
    let next = async |watch: &mut Streaming<HealthCheckResponse>| {
        let message = in_time("a change of health", watch.message()).await;
        message.unwrap().map(|it| it.status())
    };
    let (mut known, mut unknown) = (watch("holdgate.v1.ApprovalService").await, watch("x").await);
    assert_eq!(next(&mut known).await, Some(ServingStatus::Serving));
    assert_eq!(
        next(&mut unknown).await,
        Some(ServingStatus::ServiceUnknown)
    );

    relay.cut();
    assert_eq!(next(&mut known).await, Some(ServingStatus::NotServing));
    relay.mend();
    assert_eq!(next(&mut known).await, Some(ServingStatus::Serving));
    app.server.terminate();
    assert_eq!(next(&mut known).await, Some(ServingStatus::NotServing));

    assert_eq!(
        (next(&mut known).await, next(&mut unknown).await),
        (None, None)
    );
    assert!(app.server.exited().await.success());
}

#[tokio::test]
async fn a_postgres_with_no_room_for_connections_is_served_by_those_that_are_open() {
    let db = Database::create().await;
    // Limits do not bind a superuser.
    let name = db.url.path()[1..].to_owned();
    let role =
        format!("CREATE ROLE {name} LOGIN PASSWORD 'x'; ALTER DATABASE {name} OWNER TO {name}");
    db.try_execute(&role).await.unwrap();
    let url = format!("{}?user={name}&password=x", db.url);
    let settings = Settings::new(&db).with("DATABASE_URL", &url);
    let app = App::start_on(db, settings).await;
    let limit = async |connections: i32| {
        let alter = format!("ALTER ROLE {name} CONNECTION LIMIT {connections}");
        app.db.try_execute(&alter).await.unwrap();
    };
    let sessions = format!("pg_stat_activity WHERE usename = '{name}'");

    limit(0).await;

    let write = async |_| app.agent.outcome(&app.approved("refund").await).await;
    for entry in join_all((0..20).map(write)).await {
        assert_eq!(entry.status(), Executed);
    }
    assert_eq!(app.server.http_status("/readyz").await, 200);

    let end = format!("SELECT pg_terminate_backend(pid) FROM {sessions}");
    app.db.execute(&end).await;
    eventually("it is not ready, and says why", async || {
        app.server.http_status("/readyz").await == 503
            && app.server.log().contains("too many connections")
    })
    .await;
    limit(-1).await;
    let ready = async || app.server.http_status("/readyz").await == 200;
    eventually("it is ready again", ready).await;
}
