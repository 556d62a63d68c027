//! Entries that nobody decides in time.

use crate::support::{ApprovalStatus::*, *};

fn with_ttl(ttl: f64) -> SubmitRequest {
    submit("refund", "{}").with(|it| it.ttl = seconds(ttl))
}

fn with_status(status: ApprovalStatus) -> ListRequest {
    ListRequest::default().with(|it| it.statuses = vec![status.into()])
}

#[tokio::test]
async fn the_task_expires_an_entry_that_nobody_reads() {
    let app = App::start().await;
    let mut watch = app.secret.watch(watch_from_now()).await;
    let later = app.agent.hold("refund").await;

    let held = app.agent.submit_with(with_ttl(1.0)).await;

    let expired = async || {
        app.db
            .entry_has(&held.approval_id, "status = 'expired'")
            .await
    };
    promptly("the entry expires", expired).await;
    let event = watch.take(3).await.remove(2);
    assert_eq!(
        (event.status(), &event.approval_id),
        (Expired, &held.approval_id)
    );
    assert_eq!(event.actor.unwrap().r#type(), ActorType::System);
    assert!(
        app.db
            .entry_has(&held.approval_id, "finished_at >= expires_at")
            .await
    );
    assert_eq!(app.agent.get(&later).await.status(), PendingApproval);
}

#[tokio::test]
async fn a_request_can_only_shorten_the_policys_ttl() {
    let app = App::start().await;
    for (asked, granted) in [(60.0, 60), (86_400.0, 900)] {
        let entry = app.agent.submit_with(with_ttl(asked)).await;
        assert_eq!(seconds_between(entry.created_at, entry.expires_at), granted);
    }
    for ttl in [0.5, -1.0] {
        app.agent
            .refused(with_ttl(ttl), ErrorReason::InvalidArgument)
            .await;
    }
}

#[tokio::test]
async fn with_the_task_stopped_an_overdue_entry_is_still_never_pending() {
    let app = App::start_without("expiry").await;
    let repeatable =
        |number: usize| with_ttl(1.0).with(|it| it.idempotency_key = number.to_string());
    let mut ids = Vec::new();
    for number in 0..7 {
        ids.push(app.agent.submit_with(repeatable(number)).await.approval_id);
    }
    let overdue = "approvals WHERE status = 'pending_approval' AND expires_at < now()";
    eventually("all are overdue", async || {
        app.db.count(overdue).await == ids.len()
    })
    .await;

    let approvals = (0..5).map(|_| {
        app.secret
            .refused(approve(&ids[0]), ErrorReason::NotPending)
    });
    for refusal in join_all(approvals).await {
        assert!(
            refusal.message().to_lowercase().contains("expired"),
            "{refusal}"
        );
    }
    app.agent
        .refused(cancel(&ids[1]), ErrorReason::NotPending)
        .await;
    assert_eq!(app.agent.get(&ids[2]).await.status(), Expired);
    assert_eq!(app.agent.outcome(&ids[3]).await.status(), Expired);
    assert_eq!(app.agent.submit_with(repeatable(4)).await.status(), Expired);
    assert_eq!(
        app.secret.ok(with_status(PendingApproval)).await.approvals,
        []
    );
    let listed = app.secret.ok(with_status(Expired)).await.approvals;
    assert_eq!(listed.len(), ids.len());
    assert!(
        listed
            .iter()
            .all(|entry| entry.status() == Expired && entry.done)
    );

    let _sweeper = app.replica().await;
    for id in &ids {
        assert_eq!(
            types_of(&app.agent.history(id).await),
            ["pending_approval", "expired"]
        );
    }
    assert_eq!(app.db.count("events").await, 2 * ids.len());
    assert!(app.backend.calls().is_empty());
}

#[tokio::test]
async fn with_the_task_stopped_a_wait_still_ends_at_the_deadline() {
    let app = App::start_without("expiry").await;
    let id = app.agent.submit_with(with_ttl(1.0)).await.approval_id;

    let waited = app.agent.ok(wait(&id, 3600.0)).await;

    assert_eq!(waited.approval.unwrap().status(), Expired);
}

#[tokio::test]
async fn a_server_sweeps_up_what_lapsed_while_none_ran() {
    let mut app = App::start().await;
    let ids = join_all((0..20).map(|_| app.agent.hold("refund"))).await;
    app.server.kill().await;
    for id in &ids {
        app.db.backdate(id, "expires_at", "1 ms").await;
    }

    let settings = app.server.settings.clone();
    let _both = tokio::join!(app.server.restart(), Server::start(settings));

    let swept = async || app.db.count("approvals WHERE status = 'expired'").await == ids.len();
    promptly("all have expired", swept).await;
    assert_eq!(app.db.count("events").await, 2 * ids.len());
}

#[tokio::test]
async fn an_entry_approved_in_time_runs_even_after_its_deadline() {
    let app = App::start_without("execution").await;
    let id = app.approved("refund").await;
    app.db.backdate(&id, "expires_at", "1 ms").await;

    let _executor = app.replica().await;

    assert_eq!(app.agent.outcome(&id).await.status(), Executed);
}

#[tokio::test]
async fn an_entry_that_cannot_be_read_keeps_no_other_from_expiring() {
    let app = App::start().await;
    let (spoilt, sound) = (
        app.agent.hold("refund").await,
        app.agent.hold("delete").await,
    );
    let spoil = format!("UPDATE approvals SET summary = 'spoilt' WHERE id = '{spoilt}'");
    app.db.execute(&spoil).await;

    app.db.backdate(&spoilt, "expires_at", "2 s").await;
    app.db.backdate(&sound, "expires_at", "1 s").await;

    let has_expired = async || app.db.entry_has(&sound, "status = 'expired'").await;
    eventually("the sound one expires", has_expired).await;
}
