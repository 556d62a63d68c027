//! Each limit, just under and just over.

use tonic_types::StatusExt;

use crate::support::{ErrorReason::*, *};

fn text(bytes: usize) -> String {
    "x".repeat(bytes)
}

fn body_of(bytes: usize) -> SubmitRequest {
    submit("refund", &format!(r#"{{"a":"{}"}}"#, text(bytes - 8)))
}

fn nested(levels: usize) -> SubmitRequest {
    let (open, close) = ("[".repeat(levels - 1), "]".repeat(levels - 1));
    submit("refund", &format!(r#"{{"a":{open}{close}}}"#))
}

fn labelled(count: usize, name_bytes: usize, value_bytes: usize) -> SubmitRequest {
    let label = |number| (format!("{number:x>name_bytes$}"), text(value_bytes));
    submit("refund", "{}").with(|it| it.labels = (0..count).map(label).collect())
}

#[track_caller]
fn assert_names(refusal: &tonic::Status, limit: &[&str]) {
    let named = limit.iter().any(|name| refusal.message().contains(name));
    assert!(named, "{refusal} does not name the limit {limit:?}");
}

#[tokio::test]
async fn a_submit_at_each_limit_is_held_and_one_past_it_is_refused() {
    type Sized = fn(usize) -> SubmitRequest;
    let app = App::start().await;
    let justified: Sized = |bytes| body_of(8).with(|it| it.justification = text(bytes));
    let keyed: Sized = |bytes| body_of(8).with(|it| it.idempotency_key = text(bytes));
    let limits: [(Sized, usize, &str, ErrorReason); 8] = [
        (body_of, 1 << 20, "1 MiB", BodyTooLarge),
        (nested, 64, "64", LimitExceeded),
        (
            |bytes| submit(&text(bytes), "{}"),
            128,
            "128",
            LimitExceeded,
        ),
        (justified, 4096, "4 KiB", LimitExceeded),
        (keyed, 255, "255", LimitExceeded),
        (|count| labelled(count, 2, 1), 32, "32", LimitExceeded),
        (|bytes| labelled(1, bytes, 1), 128, "128", LimitExceeded),
        (|bytes| labelled(1, 2, bytes), 1024, "1 KiB", LimitExceeded),
    ];

    for (sized, limit, name, reason) in limits {
        app.agent.ok(sized(limit)).await;
        let answer = app.agent.call(sized(limit + 1)).await;
        let refusal = assert_refusal(answer.err(), reason, name);
        assert_names(&refusal, &[name, &limit.to_string()]);
    }
    app.agent.refused(nested(200_000), LimitExceeded).await;
    app.agent.refused(body_of(20 << 20), BodyTooLarge).await;

    assert_eq!(app.db.count("approvals").await, limits.len());
    assert_eq!(app.db.count("events").await, limits.len());
}

#[tokio::test]
async fn a_reason_may_be_4_kib() {
    let app = App::start().await;
    let (first, second) = (
        app.agent.hold("refund").await,
        app.agent.hold("refund").await,
    );
    let rejection = |bytes| reject(&first).with(|it| it.reason = text(bytes));
    let withdrawal = |bytes| cancel(&second).with(|it| it.reason = text(bytes));

    assert_names(
        &app.secret.refused(rejection(4097), LimitExceeded).await,
        &["4 KiB", "4096"],
    );
    assert_names(
        &app.agent.refused(withdrawal(4097), LimitExceeded).await,
        &["4 KiB", "4096"],
    );
    assert_eq!(app.db.count("events").await, 2);

    app.secret.ok(rejection(4096)).await;
    app.agent.ok(withdrawal(4096)).await;
}

#[tokio::test]
async fn settings_have_limits_too() {
    let app = App::start().await;
    let secret = &app.secret;
    let policy = |bytes: usize| set_policy(&format!("{{{}}}", " ".repeat(bytes - 2)));
    let agent_key = || new_key(KeyType::Agent, &[]);
    let named = |bytes| agent_key().with(|it| it.name = text(bytes));
    let scoped = |count| agent_key().with(|it| it.scopes = (1..=count).map(text).collect());
    let lasting = |ttl| agent_key().with(|it| it.ttl = seconds(ttl));
    let patient = |timeout| {
        put_backend(
            app.backend
                .named("a")
                .with(|it| it.timeout = seconds(timeout)),
        )
    };
    let operator = |bytes| {
        new_operator(&format!("{bytes}@example.com"), Role::Admin)
            .with(|it| it.password = text(bytes))
    };

    secret.ok(policy(256 << 10)).await;
    secret.ok(named(128)).await;
    secret.ok(scoped(100)).await;
    secret.ok(lasting(90.0 * 86_400.0)).await;
    secret.ok(patient(600.0)).await;
    secret.ok(operator(8)).await;
    secret.ok(operator(1024)).await;
    let before = app.db.count("api_keys").await;

    for (answer, limit) in [
        (
            secret.call(policy((256 << 10) + 1)).await.err(),
            &["256 KiB", "262144"][..],
        ),
        (secret.call(named(129)).await.err(), &["128"]),
        (secret.call(scoped(101)).await.err(), &["100"]),
        (
            secret.call(lasting(90.0 * 86_400.0 + 1.0)).await.err(),
            &["90 days"],
        ),
        (
            secret.call(patient(601.0)).await.err(),
            &["10 minutes", "600"],
        ),
        (secret.call(operator(7)).await.err(), &["8"]),
        (secret.call(operator(1025)).await.err(), &["1 KiB", "1024"]),
    ] {
        let refusal = answer.expect(limit[0]);
        assert_eq!(refusal.code(), tonic::Code::InvalidArgument, "{refusal}");
        assert_names(&refusal, limit);
    }
    assert_eq!(app.db.count("api_keys").await, before);
}

#[tokio::test]
async fn a_key_may_have_only_so_many_entries_pending() {
    let app = App::start_without("expiry").await;
    app.secret
        .set_policy(json!({"max_pending_per_key": 1}))
        .await;
    let once = submit("refund", "{}").with(|it| it.idempotency_key = "first".into());
    let first = app.agent.submit_with(once.clone()).await.approval_id;

    let refusal = app
        .agent
        .refused(submit("refund", "{}"), TooManyPending)
        .await;
    assert!(refusal.get_details_retry_info().is_some());
    assert!(app.agent.ok(once).await.deduplicated);
    assert!(app.agent.submit("redeem_voucher", "{}").await.done);
    app.another_agent().await.hold("refund").await;

    // Every way out of the queue frees the place.
    app.secret.approve(&first).await;
    app.secret.reject(&app.agent.hold("refund").await).await;
    app.agent.cancel(&app.agent.hold("refund").await).await;
    let overdue = app.agent.hold("refund").await;
    app.db.backdate(&overdue, "expires_at", "1 ms").await;
    assert!(app.agent.get(&overdue).await.done);
    app.agent.hold("refund").await;
    app.agent
        .refused(submit("refund", "{}"), TooManyPending)
        .await;
}

#[tokio::test]
async fn a_key_over_its_rate_is_told_when_to_try_again() {
    let app = App::start_with(&[("HOLDGATE_RATE_LIMIT", "5")]).await;
    let calm = app.another_agent().await;

    let answers = join_all((0..200).map(|_| app.agent.call(submit("refund", "{}")))).await;

    let (held, mut refused): (Vec<_>, Vec<_>) = answers.into_iter().partition(Result::is_ok);
    assert!(held.len() >= 5);
    assert_eq!(app.db.count("approvals").await, held.len());
    let refusal = assert_refusal(refused.pop().and_then(Result::err), RateLimited, "a burst");
    let delay = refusal
        .get_details_retry_info()
        .unwrap()
        .retry_delay
        .unwrap();
    assert!(delay > Duration::ZERO);
    calm.hold("refund").await;
    let let_in = async || app.agent.call(submit("refund", "{}")).await.is_ok();
    eventually("the key is let in again", let_in).await;
}
