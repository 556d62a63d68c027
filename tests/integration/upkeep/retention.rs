//! Deleting old entries, events and deliveries.

use crate::support::*;

/// Starts a replica, whose first pass is at once, after making all history 91 days old.
async fn after_three_months(app: &App) -> Server {
    let chained = "events_owed_to_audit o JOIN event_counters USING (tenant_id) WHERE first_sequence > last_sequence";
    eventually("the audit trail has caught up", async || {
        app.db.count(chained).await == 1
    })
    .await;
    app.db
        .execute(
            "UPDATE events SET created_at = created_at - interval '91 days';
             UPDATE approvals SET finished_at = finished_at - interval '91 days';
             UPDATE deliveries SET give_up_at = give_up_at - interval '91 days' WHERE status = 'delivered'",
        )
        .await;
    app.replica().await
}

async fn events_left(app: &App, count: usize) {
    eventually("old events are deleted", async || {
        app.db.count("events").await == count
    })
    .await;
}

#[tokio::test]
async fn old_history_goes_and_only_a_cursor_with_a_gap_is_refused() {
    let app = App::start_without("retention").await;
    let hook = app.webhook("/hook", &[]).await;
    let mut idle = app.secret.watch(watch_from_now()).await;
    let before_all = idle.cursor.clone();
    let old = app.approved("refund").await;
    idle.take(3).await;
    app.heard(&hook, 3).await;
    eventually("all is delivered", async || {
        app.db.count("deliveries WHERE status = 'delivered'").await == 3
    })
    .await;

    let _replica = after_three_months(&app).await;

    events_left(&app, 0).await;
    assert_eq!(app.db.count("deliveries").await, 0);
    app.secret.refused(get(&old), ErrorReason::NotFound).await;
    let gap = app.secret.try_watch(watch_after(&before_all)).await.err();
    assert_refusal(gap, ErrorReason::CursorOutOfRange, "a pruned cursor");
    let resumed = app.secret.watch(watch_after(&idle.cursor)).await;
    let from_start = app.secret.watch(watch_from_start()).await;
    app.agent.hold("refund").await;
    for mut watch in [idle, resumed, from_start] {
        assert_eq!(watch.next().await.sequence, 4);
    }
}

#[tokio::test]
async fn an_entry_goes_even_if_its_body_is_being_erased() {
    let app = App::start_without("retention").await;
    app.agent.outcome(&app.approved("refund").await).await;
    let pause = "CREATE FUNCTION pause() RETURNS trigger LANGUAGE plpgsql \
                 AS 'BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END'; \
                 CREATE TRIGGER pause AFTER DELETE ON events EXECUTE FUNCTION pause()";
    app.db.try_execute(pause).await.unwrap();
    let mut pausing = app.db.pool.begin().await.unwrap();
    let lock = sqlx::raw_sql("SELECT pg_advisory_xact_lock(1)");
    lock.execute(&mut *pausing).await.unwrap();
    let retention_waits_for = async |event: &str| {
        let waiting = format!(
            "pg_stat_activity WHERE datname = current_database() \
                               AND query LIKE '%prune_history%' AND wait_event = '{event}'"
        );
        eventually(event, async || app.db.count(&waiting).await > 0).await;
    };
    let _replica = after_three_months(&app).await;
    retention_waits_for("advisory").await;

    let mut erasure = app.db.pool.begin().await.unwrap();
    let erase = sqlx::raw_sql("UPDATE approvals SET body = NULL");
    erase.execute(&mut *erasure).await.unwrap();
    pausing.commit().await.unwrap();
    retention_waits_for("transactionid").await;
    erasure.commit().await.unwrap();

    events_left(&app, 0).await;
    assert_eq!(app.db.count("approvals").await, 0);
}

#[tokio::test]
async fn what_is_unfinished_or_unreconciled_stays() {
    let app = App::start_without("retention").await;
    let unknown = app.unknown().await;
    let pending = app.agent.hold("refund").await;
    let later = app.secret.submit("refund", "{}").await.approval_id;

    let _replica = after_three_months(&app).await;

    events_left(&app, 2).await;
    assert!(app.agent.history(&unknown).await.is_empty());
    app.secret.ok(reconcile(&unknown, Finding::Ran)).await;
    app.secret.get(&later).await;
    app.secret.reject(&pending).await;
    assert_eq!(
        types_of(&app.agent.history(&pending).await),
        ["pending_approval", "rejected"]
    );
}

#[tokio::test]
async fn an_event_stays_until_every_webhook_has_had_it() {
    let app = App::start_without("retention").await;
    app.secret.submit("refund", "{}").await;
    let down = MockBackend::not_listening();
    app.secret.ok(new_webhook(&down.url(), &[])).await;
    let owed = app.secret.submit("refund", "{}").await.approval_id;

    let _replica = after_three_months(&app).await;

    events_left(&app, 1).await;
    assert_eq!(types_of(&app.secret.history(&owed).await), ["executed"]);
}

#[tokio::test]
async fn a_period_needs_its_unit() {
    let settings = Settings::new(&Database::create().await);
    for period in ["90", ""] {
        let settings = settings.with("HOLDGATE_RETENTION", period);
        assert!(settings.refusal(&["serve"]).await.contains("with its unit"));
    }
}
