//! Each release's database, as `scripts/snapshot` recorded it, opens whole in this version.

use std::{
    fs,
    path::{Path, PathBuf},
};

use serde_json::Value;
use tokio::process::Command;

use crate::support::*;

/// Later versions may say more, but nothing less and nothing else.
fn assert_still_says(now: &Value, then: &Value, place: &str) {
    match then {
        Value::Object(fields) => {
            for (name, value) in fields {
                assert_still_says(&now[name], value, &format!("{place}.{name}"));
            }
        }
        Value::Array(items) => {
            assert_eq!(now.as_array().map(Vec::len), Some(items.len()), "{place}");
            for (at, item) in items.iter().enumerate() {
                assert_still_says(&now[at], item, &format!("{place}[{at}]"));
            }
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

fn json_in(file: &Path) -> Value {
    serde_json::from_slice(&fs::read(file).unwrap()).unwrap()
}

fn releases() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released")
}

/// The release's database, not yet migrated, and the settings that serve it.
async fn restored(release: &Path) -> (Database, Settings) {
    let access = json_in(&release.join("access.json"));
    let db = Database::create().await;
    let dump = fs::read_to_string(release.join("database.sql")).unwrap();
    db.execute(&format!("{dump}; RESET ALL")).await;
    let settings = Settings::new(&db)
        .with(
            "HOLDGATE_MASTER_KEY",
            access["master_key"].as_str().unwrap(),
        )
        .with("HOLDGATE_DISABLE_TASKS", "webhooks,retention");
    (db, settings)
}

async fn opens_whole(release: &Path) {
    let access = json_in(&release.join("access.json"));
    let given = |name: &str| access[name].as_str().unwrap();
    let (_db, settings) = restored(release).await;
    let server = Server::start(settings).await;

    let grpcurl = installed("grpcurl").await;
    for answer in fs::read_dir(release.join("answers")).unwrap() {
        let file = answer.unwrap().path();
        let method = format!("holdgate.v1.{}", file.file_stem().unwrap().display());
        let header = format!("x-api-key: {}", given("secret_key"));
        let mut call = Command::new(&grpcurl);
        call.args(["-plaintext", "-H", &header, &server.address, &method]);
        let now = serde_json::from_str(&run_to_success(&mut call).await).unwrap();
        assert_still_says(&now, &json_in(&file), &method);
    }

    let (agent, worker) = (
        server.client(given("agent_key")),
        server.client(given("worker_key")),
    );
    let body = r#"{ "amount": 5 }"#;
    let retry = agent
        .ok(submit("refund", body).with(|it| it.idempotency_key = "5".into()))
        .await;
    assert_eq!(retry.approval.unwrap().approval_id, given("pending_id"));
    let owner = server
        .anonymous()
        .sign_in(OWNER_EMAIL, given("owner_password"))
        .await;
    owner.approve(given("pending_id")).await;
    assert_eq!(
        worker.ok(claim_from("jobs", 30.0)).await.tasks[0].body,
        body
    );
    let events = agent
        .watch(watch_after(given("cursor")))
        .await
        .take(10)
        .await;
    assert_eq!(events[9].r#type, "agent.action.approved");
    assert_eq!(events[9].approval_id, given("pending_id"));
}

#[tokio::test]
async fn every_release_s_data_opens_whole() {
    let releases: Vec<_> = fs::read_dir(releases())
        .unwrap()
        .map(|it| it.unwrap().path())
        .collect();
    assert!(!releases.is_empty());
    for release in releases {
        opens_whole(&release).await;
    }
}

#[tokio::test]
async fn what_0_1_said_had_not_run_without_proof_must_be_reconciled_before_it_is_resubmitted() {
    let release = releases().join("0.1");
    let (db, settings) = restored(&release).await;
    let failed = json!({"status": "failed", "failure_reason": "backend_refused", "backend_type": "http",
        "may_have_run": false, "reconciled": false, "idempotent": false, "attempts": 1,
        "idempotency_key": null, "outcome": null, "rulings": []});
    let restore = json!([{"kind": "cancel", "actor": {"type": "system", "name": ""}, "at": "2026-01-01T00:00:00Z",
        "reason": "The database was restored from a backup. This write may have run all the same."}]);
    let cases = [
        (json!({"http_status": 302}), true),
        (json!({"http_status": 408}), true),
        (json!({"http_status": 200, "backend_type": "mcp"}), true),
        (
            json!({"http_status": 400, "idempotent": true, "attempts": 2}),
            true,
        ),
        (
            json!({"status": "cancelled", "failure_reason": null, "http_status": null, "rulings": restore}),
            true,
        ),
        (json!({"http_status": 307}), false),
        (json!({"http_status": 400, "attempts": 2}), false),
        (json!({"http_status": 401, "backend_type": "mcp"}), false),
    ];
    let id = |nth: usize| uuid::Uuid::from_u128(nth as u128 + 1).to_string();
    for (nth, (columns, _)) in cases.iter().enumerate() {
        let id = json!({"id": id(nth)});
        db.execute(&format!(
            "INSERT INTO approvals SELECT twin.* FROM approvals a,
                 jsonb_populate_record(a, '{failed}'::jsonb || '{columns}' || '{id}') twin
             WHERE a.status = 'executed' LIMIT 1"
        ))
        .await;
    }

    let server = Server::start(settings).await;

    let secret = server.client(
        json_in(&release.join("access.json"))["secret_key"]
            .as_str()
            .unwrap(),
    );
    let unreconciled = ListRequest::default().with(|it| it.unreconciled = true);
    let listed = secret.ok(unreconciled).await.approvals;
    for (nth, (columns, in_doubt)) in cases.iter().enumerate() {
        assert_eq!(
            listed.iter().any(|it| it.approval_id == id(nth)),
            *in_doubt,
            "{columns}"
        );
    }
    let refusal = secret
        .refused(resubmit(&id(0)), ErrorReason::NotResubmittable)
        .await;
    assert!(refusal.message().contains("reconcile"), "{refusal}");
}

#[tokio::test]
async fn a_schema_from_a_later_version_is_refused() {
    let db = Database::create().await;
    let settings = Settings::new(&db);
    assert!(settings.run(&["migrate"]).await.status.success());
    db.execute(
        "INSERT INTO holdgate_migrations (version, description, success, checksum, execution_time)
         VALUES (9999, 'later', true, '', 0)",
    )
    .await;

    for command in ["serve", "migrate"] {
        assert!(
            settings
                .refusal(&[command])
                .await
                .contains("run a newer Holdgate")
        );
    }

    db.execute("DELETE FROM holdgate_migrations WHERE version = 9999")
        .await;
    db.execute("UPDATE holdgate_migrations SET checksum = '' WHERE version = 2")
        .await;
    let refusal = settings.refusal(&["serve"]).await;
    assert!(
        refusal.contains("migration 2 is not this Holdgate's"),
        "{refusal}"
    );
}
