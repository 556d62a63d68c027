//! The procedures of `docs/operations.md`: moving a database by dump, and going back to a backup.

use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;
use tokio::process::Command;

use crate::support::{ApprovalStatus::*, *};

/// The server's own, where it has them: the one from npm comes without.
async fn client_program(name: &str) -> PathBuf {
    let own = Database::programs().join(name);
    if own.exists() {
        own
    } else {
        installed("postgres-clients").await.join(name)
    }
}

async fn run(program: &str, arguments: &[&str], file: &Path) {
    let mut command = Command::new(client_program(program).await);
    let output = command.args(arguments).arg(file).output().await.unwrap();
    assert!(output.status.success(), "{output:?}");
}

async fn dump(db: &Database) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    let arguments = ["--format=custom", "--dbname", db.url.as_str(), "--file"];
    run("pg_dump", &arguments, file.path()).await;
    file
}

/// Stops the server, and points it at a new database that holds the dump.
async fn restore(app: &mut App, dump: &NamedTempFile) {
    app.server.terminate();
    app.server.exited().await;
    app.db = Database::create().await;
    let url = app.db.url.as_str();
    let arguments = ["--single-transaction", "--no-owner", "--dbname", url];
    run("pg_restore", &arguments, dump.path()).await;
    let settings = app.server.settings.without("HOLDGATE_DISABLE_TASKS");
    app.server.settings = settings.with("DATABASE_URL", url);
}

#[tokio::test]
async fn a_database_that_is_moved_by_dump_carries_on_where_it_was() {
    let mut app = App::start_without("execution").await;
    let owner = app.owner().await;
    let body = r#"{ "sum": 1.50e2 }"#;
    let request = submit("refund", body).with(|it| it.idempotency_key = "once".into());
    let mut watch = app.secret.watch(watch_from_start()).await;
    let held = app.agent.submit_with(request.clone()).await.approval_id;
    let approved = app.approved("refund").await;
    watch.take(3).await;

    let backup = dump(&app.db).await;
    restore(&mut app, &backup).await;
    app.server.restart().await;

    assert_eq!(app.agent.outcome(&approved).await.status(), Executed);
    assert_eq!(app.agent.submit_with(request).await.approval_id, held);
    owner.approve(&held).await;
    assert_eq!(app.backend.called_for(&held).await.body, body);
    let events = app
        .secret
        .watch(watch_after(&watch.cursor))
        .await
        .take(3)
        .await;
    assert_eq!(types_of(&events), ["executed", "approved", "executed"]);
    assert_eq!((events[0].sequence, app.backend.calls().len()), (4, 2));
}

#[tokio::test]
async fn after_restore_keeps_an_old_backup_from_sending_anything_again() {
    let mut app = App::start_without("execution").await;
    app.add_route(idempotent(app.backend.named("safe"))).await;
    let approved = [app.approved("refund").await, app.approved("safe").await];
    let (held, overdue) = (
        app.agent.hold("refund").await,
        app.agent.hold("refund").await,
    );
    let expired = app.expired("refund", "{}").await;
    let rejected = app.agent.hold("refund").await;
    app.secret.reject(&rejected).await;
    app.add_route(worker_backend("jobs")).await;
    let refused = app.approved("jobs").await;
    let worker = app.key(KeyType::Worker, &["jobs"]).await;
    let task = worker.ok(claim_from("jobs", 30.0)).await.tasks.remove(0);
    worker.ok(complete(&task, Outcome::Refused)).await;
    let backup = dump(&app.db).await;
    let executor = app.replica().await;
    app.secret.approve(&held).await;
    app.secret.approve(&overdue).await;
    for id in approved.iter().chain([&held, &overdue]) {
        assert_eq!(app.agent.outcome(id).await.status(), Executed);
    }
    let cursor = app.secret.watch(watch_from_now()).await.cursor;
    let refusal = app.server.settings.refusal(&["after-restore"]).await;
    assert!(refusal.contains("stop every replica"), "{refusal}");
    drop(executor);

    restore(&mut app, &backup).await;
    app.db.backdate(&overdue, "expires_at", "1 s").await;
    let output = app.server.settings.run(&["after-restore"]).await;
    app.server.restart().await;

    assert!(output.status.success(), "{output:?}");
    let lines = String::from_utf8(output.stdout).unwrap();
    let lines = Vec::from_iter(
        lines
            .lines()
            .map(|it| it.parse::<serde_json::Value>().unwrap()),
    );
    assert_eq!(lines.len(), 4);
    let [plain, safe] = &approved;
    for (id, status) in [
        (plain, Failed),
        (safe, Failed),
        (&held, Cancelled),
        (&overdue, Cancelled),
    ] {
        assert_eq!(app.agent.history(id).await.pop().unwrap().status(), status);
        let line = lines
            .iter()
            .find(|line| line["approvalId"] == **id)
            .unwrap();
        assert_eq!(line["status"], format!("{status:?}").to_uppercase());
    }
    let unreconciled = ListRequest::default().with(|it| it.unreconciled = true);
    assert_eq!(app.secret.ok(unreconciled.clone()).await.approvals.len(), 4);
    for id in [&held, &overdue] {
        let cancellation = app.agent.get(id).await.cancellation.unwrap();
        assert!(cancellation.reason.contains("restored from a backup"));
        assert!(cancellation.may_have_run);
    }
    for id in [plain, &held] {
        app.secret.ok(reconcile(id, Finding::DidNotRun)).await;
    }
    assert_eq!(app.secret.ok(unreconciled).await.approvals.len(), 2);
    for id in [&expired, &refused, plain, &held] {
        app.secret
            .refused(resubmit(id), ErrorReason::NotResubmittable)
            .await;
    }
    let resumed = app.secret.try_watch(watch_after(&cursor)).await;
    assert_refusal(
        resumed.err(),
        ErrorReason::CursorOutOfRange,
        "the old cursor",
    );
    assert_eq!(
        app.agent.submit("redeem_voucher", "{}").await.status(),
        Executed
    );
    assert_eq!(app.backend.calls().len(), 5);
}
