//! API keys: their scopes, lifetimes and revocation.

use crate::support::{ApprovalStatus::*, ErrorReason::*, *};

#[tokio::test]
async fn a_key_is_shown_once_and_then_listed_without_its_token() {
    let app = App::start().await;
    let mut made = Vec::new();
    for (kind, prefix, days) in [
        (KeyType::Agent, "vf_ak_", Some(7)),
        (KeyType::Secret, "vf_sk_", None),
        (KeyType::Worker, "vf_wk_", None),
    ] {
        let created = app.secret.ok(new_key(kind, &[])).await;
        let key = created.key.unwrap();
        let lifetime = |_| seconds_between(key.created_at, key.expires_at) / 86_400;
        assert!(created.raw_key.starts_with(prefix));
        assert_eq!(
            created.raw_key[created.raw_key.len() - 4..],
            key.token_suffix
        );
        assert_eq!(key.expires_at.map(lifetime), days);
        assert_eq!(app.secret.ok(get_key(&key.key_id)).await.key.unwrap(), key);
        made.insert(0, key);
    }

    let mut request = ListKeysRequest::default().with(|it| it.page_size = 3);
    let first = app.secret.ok(request.clone()).await;
    request.page_token = first.next_page_token;
    let last = app.secret.ok(request).await;
    assert_eq!(first.keys, made);
    assert_eq!((last.keys.len(), &*last.next_page_token), (2, ""));
    app.secret.refused(get_key(UNKNOWN_ID), NotFound).await;
}

#[tokio::test]
async fn scopes_limit_what_a_key_may_submit() {
    let app = App::start().await;
    let agent = app.key(KeyType::Agent, &["refund_*", "archive"]).await;
    let secret = app.key(KeyType::Secret, &["archive"]).await;
    let update = |name: &str, scopes| UpdateKeyRequest {
        key_id: agent.id.clone(),
        name: name.into(),
        scopes: strings(scopes),
    };

    agent.hold("refund_card").await;
    agent.hold("archive").await;
    for action in ["refund", "archive_all", "x_refund_card", "redeem_voucher"] {
        agent.refused(submit(action, "{}"), OutOfScope).await;
    }
    secret.refused(submit("refund", "{}"), OutOfScope).await;

    let renamed = app.secret.ok(update("billing", &[])).await.key.unwrap();
    assert_eq!((&*renamed.name, renamed.scopes.len()), ("billing", 2));
    let widened = app.secret.ok(update("", &["*"])).await.key.unwrap();
    assert_eq!(widened.name, "billing");
    promptly("the scopes hold", async || {
        agent.call(submit("refund", "{}")).await.is_ok()
    })
    .await;
}

#[tokio::test]
async fn an_expired_key_is_refused_and_its_stream_ends() {
    let app = App::start().await;
    let mut watch = app.agent.watch(watch_from_now()).await;

    let expire = format!(
        "UPDATE api_keys SET expires_at = now() WHERE id = '{}'",
        app.agent.id
    );
    app.db.execute(&expire).await;

    assert_refusal(Some(watch.error().await), Unauthenticated, "the stream");
    let refused = async || app.agent.call(submit("refund", "{}")).await.is_err();
    promptly("the key is refused", refused).await;
    app.agent
        .refused(submit("refund", "{}"), Unauthenticated)
        .await;
}

#[tokio::test]
async fn revocation_ends_calls_and_streams_on_every_replica() {
    let app = App::start().await;
    let replica = app.replica().await;
    app.secret.ok(put_backend(worker_backend("jobs"))).await;
    let worker = replica.serving(&app.key(KeyType::Worker, &["jobs"]).await);
    let reader = replica.serving(&app.key(KeyType::Secret, &[]).await);
    let agent = replica.serving(&app.agent);
    let id = app.another_agent().await.hold("refund").await;
    let calls = [
        tokio::spawn(reader.refused(wait(&id, 3600.0), Unauthenticated)),
        tokio::spawn(worker.refused(claim_from("jobs", 50.0), Unauthenticated)),
    ];
    let watches = [
        app.agent.watch(watch_from_now()).await,
        agent.watch(watch_from_now()).await,
        reader.watch(watch_entry(&id)).await,
    ];

    for key in [&agent, &reader, &worker] {
        let revoked = app.secret.ok(revoke_key(&key.id)).await;
        assert!(revoked.key.as_ref().unwrap().revoked_at.is_some());
        assert_eq!(app.secret.ok(revoke_key(&key.id)).await, revoked);
    }

    promptly("the open calls end", async || {
        calls.iter().all(|call| call.is_finished())
    })
    .await;
    for call in calls {
        call.await.unwrap();
    }
    for mut watch in watches {
        assert_refusal(Some(watch.error().await), Unauthenticated, "the stream");
    }
    for caller in [&app.agent, &agent, &reader] {
        caller
            .refused(submit("redeem_voucher", "{}"), Unauthenticated)
            .await;
    }
    assert!(app.backend.calls().is_empty());
}

#[tokio::test]
async fn revoking_an_agent_key_cancels_what_has_not_started() {
    let app = App::start().await;
    app.add_route(worker_backend("jobs")).await;
    let gate = app.backend.stall("/refund");
    let started = app.approved("refund").await;
    app.backend.called_for(&started).await;
    let unstarted = [app.agent.hold("refund").await, app.approved("jobs").await];
    let unrelated = app.another_agent().await.hold("refund").await;

    app.secret.ok(revoke_key(&app.agent.id)).await;
    gate.open();

    for id in &unstarted {
        assert_eq!(app.secret.get(id).await.status(), Cancelled);
        assert_eq!(
            app.secret.history(id).await.pop().unwrap().status(),
            Cancelled
        );
    }
    assert_eq!(app.secret.outcome(&started).await.status(), Executed);
    assert_eq!(app.secret.get(&unrelated).await.status(), PendingApproval);
}

#[tokio::test]
async fn revoking_cancels_a_backlog_that_takes_several_commits() {
    let app = App::start_without("audit").await;
    app.agent.hold("refund").await;
    let copies = "INSERT INTO approvals SELECT twin.* FROM approvals a, generate_series(1, 5100) n,
                      jsonb_populate_record(a, jsonb_build_object('id', md5(n::text)::uuid)) twin;
                  UPDATE api_keys SET pending_count = 5101 WHERE pending_count = 1";
    app.db.execute(copies).await;

    app.secret.ok(revoke_key(&app.agent.id)).await;

    assert_eq!(
        app.db.count("approvals WHERE status = 'cancelled'").await,
        5101
    );
    assert_eq!(app.db.count("events WHERE type = 'cancelled'").await, 5101);
    assert_eq!(app.db.count("api_keys WHERE pending_count <> 0").await, 0);
}

#[tokio::test]
async fn a_revoked_agents_write_is_not_tried_again() {
    let app = App::start().await;
    let gate = Gate::default();
    app.backend
        .script("/refund", &[Reply::status(429).after(&gate)]);
    let id = app.approved("refund").await;
    app.backend.called_for(&id).await;

    app.secret.ok(revoke_key(&app.agent.id)).await;
    gate.open();

    assert_eq!(app.secret.outcome(&id).await.status(), Cancelled);
    assert_eq!(app.backend.calls().len(), 1);
}
