//! The table of outcomes, for ordinary and for idempotent backends.

use crate::support::{ApprovalStatus::*, FailureReason::*, *};

#[derive(Clone, Copy, Debug, PartialEq)]
enum End {
    Ran { calls: usize },
    Refused,
    Unknown,
}

const RAN: End = End::Ran { calls: 1 };
const RETRIED: End = End::Ran { calls: 2 };

/// The backend's first answer (0 drops the connection), and the end for each kind of backend.
const TABLE: &[(u16, End, End)] = &[
    (200, RAN, RAN),
    (202, RAN, RAN),
    (204, RAN, RAN),
    (429, RETRIED, RETRIED),
    (301, End::Refused, End::Refused),
    (302, End::Unknown, RETRIED),
    (303, End::Unknown, RETRIED),
    (307, End::Refused, End::Refused),
    (308, End::Refused, End::Refused),
    (400, End::Refused, End::Refused),
    (404, End::Refused, End::Refused),
    (408, End::Unknown, RETRIED),
    (409, End::Refused, RETRIED),
    (500, End::Unknown, RETRIED),
    (503, End::Unknown, RETRIED),
    (0, End::Unknown, RETRIED),
];

async fn end_of(app: &App, id: &str) -> End {
    let entry = app.agent.outcome(id).await;
    let calls = app.backend.calls_for(id).len();
    assert_eq!(entry.execution.clone().unwrap().attempts as usize, calls);
    let Some(failure) = &entry.failure else {
        assert_eq!(entry.status(), Executed);
        return End::Ran { calls };
    };
    assert_eq!((entry.status(), calls), (Failed, 1), "{entry:?}");
    let last = app.agent.history(id).await.pop().unwrap();
    assert_eq!(
        (last.status(), &*last.reason),
        (Failed, failure.reason().as_str_name())
    );
    assert_eq!(failure.may_have_run, failure.reason() == OutcomeUnknown);
    match failure.reason() {
        BackendRefused => End::Refused,
        OutcomeUnknown => End::Unknown,
        _ => panic!("{entry:?}"),
    }
}

/// Waits until the entry has had a failed attempt, then ends its hour of retries.
async fn run_out_of_time(app: &App, id: &str) -> FailureReason {
    let tried = async || {
        !app.agent
            .get(id)
            .await
            .execution
            .unwrap()
            .last_error
            .is_empty()
    };
    eventually("an attempt fails", tried).await;
    let hour = "give_up_at - now() BETWEEN '55 minutes' AND '1 hour'";
    assert!(app.db.entry_has(id, hour).await);
    app.db.backdate(id, "give_up_at", "1 s").await;
    app.agent.outcome(id).await.failure.unwrap().reason()
}

#[tokio::test]
async fn each_answer_ends_as_the_table_says() {
    let app = App::start().await;
    app.secret
        .ok(put_backend(idempotent(app.backend.named("safe"))))
        .await;
    let elsewhere = format!("{}/elsewhere", app.backend.url());

    let check = async |backend: &str, status: u16, expected: End| {
        let action = format!("{backend}-{status}");
        let first = match status {
            0 => Reply::dropped(),
            _ => Reply::status(status).header("location", &elsewhere),
        };
        app.backend
            .script(&format!("/{action}"), &[first, Reply::ok()]);
        app.secret.ok(put_action(action_on(&action, backend))).await;
        let id = app.approved(&action).await;
        assert_eq!(end_of(&app, &id).await, expected, "{action}");
    };
    let cases = TABLE.iter().flat_map(|&(status, ordinary, idempotent)| {
        [
            check("default", status, ordinary),
            check("safe", status, idempotent),
        ]
    });
    join_all(cases).await;

    assert!(
        app.backend
            .calls()
            .iter()
            .all(|call| call.target != "/elsewhere")
    );
}

#[tokio::test]
async fn a_refused_retry_says_that_the_first_attempt_may_have_run() {
    let app = App::start().await;
    app.add_route(idempotent(app.backend.named("safe"))).await;
    app.backend
        .script("/safe", &[Reply::dropped(), Reply::status(404)]);

    let id = app.approved("safe").await;

    let failure = app.agent.outcome(&id).await.failure.unwrap();
    assert_eq!(
        (failure.reason(), failure.may_have_run),
        (BackendRefused, true)
    );
    let unreconciled = ListRequest::default().with(|it| it.unreconciled = true);
    let listed = app.secret.ok(unreconciled.clone()).await.approvals;
    assert_eq!(listed[0].approval_id, id);
    app.secret.ok(reconcile(&id, Finding::Ran)).await;
    assert_eq!(app.secret.ok(unreconciled).await.approvals, []);
}

#[tokio::test]
async fn a_timeout_is_an_unknown_outcome_unless_the_backend_is_idempotent() {
    let app = App::start().await;
    let impatient = |name| app.backend.named(name).with(|it| it.timeout = seconds(6.0));
    app.add_route(impatient("plain")).await;
    app.add_route(idempotent(impatient("safe"))).await;
    for path in ["/plain", "/safe"] {
        app.backend
            .script(path, &[Reply::ok().after(&Gate::default()), Reply::ok()]);
    }

    let (plain, safe) = (app.approved("plain").await, app.approved("safe").await);

    assert_eq!(end_of(&app, &safe).await, RETRIED);
    assert_eq!(end_of(&app, &plain).await, End::Unknown);
}

#[tokio::test]
async fn a_write_that_was_never_sent_is_retried_until_the_backend_is_back() {
    let app = App::start().await;
    let mut down = MockBackend::not_listening();
    app.add_route(down.named("plain")).await;
    app.add_route(idempotent(down.named("safe"))).await;
    let ids = [app.approved("plain").await, app.approved("safe").await];
    for id in &ids {
        let retried = async || app.agent.get(id).await.execution.unwrap().attempts >= 2;
        eventually("a second attempt", retried).await;
    }

    down.listen();

    for id in &ids {
        assert_eq!(app.agent.outcome(id).await.status(), Executed);
        assert_eq!(down.calls_for(id).len(), 1);
    }
}

#[tokio::test]
async fn retries_back_off_and_honour_retry_after() {
    let app = App::start().await;
    let busy = Reply::status(429);
    app.backend.script(
        "/told",
        &[busy.clone().header("retry-after", "3"), Reply::ok()],
    );
    app.backend
        .script("/untold", &[busy.clone(), busy.clone(), busy, Reply::ok()]);

    let (told, untold) = (app.approved("told").await, app.approved("untold").await);

    for (id, calls, least) in [(&told, 2, 2.9), (&untold, 4, 1.5)] {
        assert_eq!(end_of(&app, id).await, End::Ran { calls });
        let made = app.backend.calls_for(id);
        assert!((made[calls - 1].at - made[0].at).as_secs_f64() >= least);
    }
}

#[tokio::test]
async fn retries_stop_after_an_hour_and_say_whether_the_write_can_have_run() {
    let app = App::start().await;
    let down = MockBackend::not_listening();
    app.add_route(down.named("down")).await;
    app.add_route(idempotent(app.backend.named("shaky"))).await;
    app.backend.script("/busy", &[Reply::status(429)]);
    app.backend
        .script("/shaky", &[Reply::status(500), Reply::status(429)]);

    let check = async |action: &str, reason: FailureReason| {
        let id = app.approved(action).await;
        assert_eq!(run_out_of_time(&app, &id).await, reason, "{action}");
    };
    tokio::join!(
        check("down", BackendUnreachable),
        check("busy", BackendUnreachable),
        check("shaky", OutcomeUnknown)
    );
}

#[tokio::test]
async fn a_write_that_may_have_run_cannot_be_cancelled_between_attempts() {
    let app = App::start().await;
    app.add_route(idempotent(app.backend.named("safe"))).await;
    app.backend
        .script("/safe", &[Reply::status(503).header("retry-after", "600")]);
    let id = app.approved("safe").await;
    let resting = async || app.db.entry_has(&id, "run_at > now() + '5 minutes'").await;
    eventually("the retry is planned", resting).await;

    app.agent
        .refused(cancel(&id), ErrorReason::AlreadyStarted)
        .await;
    app.secret.ok(revoke_key(&app.agent.id)).await;

    assert_eq!(app.secret.get(&id).await.status(), Approved);
}

#[tokio::test]
async fn any_successful_answer_is_executed_with_a_json_result() {
    let app = App::start().await;
    let exact = r#"{"id": 123456789012345678901234567890, "note":"a\u0000b"}"#;
    for (answer, result, incomplete) in [
        (exact.as_bytes().to_vec(), exact, false),
        (Vec::new(), "null", false),
        (
            b"<b>\"done\"</b>\0".to_vec(),
            r#""<b>\"done\"</b>\u0000""#,
            false,
        ),
        (b"caf\xe9".to_vec(), "\"caf\u{fffd}\"", false),
        (vec![b'7'; 5 << 20], "null", true),
    ] {
        app.backend
            .script("/redeem_voucher", &[Reply::new(200, answer)]);
        let entry = app.agent.submit("redeem_voucher", "{}").await;
        assert_eq!(
            (entry.status(), &*entry.execution_result),
            (Executed, result)
        );
        assert_eq!(entry.execution.unwrap().result_incomplete, incomplete);
    }
}

#[tokio::test]
async fn a_slow_backend_delays_no_other() {
    let app = App::start().await;
    let slow = MockBackend::start();
    let gate = slow.stall("/slow");
    let patient = slow.named("slow").with(|it| it.timeout = seconds(600.0));
    app.add_route(patient).await;
    let stuck = join_all((0..150).map(|_| app.approved("slow"))).await;
    eventually("calls pile up", async || slow.calls().len() > 1).await;

    let quick = app.approved("refund").await;

    assert_eq!(app.agent.outcome(&quick).await.status(), Executed);
    gate.open();
    for id in &stuck {
        assert_eq!(app.agent.outcome(id).await.status(), Executed);
    }
    assert_eq!(slow.calls().len(), stuck.len());
}

#[tokio::test]
async fn a_write_that_may_have_run_is_not_repeated_once_its_backend_is_no_longer_idempotent() {
    let app = App::start().await;
    app.add_route(idempotent(app.backend.named("safe"))).await;
    let gate = Gate::default();
    app.backend
        .script("/safe", &[Reply::status(500).after(&gate)]);
    let id = app.approved("safe").await;
    app.backend.called_for(&id).await;

    app.secret.ok(put_backend(app.backend.named("safe"))).await;
    gate.open();

    assert_eq!(
        app.agent.outcome(&id).await.failure.unwrap().reason(),
        OutcomeUnknown
    );
    assert_eq!(app.backend.calls().len(), 1);
}

#[tokio::test]
async fn a_retry_goes_only_to_the_address_where_the_write_may_have_run() {
    let app = App::start().await;
    let (moved, typo) = (MockBackend::start(), MockBackend::not_listening());
    let gate = Gate::default();
    let mut ids = Vec::new();
    for name in ["moves", "respelled"] {
        app.add_route(idempotent(app.backend.named(name))).await;
        app.backend.script(
            &format!("/{name}"),
            &[Reply::status(500).after(&gate), Reply::ok()],
        );
        ids.push(app.approved(name).await);
        app.backend.called_for(ids.last().unwrap()).await;
    }
    app.add_route(idempotent(typo.named("mended"))).await;
    ids.push(app.approved("mended").await);
    let tried = async || app.agent.get(&ids[2]).await.execution.unwrap().attempts > 0;
    eventually("an attempt finds nobody", tried).await;

    let respelled = http_backend("respelled", &format!("{}/", app.backend.url()), &[]);
    for backend in [moved.named("moves"), respelled, moved.named("mended")] {
        app.secret.ok(put_backend(idempotent(backend))).await;
    }
    gate.open();

    let failure = app.secret.outcome(&ids[0]).await.failure.unwrap();
    assert_eq!(failure.reason(), OutcomeUnknown);
    assert!(
        failure.detail.contains("address has changed"),
        "{failure:?}"
    );
    assert!(moved.calls_for(&ids[0]).is_empty());
    for id in &ids[1..] {
        assert_eq!(app.agent.outcome(id).await.status(), Executed);
    }
}

#[tokio::test]
async fn a_backend_can_say_that_a_retry_is_of_no_use() {
    let app = App::start().await;
    app.add_route(idempotent(app.backend.named("safe"))).await;
    for (status, end) in [(500, End::Unknown), (429, End::Refused)] {
        let reply = Reply::status(status).header("stripe-should-retry", "false");
        app.backend.script("/safe", &[reply, Reply::ok()]);
        assert_eq!(end_of(&app, &app.approved("safe").await).await, end);
    }
}

#[tokio::test]
async fn everybody_reads_holdgates_account_of_a_failure_and_only_the_submitter_the_backends() {
    let app = App::start().await;
    let down = MockBackend::not_listening();
    app.add_route(down.named("down")).await;
    let reader = app.operator(Role::Developer).await;
    let location = "https://new.example.com/cards/4242";
    app.backend.script(
        "/moved",
        &[Reply::new(308, "for 4242").header("location", location)],
    );

    let (unsent, moved) = (app.approved("down").await, app.approved("moved").await);

    assert!(
        app.agent
            .outcome(&moved)
            .await
            .failure
            .unwrap()
            .detail
            .contains(location)
    );
    let told = reader.get(&moved).await.failure.unwrap().detail;
    assert!(
        told.contains("https://new.example.com") && !told.contains("4242"),
        "{told}"
    );
    let said = async || {
        reader
            .get(&unsent)
            .await
            .execution
            .unwrap()
            .last_error
            .contains("Could not connect")
    };
    eventually("a reader learns why it waits", said).await;
    run_out_of_time(&app, &unsent).await;
    let told = reader.get(&unsent).await.failure.unwrap().detail;
    assert!(
        told.contains("one hour") && told.contains("Could not connect"),
        "{told}"
    );
}

#[tokio::test]
async fn a_compressed_answer_is_decoded_within_the_size_limit() {
    use async_compression::tokio::bufread::*;
    use tokio::io::{AsyncRead, AsyncReadExt};

    async fn bytes(mut encoder: impl AsyncRead + Unpin) -> Vec<u8> {
        let mut bytes = Vec::new();
        encoder.read_to_end(&mut bytes).await.unwrap();
        bytes
    }
    let app = App::start().await;
    let result = r#"{"refund": "re_1"}"#;
    let json = result.as_bytes();
    let gzip = bytes(GzipEncoder::new(json)).await;
    let bomb = bytes(ZstdEncoder::new(&vec![b'7'; 64 << 20][..])).await;
    for (coding, answer, expected) in [
        ("GZIP", gzip.clone(), Some(result)),
        ("deflate", bytes(ZlibEncoder::new(json)).await, Some(result)),
        (
            "deflate",
            bytes(DeflateEncoder::new(json)).await,
            Some(result),
        ),
        ("br", bytes(BrotliEncoder::new(json)).await, Some(result)),
        ("zstd", bytes(ZstdEncoder::new(json)).await, Some(result)),
        (
            "gzip, zstd",
            bytes(ZstdEncoder::new(&gzip[..])).await,
            Some(result),
        ),
        ("utf-8", json.to_vec(), Some(result)),
        ("gzip", Vec::new(), Some("null")),
        ("gzip", gzip[..gzip.len() - 9].to_vec(), None),
        ("gzip", json.to_vec(), None),
        ("zstd", bomb, None),
    ] {
        let reply = Reply::new(200, answer).header("content-encoding", coding);
        app.backend.script("/redeem_voucher", &[reply]);
        let entry = app.agent.submit("redeem_voucher", "{}").await;
        assert_eq!(entry.status(), Executed);
        assert_eq!(
            entry.execution_result,
            expected.unwrap_or("null"),
            "{coding}"
        );
        assert_eq!(
            entry.execution.unwrap().result_incomplete,
            expected.is_none(),
            "{coding}"
        );
    }
}
