//! Calls that collide, spread over two replicas.

use std::collections::HashSet;

use crate::support::{ApprovalStatus::*, *};

#[tokio::test]
async fn many_approvals_at_once_run_the_write_once() {
    let app = App::start().await;
    let replica = app.replica().await;
    let mut deciders = Vec::new();
    for server in [&app.server, &replica].repeat(5) {
        deciders.push(server.serving(&app.key(KeyType::Secret, &[]).await));
    }

    for _ in 0..10 {
        let id = app.agent.hold("refund").await;
        let answers = join_all(deciders.iter().map(|decider| decider.call(approve(&id)))).await;

        assert_eq!(answers.iter().flatten().count(), 1);
        for lost in answers.into_iter().filter(Result::is_err) {
            assert_refusal(lost.err(), ErrorReason::NotPending, "a late approval");
        }
        let events = app.agent.history(&id).await;
        assert_eq!(
            types_of(&events),
            ["pending_approval", "approved", "executed"]
        );
        assert_eq!(app.agent.get(&id).await.decisions.len(), 1);
    }
    assert_eq!(app.backend.calls().len(), 10);
}

#[tokio::test]
async fn approve_reject_and_cancel_have_one_winner_and_the_backend_agrees() {
    let app = App::start().await;
    let replica = app.replica().await;
    let rejecter = replica.serving(&app.key(KeyType::Secret, &[]).await);
    let far_agent = replica.serving(&app.agent);

    let race = async |round: usize| {
        let id = app.agent.hold("refund").await;
        let canceller = [&app.agent, &far_agent][round % 2];
        let (approved, rejected, cancelled) = tokio::join!(
            app.secret.call(approve(&id)),
            rejecter.call(reject(&id)),
            canceller.call(cancel(&id))
        );
        // A cancel may also follow an approval, as long as the write has not started.
        let steps: &[&str] = match (approved.is_ok(), rejected.is_ok(), cancelled.is_ok()) {
            (true, false, false) => &["approved", "executed"],
            (true, false, true) => &["approved", "cancelled"],
            (false, true, false) => &["rejected"],
            (false, false, true) => &["cancelled"],
            winners => panic!("the winners were {winners:?}"),
        };
        for lost in [approved.err(), rejected.err(), cancelled.err()]
            .iter()
            .flatten()
        {
            assert_eq!(lost.code(), tonic::Code::FailedPrecondition, "{lost}");
        }
        assert_eq!(&types_of(&app.agent.history(&id).await)[1..], steps);
        (id, steps.contains(&"executed"))
    };

    for (id, executed) in join_all((0..60).map(race)).await {
        assert_eq!(app.backend.calls_for(&id).len(), usize::from(executed));
    }
}

#[tokio::test]
async fn approve_and_expiry_have_one_winner_and_the_backend_agrees() {
    let app = App::start().await;
    let _other_sweeper = app.replica().await;

    let race = async |round: u64| {
        let request = submit("refund", "{}").with(|it| it.ttl = seconds(1.0));
        let id = app.agent.submit_with(request).await.approval_id;
        // Spreads the approvals over both sides of the deadline. Either result is right.
        tokio::time::sleep(Duration::from_millis(800 + 5 * round)).await;
        let approved = app.secret.call(approve(&id)).await.is_ok();
        let steps: &[&str] = if approved {
            &["approved", "executed"]
        } else {
            &["expired"]
        };
        assert_eq!(&types_of(&app.agent.history(&id).await)[1..], steps);
        (id, approved)
    };

    for (id, approved) in join_all((0..50).map(race)).await {
        assert_eq!(app.backend.calls_for(&id).len(), usize::from(approved));
    }
}

#[tokio::test]
async fn many_submits_with_one_idempotency_key_make_one_entry() {
    let app = App::start().await;
    let replica = app.replica().await;
    let agents = [app.agent.clone(), replica.serving(&app.agent)];

    for (round, action) in ["refund", "redeem_voucher"].repeat(4).iter().enumerate() {
        let request = submit(action, "{}").with(|it| it.idempotency_key = round.to_string());
        let answers = join_all((0..20).map(|n| agents[n % 2].ok(request.clone()))).await;

        let entries = answers.iter().flat_map(|answer| &answer.approval);
        let ids: HashSet<_> = entries.map(|entry| &entry.approval_id).collect();
        assert_eq!(ids.len(), 1);
        assert_eq!(
            answers.iter().filter(|answer| !answer.deduplicated).count(),
            1
        );
    }
    assert_eq!(app.db.count("approvals").await, 8);
    assert_eq!(app.db.count("events").await, 8);
    assert_eq!(app.backend.calls().len(), 4);
}

#[tokio::test]
async fn a_refused_write_does_not_fail_those_that_share_its_commit() {
    let app = App::start().await;
    let rule = "ALTER TABLE approvals ADD CHECK (action <> 'cursed')";
    app.db.try_execute(rule).await.unwrap();

    let actions = ["refund", "refund", "cursed", "refund"].repeat(10);
    let answers = join_all(
        actions
            .iter()
            .map(|action| app.agent.call(submit(action, "{}"))),
    )
    .await;

    for (action, answer) in actions.iter().zip(answers) {
        if *action == "cursed" {
            let refusal = assert_refusal(answer.err(), ErrorReason::Internal, action);
            assert!(!refusal.message().contains("constraint"), "{refusal}");
        } else {
            answer.unwrap();
        }
    }
    let events = app.secret.watch(watch_from_start()).await.take(30).await;
    assert!(events.iter().map(|event| event.sequence).eq(1..=30));
}

#[tokio::test]
async fn no_entry_stays_pending_when_its_key_is_revoked_in_mid_submit() {
    let app = App::start().await;
    let replica = app.replica().await;
    let far_agent = replica.serving(&app.agent);
    let submit_until_refused =
        async || while far_agent.call(submit("refund", "{}")).await.is_ok() {};

    let revoke = async {
        eventually("writes flow", async || app.db.count("approvals").await > 10).await;
        app.secret.ok(revoke_key(&app.agent.id)).await;
    };
    let submitters = join_all((0..4).map(|_| submit_until_refused()));
    tokio::join!(in_time("the key to be refused", submitters), revoke);

    let open = "approvals WHERE status <> 'cancelled'";
    promptly("all are cancelled", async || app.db.count(open).await == 0).await;
}

#[tokio::test]
async fn racing_submits_cannot_pass_the_pending_limit() {
    let app = App::start().await;
    app.secret
        .set_policy(json!({"max_pending_per_key": 5}))
        .await;
    let replica = app.replica().await;
    let agents = [app.agent.clone(), replica.serving(&app.agent)];

    let answers = join_all((0..40).map(|n| agents[n % 2].call(submit("refund", "{}")))).await;

    let held: Vec<_> = answers
        .into_iter()
        .flatten()
        .flat_map(|answer| answer.approval)
        .collect();
    assert_eq!(held.len(), 5);
    assert!(held.iter().all(|entry| entry.status() == PendingApproval));
    assert_eq!(app.db.count("approvals").await, 5);
}

#[tokio::test]
async fn batches_that_span_tenants_never_deadlock_and_number_each_tenants_events() {
    let app = App::start().await;
    let replica = app.replica().await;
    let mut agents = Vec::new();
    for number in 0..6 {
        let tenant = app.another_tenant(&format!("tenant-{number}")).await;
        let secret = app.server.client(&tenant.secret_key);
        secret.ok(put_backend(app.backend.named("default"))).await;
        let agent = secret.create_key(new_key(KeyType::Agent, &[])).await;
        agents.extend([replica.serving(&agent), agent]);
    }

    let submit_many = async |agent: &Client| {
        for _ in 0..20 {
            agent.hold("refund").await;
        }
    };
    join_all(agents.iter().chain(agents.iter().rev()).map(submit_many)).await;

    let gapless =
        "(SELECT FROM events GROUP BY tenant_id HAVING count(*) = 80 AND max(sequence) = 80) whole";
    assert_eq!(app.db.count(gapless).await, 6);
    assert_eq!(app.db.count("api_keys WHERE pending_count = 80").await, 6);
}
