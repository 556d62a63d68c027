//! Every event reaches every endpoint that asked for it, whatever fails on the way.

use std::collections::BTreeSet;

use crate::support::{DeliveryStatus::*, *};

fn ids(calls: &[Call]) -> BTreeSet<String> {
    let id = |call: &Call| call.header("webhook-id").to_owned();
    calls.iter().map(id).collect()
}

async fn hold_many(app: &App, count: usize) {
    join_all((0..count).map(|_| app.agent.hold("refund"))).await;
}

#[tokio::test]
async fn a_receiver_that_fails_hangs_and_recovers_across_a_kill_gets_every_event() {
    let mut app = App::start().await;
    let hook = app.webhook("/hook", &[]).await;
    let failures = [Reply::status(500), Reply::dropped(), Reply::status(404)];
    app.backend.script("/hook", &failures);
    hold_many(&app, 4).await;
    app.heard(&hook, 4).await;

    let _never_opened = app.backend.stall("/hook");
    let hanging = app.approved("refund").await;
    app.agent.outcome(&hanging).await;
    let in_flight = async || ids(&app.calls_to(&hook)).len() == 7;
    eventually("every event has been tried", in_flight).await;
    hold_many(&app, 5).await;
    app.server.kill().await;

    let before = app.calls_to(&hook);
    app.backend.script("/hook", &[Reply::ok()]);
    app.server.restart().await;
    app.settled(&hook, Delivered, 12).await;

    let after = app.calls_to(&hook).split_off(before.len());
    let events = app.db.texts("SELECT id::text FROM events").await;
    assert_eq!(ids(&after), BTreeSet::from_iter(events));
    for first in &before {
        assert!(after.iter().any(|again| again.body == first.body));
    }
    assert!(after.iter().all(|call| call.signed_by(&hook.secret)));
}

#[tokio::test]
async fn replicas_share_the_work_and_send_each_event_once() {
    let app = App::start().await;
    let _second = app.replica().await;
    let hook = app.webhook("/hook", &[]).await;
    hold_many(&app, 200).await;

    app.settled(&hook, Delivered, 200).await;
    let calls = app.calls_to(&hook);
    assert_eq!((calls.len(), ids(&calls).len()), (200, 200));
}

#[tokio::test]
async fn an_endpoint_hears_only_of_its_types_its_key_its_tenant_and_what_came_after_it() {
    let app = App::start().await;
    let other = app.another_agent().await;
    let stranger = app.server.client(&app.another_tenant("b").await.secret_key);
    let url = format!("{}/stranger", app.backend.url());
    stranger.ok(new_webhook(&url, &[])).await;
    app.secret.reject(&app.agent.hold("refund").await).await;
    let typed = app.webhook("/typed", &["*.REJECTED", " cancel?ed"]).await;
    let limited = CreateWebhookRequest {
        key_id: other.id.clone(),
        ..Default::default()
    };
    let own = app.webhook_with("/own", limited).await;

    app.secret.reject(&app.agent.hold("refund").await).await;
    let others = other.hold("refund").await;
    other.cancel(&others).await;

    let behind = "webhooks JOIN event_counters USING (tenant_id) WHERE position < last_sequence";
    eventually("all is fanned out", async || {
        app.db.count(behind).await == 0
    })
    .await;
    assert_eq!(app.db.count("deliveries").await, 4);
    let typed = app.settled(&typed, Delivered, 2).await;
    assert_eq!(typed[0].event_type, "agent.action.cancelled");
    assert_eq!(typed[1].event_type, "agent.action.rejected");
    let own = app.heard(&own, 2).await;
    assert!(
        own.iter()
            .all(|c| c.json()["data"]["approvalId"] == *others)
    );
}

#[tokio::test]
async fn retry_after_is_honoured_and_a_redirect_is_not_followed() {
    let app = App::start().await;
    let (busy, moved) = (app.webhook("/busy", &[]), app.webhook("/moved", &[]));
    let (busy, moved) = (busy.await, moved.await);
    let wait = Reply::status(429).header("retry-after", "600");
    app.backend.script("/busy", &[wait]);
    let redirect = Reply::status(307).header("location", "/elsewhere");
    app.backend.script("/moved", &[redirect]);

    app.agent.hold("refund").await;
    let asked = "deliveries WHERE next_attempt_at > now() + interval '9 minutes'";
    eventually("it waits", async || app.db.count(asked).await == 1).await;
    app.agent.hold("refund").await;

    // Two retries take long enough for the busy endpoint's second event to have gone out.
    app.heard(&moved, 4).await;
    assert_eq!(app.calls_to(&busy).len(), 1);
    assert!(app.backend.calls().iter().all(|c| c.target != "/elsewhere"));
    let waiting = app.settled(&moved, Pending, 2).await;
    assert!(waiting[1].last_error.contains("Redirects are not followed"));
}

#[tokio::test]
async fn gone_disables_an_endpoint_and_switching_it_on_sends_what_it_missed() {
    let app = App::start().await;
    let hook = app.webhook("/hook", &[]).await;
    let gone = Reply::new(410, "channel_is_archived");
    app.backend.script("/hook", &[gone, Reply::ok()]);
    let read = async || app.secret.ok(get_webhook(&hook.id)).await.webhook.unwrap();

    app.agent.hold("refund").await;
    eventually("it is disabled", async || read().await.disabled).await;
    assert!(read().await.disabled_reason.contains("channel_is_archived"));
    let reason = ErrorReason::WebhookDisabled;
    app.secret.refused(test_webhook(&hook.id), reason).await;
    assert_eq!(app.db.count("events_owed_to_webhooks").await, 0);

    let witness = app.webhook("/witness", &[]).await;
    app.hurry_webhooks().await;
    hold_many(&app, 2).await;
    app.settled(&witness, Delivered, 2).await;
    assert_eq!(app.calls_to(&hook).len(), 1);

    let age = "UPDATE events SET created_at = now() - interval '73 hours' WHERE sequence = 2";
    app.db.execute(age).await;
    app.secret.ok(switch_webhook(&hook.id, true)).await;
    app.settled(&hook, Delivered, 2).await;
    app.settled(&hook, Dead, 1).await;
}

#[tokio::test]
async fn after_three_days_a_delivery_is_a_dead_letter_that_can_be_replayed() {
    let app = App::start().await;
    let hook = app.webhook("/hook", &[]).await;
    // No retry may be under way when the endpoint recovers below.
    let failure = Reply::status(500).header("retry-after", "600");
    app.backend.script("/hook", &[failure]);
    let owed = "SELECT first_sequence::text FROM events_owed_to_webhooks";
    hold_many(&app, 3).await;
    app.heard(&hook, 3).await;
    assert_eq!(app.db.texts(owed).await, ["1"]);

    let age = "UPDATE deliveries SET give_up_at = give_up_at - interval '72 hours',
               created_at = to_timestamp(sequence)";
    app.db.execute(age).await;
    let dead = app.settled(&hook, Dead, 3).await;
    assert_eq!(app.db.texts(owed).await, ["4"]);

    app.backend.script("/hook", &[Reply::ok()]);
    assert_eq!(app.secret.ok(replay_since(&hook.id, 2)).await.replayed, 2);
    app.settled(&hook, Delivered, 2).await;
    app.secret.ok(replay_one(&hook.id, &dead[2].event_id)).await;
    app.settled(&hook, Delivered, 3).await;
    assert_eq!(ids(&app.calls_to(&hook)).len(), 3);

    app.db
        .execute("DELETE FROM events WHERE sequence = 1")
        .await;
    app.secret.ok(replay_one(&hook.id, &dead[2].event_id)).await;
    let pruned = app.settled(&hook, Dead, 1).await;
    assert!(pruned[0].last_error.contains("no longer kept"));

    let age = "UPDATE deliveries SET give_up_at = give_up_at - interval '94 days'";
    app.db.execute(age).await;
    let _pruning_at_start = app.replica().await;
    app.settled(&hook, Unspecified, 0).await;
}

#[tokio::test]
async fn a_slow_or_dead_endpoint_takes_few_calls_and_delays_no_other() {
    let app = App::start().await;
    let slow = app.webhook("/slow", &[]).await;
    let dead = app.webhook("/dead", &[]).await;
    let well = app.webhook("/well", &[]).await;
    let gate = app.backend.stall("/slow");
    app.backend.script("/dead", &[Reply::status(503)]);

    hold_many(&app, 300).await;
    app.settled(&well, Delivered, 300).await;
    assert!(app.calls_to(&slow).len() < 100);
    assert!(app.calls_to(&dead).len() < 100);
    let read = app.secret.ok(get_webhook(&dead.id)).await.webhook.unwrap();
    assert!(read.failing_since.is_some());

    gate.open();
    app.backend.script("/dead", &[Reply::ok()]);
    app.settled(&slow, Delivered, 300).await;
    app.settled(&dead, Delivered, 300).await;
    let read = app.secret.ok(get_webhook(&dead.id)).await.webhook.unwrap();
    assert_eq!(read.failing_since, None);
}

#[tokio::test]
async fn the_outbound_guard_applies_when_an_endpoint_is_saved_and_when_it_is_called() {
    let mut app = App::start().await;
    let hook = app.webhook("/hook", &[]).await;
    app.server.settings = app.server.settings.without("HOLDGATE_ALLOW_NETWORKS");
    app.server.restart().await;

    let request = new_webhook(&app.backend.url(), &[]);
    let reason = ErrorReason::AddressNotAllowed;
    app.secret.refused(request, reason).await;
    let tried = app.secret.ok(test_webhook(&hook.id)).await;
    let error = tried.delivery.unwrap().last_error;
    assert!(error.contains("HOLDGATE_ALLOW_NETWORKS"), "{error}");
    assert!(app.backend.calls().is_empty());
}
