//! WatchEvents: ordered, unique, complete and resumable.

use std::collections::HashSet;

use crate::support::*;

async fn assert_out_of_range(caller: &Client, cursor: &str) {
    let answer = caller.try_watch(watch_after(cursor)).await;
    assert_refusal(answer.err(), ErrorReason::CursorOutOfRange, cursor);
}

/// Holds some writes, and returns the cursor after each one's event.
async fn cursors_after_writes(app: &App, count: usize) -> Vec<String> {
    let mut watch = app.secret.watch(watch_from_now()).await;
    let mut cursors = Vec::new();
    for _ in 0..count {
        app.agent.hold("refund").await;
        watch.next().await;
        cursors.push(watch.cursor.clone());
    }
    cursors
}

#[tokio::test]
async fn a_watcher_that_keeps_reconnecting_sees_every_event_once_and_in_order() {
    const WRITERS: usize = 8;
    const ROUNDS: usize = 12;
    const EVENTS: usize = WRITERS * ROUNDS * 3;
    let app = App::start().await;
    let replica = app.replica().await;
    let servers = [&app.server, &replica];
    let mut steady = replica.serving(&app.secret).watch(watch_from_now()).await;
    let mut cursor = steady.cursor.clone();

    let write = async |writer: usize| {
        for round in 0..ROUNDS {
            let id = servers[writer % 2].serving(&app.agent).hold("refund").await;
            servers[round % 2].serving(&app.secret).approve(&id).await;
        }
    };
    let reconnect = async {
        let (mut seen, mut connection) = (Vec::new(), 0);
        while seen.len() < EVENTS {
            connection += 1;
            let watcher = servers[connection % 2].serving(&app.secret);
            let mut watch = watcher.watch(watch_after(&cursor)).await;
            seen.extend(watch.take((connection % 7).min(EVENTS - seen.len())).await);
            cursor = watch.cursor;
        }
        seen
    };
    let (_, seen) = tokio::join!(join_all((0..WRITERS).map(write)), reconnect);

    assert!(
        seen.iter()
            .map(|event| event.sequence)
            .eq(1..=EVENTS as i64)
    );
    assert_eq!(
        seen.iter()
            .map(|event| &event.id)
            .collect::<HashSet<_>>()
            .len(),
        EVENTS
    );
    assert_eq!(steady.take(EVENTS).await, seen);
    assert_eq!(app.db.count("events").await, EVENTS);
}

#[tokio::test]
async fn a_stream_starts_now_at_the_start_or_at_a_cursor_that_outlives_the_server() {
    let mut app = App::start().await;
    let cursors = cursors_after_writes(&app, 2).await;
    app.server.restart().await;
    let cursor_wins = watch_after(&cursors[0]).with(|it| it.from_start = true);

    let starts = [
        (watch_from_start(), 1),
        (cursor_wins, 2),
        (watch_from_now(), 3),
    ];
    let mut watches = Vec::new();
    for (request, first) in starts {
        watches.push((app.secret.watch(request).await, first));
    }
    app.agent.hold("refund").await;

    for (mut watch, first) in watches {
        let mut resumed = app.secret.watch(watch_after(&watch.cursor)).await;
        assert_eq!(watch.next().await.sequence, first);
        assert_eq!(resumed.next().await.sequence, first);
    }
}

#[tokio::test]
async fn an_agent_sees_only_its_own_events() {
    let app = App::start().await;
    let other = app.another_agent().await;
    let live = app.agent.watch(watch_from_now()).await;

    other.hold("refund").await;
    let own = app.agent.hold("refund").await;
    other.hold("refund").await;
    app.secret.reject(&own).await;

    for mut watch in [live, app.agent.watch(watch_from_start()).await] {
        let events = watch.take(2).await;
        assert_eq!((events[0].sequence, events[1].sequence), (2, 4));
    }
}

#[tokio::test]
async fn types_choose_events_by_name_or_glob() {
    let app = App::start().await;
    let executed = app.approved("refund").await;
    app.agent.outcome(&executed).await;
    let rejected = app.agent.hold("refund").await;
    app.secret.reject(&rejected).await;

    for (types, expected) in [
        (
            ["agent.action.approved", "rejected"],
            ["approved", "rejected"],
        ),
        (["agent.action.ex*", "rej*"], ["executed", "rejected"]),
    ] {
        let types = strings(&types);
        let mut watch = app
            .secret
            .watch(watch_from_start().with(|it| it.types = types))
            .await;
        assert_eq!(types_of(&watch.take(2).await), expected);
    }

    let types = strings(&["pending_approval"]);
    let mut watch = app
        .agent
        .watch(watch_entry(&rejected).with(|it| it.types = types))
        .await;
    assert_eq!(types_of(&watch.rest().await), ["pending_approval"]);
}

#[tokio::test]
async fn one_entrys_stream_resumes_and_ends_after_its_final_event() {
    let app = App::start().await;
    let id = app.agent.hold("refund").await;
    let resume = |watch: &Watch| watch_entry(&id).with(|it| it.cursor = watch.cursor.clone());
    let unread = app.agent.watch(watch_entry(&id)).await;
    let mut first = app.agent.watch(resume(&unread)).await;
    assert_eq!(first.next().await.status(), ApprovalStatus::PendingApproval);
    app.agent.hold("refund").await;
    app.secret.approve(&id).await;

    let mut second = app.agent.watch(resume(&first)).await;
    assert_eq!(types_of(&second.rest().await), ["approved", "executed"]);

    assert_eq!(app.agent.watch(resume(&second)).await.rest().await, []);
}

#[tokio::test]
async fn a_pruned_cursor_is_out_of_range() {
    let mut app = App::start().await;
    let before_all = app.secret.watch(watch_from_now()).await.cursor;
    let cursors = cursors_after_writes(&app, 4).await;
    app.db
        .execute("DELETE FROM events WHERE sequence <= 2")
        .await;
    app.server.restart().await;

    assert_out_of_range(&app.secret, &before_all).await;
    assert_out_of_range(&app.secret, &cursors[0]).await;
    assert_eq!(
        app.secret
            .watch(watch_from_start())
            .await
            .next()
            .await
            .sequence,
        3
    );
    assert_eq!(
        app.secret
            .watch(watch_after(&cursors[2]))
            .await
            .next()
            .await
            .sequence,
        4
    );
}

#[tokio::test]
async fn a_cursor_from_before_a_restore_or_of_another_tenant_is_out_of_range() {
    let mut app = App::start().await;
    let cursors = cursors_after_writes(&app, 3).await;
    let other = app
        .server
        .client(&app.another_tenant("globex").await.secret_key);
    assert_out_of_range(&other, &cursors[0]).await;

    app.server.kill().await;
    app.db
        .execute("DELETE FROM events WHERE sequence > 1")
        .await;
    let tenant = &app.tenant.tenant_id;
    let rewind =
        format!("UPDATE event_counters SET last_sequence = 1 WHERE tenant_id = '{tenant}'");
    app.db.execute(&rewind).await;
    app.server.restart().await;

    assert_out_of_range(&app.secret, &cursors[2]).await;
    cursors_after_writes(&app, 3).await;
    assert_out_of_range(&app.secret, &cursors[2]).await;
    assert_eq!(
        app.secret
            .watch(watch_after(&cursors[0]))
            .await
            .next()
            .await
            .sequence,
        2
    );
}

#[tokio::test]
async fn a_reader_that_stalls_delays_nobody_and_catches_up() {
    const EVENTS: usize = 1500;
    let app = App::start().await;
    app.secret
        .set_policy(json!({"max_pending_per_key": EVENTS}))
        .await;
    let narrow = app.server.connect_again(&app.secret, 1024);
    let mut stalled = narrow.watch(watch_from_now()).await;
    let mut lively = app.secret.watch(watch_from_now()).await;
    // Long field names make the events large, so that the buffers on the way fill up.
    let fields = (0..10).map(|number| {
        (
            format!("{}_{}", "field".repeat(6), "x".repeat(number)),
            json!(1),
        )
    });
    let body = serde_json::Value::Object(fields.collect()).to_string();

    for _ in 0..EVENTS / 100 {
        join_all((0..100).map(|_| app.agent.ok(submit("refund", &body)))).await;
        lively.take(100).await;
    }

    let caught_up = stalled.take(EVENTS).await;
    assert!(prost::Message::encoded_len(&caught_up[0]) > 600);
    assert!(
        caught_up
            .iter()
            .map(|event| event.sequence)
            .eq(1..=EVENTS as i64)
    );
}

#[tokio::test]
async fn an_event_is_the_same_from_the_replica_that_wrote_it_as_from_the_table() {
    let app = App::start().await;
    let action = action_on("create_voucher", "default");
    let action = action.with(|it| it.editable = strings(&["/count"]));
    app.secret.ok(put_action(action)).await;
    let deny = json!({"action": "wipe", "mode": "deny"});
    app.secret.set_policy(json!({"rules": [deny]})).await;
    app.agent.hold("refund").await;
    let mut live = app.secret.watch(watch_from_now()).await;
    let start = live.cursor.clone();

    let edited = app
        .agent
        .submit("create_voucher", r#"{"count": 500}"#)
        .await;
    let edit = approve_with(&edited.approval_id, r#"{"count": 5}"#);
    app.secret.ok(edit).await;
    app.agent.outcome(&edited.approval_id).await;
    app.agent.submit("wipe", "{}").await;
    app.secret.reject(&app.agent.hold("refund").await).await;
    let expired = app.expired("refund", "{}").await;
    let again = app.secret.ok(resubmit(&expired)).await.approval.unwrap();
    app.agent.cancel(&again.approval_id).await;

    let mut live = live.take(11).await;
    let mut stored = app.secret.watch(watch_after(&start)).await.take(11).await;
    // The test moved that entry's deadline, which a stored event reads from the entry.
    for event in live.iter_mut().chain(&mut stored) {
        event.expires_at.take_if(|_| event.approval_id == expired);
    }
    assert_eq!(live, stored);
    assert_eq!(types_of(&live).last().unwrap(), &"cancelled");
}
