//! Each release's database, as `scripts/snapshot` recorded it, opens whole in this version.

use std::{fs, path::Path};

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

async fn opens_whole(release: &Path) {
    let access = json_in(&release.join("access.json"));
    let given = |name: &str| access[name].as_str().unwrap();
    let db = Database::create().await;
    let dump = fs::read_to_string(release.join("database.sql")).unwrap();
    db.execute(&format!("{dump}; RESET ALL")).await;
    let settings = Settings::new(&db)
        .with("HOLDGATE_MASTER_KEY", given("master_key"))
        .with("HOLDGATE_DISABLE_TASKS", "webhooks,retention");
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
    let released = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released");
    let releases: Vec<_> = fs::read_dir(released)
        .unwrap()
        .map(|it| it.unwrap().path())
        .collect();
    assert!(!releases.is_empty());
    for release in releases {
        opens_whole(&release).await;
    }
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
