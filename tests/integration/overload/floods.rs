use futures_util::{StreamExt, stream::FuturesUnordered};
use sqlx::{AssertSqlSafe, Postgres, Transaction};
use tonic::Status;
use tonic_types::StatusExt;

use crate::support::{ErrorReason::*, *};

#[track_caller]
fn assert_shed(error: Option<Status>, reason: ErrorReason, naming: &str) {
    let status = assert_refusal(error, reason, naming);
    assert!(status.message().contains(naming), "{status}");
    assert!(status.get_details_retry_info().is_some(), "{status}");
}

/// Makes every query of the table hang, as a slow one would, until this is dropped.
async fn jam(db: &Database, table: &str) -> Transaction<'static, Postgres> {
    let mut transaction = db.pool.begin().await.unwrap();
    let lock = sqlx::raw_sql(AssertSqlSafe(format!("LOCK TABLE {table}")));
    lock.execute(&mut *transaction).await.unwrap();
    transaction
}

async fn jammed_connections(db: &Database) -> usize {
    let waiting =
        "pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
    db.count(waiting).await
}

#[tokio::test]
async fn a_burst_of_a_thousand_calls_is_not_shed() {
    let app = App::start().await;
    let ids = join_all((0..1000).map(|_| app.agent.hold("refund"))).await;
    join_all(ids.iter().map(|id| app.agent.get(id))).await;
    assert_eq!(app.db.count("approvals").await, 1000);
}

#[tokio::test]
async fn agents_past_their_share_are_shed_while_operators_and_other_tenants_go_on() {
    let app = App::start_with(&[("HOLDGATE_CALL_MEMORY_MIB", "16")]).await;
    let (owner, held) = (app.owner().await, app.agent.hold("refund").await);
    let neighbour = app.another_tenant("neighbour").await;
    let neighbour = app.server.client(&neighbour.secret_key);
    neighbour
        .ok(put_backend(app.backend.named("default")))
        .await;
    let neighbour = neighbour.create_key(new_key(KeyType::Agent, &[])).await;
    let large = json!({"note": "x".repeat(900 << 10)}).to_string();
    let gate = app.backend.stall("/redeem_voucher");

    let flood = (0..30).map(|_| tokio::spawn(app.agent.call(submit("redeem_voucher", &large))));
    let mut flood: FuturesUnordered<_> = flood.collect();
    // Half of 16 MiB has room for nine.
    for _ in 0..21 {
        let answer = flood.next().await.unwrap().unwrap();
        assert_shed(answer.err(), Unavailable, "HOLDGATE_CALL_MEMORY_MIB");
    }
    owner.approve(&held).await;
    neighbour.submit("refund", &large).await;

    gate.open();
    let taken = flood.filter(|answer| std::future::ready(matches!(answer, Ok(Ok(_)))));
    let taken = taken.count().await;
    let stored = app.db.count("approvals WHERE action = 'redeem_voucher'");
    assert!(taken > 0);
    assert_eq!(stored.await, taken);
    app.agent.submit("refund", &large).await;
}

#[tokio::test]
async fn slow_queries_of_one_party_leave_the_pool_to_the_others() {
    let app = App::start().await;
    let id = app.agent.hold("refund").await;
    let lock = jam(&app.db, "operators").await;

    let flood = (0..2200).map(|_| tokio::spawn(app.secret.call(ListOperatorsRequest::default())));
    let mut flood: FuturesUnordered<_> = flood.collect();
    let first = flood.next().await.unwrap().unwrap();
    assert_shed(first.err(), Unavailable, "waiting for the database");
    assert_eq!(app.agent.cancel(&id).await.approval_id, id);
    drop(lock);
}

#[tokio::test]
async fn a_flood_of_bad_tokens_takes_two_connections_and_each_gets_its_answer() {
    // The erasure task would wait for the table too.
    let app = App::start_without("erasure").await;
    let lock = jam(&app.db, "sessions").await;
    let bad = |number| {
        let caller = app.agent.with_token(&format!("vf_st_{number}"));
        tokio::spawn(caller.refused(submit("refund", "{}"), Unauthenticated))
    };

    let jammed: Vec<_> = (0..50).map(bad).collect();
    let both_wait = async || jammed_connections(&app.db).await >= 2;
    eventually("the look-ups wait", both_wait).await;
    assert_eq!(app.server.http_status("/readyz").await, 200);
    assert_eq!(jammed_connections(&app.db).await, 2);
    drop(lock);

    let flood: Vec<_> = (50..3000).map(bad).chain(jammed).collect();
    app.another_agent().await.hold("refund").await;
    for refusal in flood {
        refusal.await.unwrap();
    }
}

#[tokio::test]
async fn a_flood_of_sign_ins_is_shed_and_takes_two_connections() {
    let app = App::start_without("erasure").await;
    let _lock = jam(&app.db, "throttles").await;

    let guess = |_| tokio::spawn(app.server.anonymous().call(login(OWNER_EMAIL, "guess")));
    let mut flood: FuturesUnordered<_> = (0..200).map(guess).collect();
    let first = flood.next().await.unwrap().unwrap();
    assert_shed(first.err(), Unavailable, "passwords");
    app.agent.hold("refund").await;
    assert!(jammed_connections(&app.db).await <= 2);
}

#[tokio::test]
async fn streams_and_waits_are_limited_for_each_key_and_each_tenant() {
    let app = App::start_with(&[("HOLDGATE_MAX_STREAMS_PER_KEY", "2")]).await;
    let setting = "HOLDGATE_MAX_STREAMS_PER_KEY";
    let (second, third) = (app.another_agent().await, app.another_agent().await);
    let mut streams = Vec::new();
    for agent in [&app.agent, &app.agent, &second, &second] {
        streams.push(agent.watch(watch_from_now()).await);
    }

    let id = app.agent.hold("refund").await;
    let waited = app.agent.call(wait(&id, 50.0)).await;
    assert_shed(waited.err(), RateLimited, setting);
    for (agent, whose) in [(&app.agent, "This credential"), (&third, "This tenant")] {
        let refusal = agent.try_watch(watch_from_now()).await.err();
        assert_shed(refusal, RateLimited, whose);
    }
    app.owner().await.watch(watch_from_now()).await;

    streams.remove(0);
    let fits = async || app.agent.try_watch(watch_from_now()).await.is_ok();
    eventually("the ended stream's seat is free", fits).await;
}
