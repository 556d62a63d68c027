//! `holdgate dev`: what it prints, the demo that it sets up, and its private Postgres.

mod lifetime;
pub mod process;

use std::{fs, net::TcpListener, path::PathBuf};

use serde_json::Value;
use tempfile::{NamedTempFile, TempDir};
use tokio::process::Command;

use self::process::Dev;
use crate::support::*;

const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");

/// A data folder, and settings that name it and a database of the test's own.
struct Home {
    data_dir: PathBuf,
    settings: Settings,
    _database: Database,
    _folder: TempDir,
}

impl Home {
    async fn new() -> Self {
        let (folder, database) = (TempDir::new().unwrap(), Database::create().await);
        let data_dir = folder.path().join("Jo's data");
        let settings = Settings::new(&database)
            .without("HOLDGATE_MASTER_KEY")
            .without("HOLDGATE_ALLOW_NETWORKS")
            .with("HOLDGATE_LOG", "error")
            .with("HOLDGATE_DATA_DIR", data_dir.to_str().unwrap());
        Self {
            data_dir,
            settings,
            _database: database,
            _folder: folder,
        }
    }

    async fn with_private_postgres() -> Self {
        let mut home = Self::new().await;
        home.settings = home
            .settings
            .with("DATABASE_URL", "")
            .with("PGSSLMODE", "require");
        home
    }
}

/// The entity that the demo backend answers with.
async fn run(dev: &Dev, action: &str, body: Value) -> Value {
    let entry = attempt(dev, action, body).await;
    assert_eq!(entry.status(), ApprovalStatus::Executed, "{entry:?}");
    serde_json::from_str(&entry.execution_result).unwrap()
}

async fn attempt(dev: &Dev, action: &str, body: Value) -> Approval {
    let entry = dev.secret.submit(action, &body.to_string()).await;
    dev.secret.outcome(&entry.approval_id).await
}

async fn assert_fails(settings: &Settings, naming: &str) {
    let output = settings.run(&["dev"]).await;
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        !output.status.success() && message.contains(naming),
        "{message}"
    );
}

#[tokio::test]
async fn the_printed_lines_work_when_pasted() {
    // Ahead of the deadlines, because a first build of grpcurl takes minutes.
    installed("grpcurl").await;
    let home = Home::new().await;
    // With no grpcurl on its PATH, `dev` prints the line that installs it too.
    let settings = home
        .settings
        .with("PATH", "")
        .with("CARGO_MANIFEST_DIR", CHECKOUT);
    let dev = Dev::start(&settings).await;
    let lines =
        &dev.printed[dev.printed.find("\n# ").unwrap()..dev.printed.find("\nReady").unwrap()];

    // Not a pipe, which the background watch would hold open if a later line failed.
    let output = NamedTempFile::new().unwrap();
    let mut shell = Command::new("sh");
    shell.args(["-ec", &format!("exec 2>&1 {lines}\nwait")]);
    shell.stdout(output.reopen().unwrap()).kill_on_drop(true);
    let status = in_time("the pasted lines", shell.status()).await.unwrap();
    let text = fs::read_to_string(output).unwrap();
    assert!(status.success(), "{text}");
    for expected in [
        "agent.action.executed",
        "ACTOR_TYPE_OPERATOR",
        "campaign_2",
        "my_function",
    ] {
        assert!(text.contains(expected), "no {expected} in {text}");
    }
    dev.stop().await;
}

#[tokio::test]
async fn the_demo_shop_keeps_what_the_six_actions_make() {
    let home = Home::new().await;
    let dev = Dev::start(&home.settings).await;

    let batch = run(
        &dev,
        "create_voucher",
        json!({"name": "Ten off", "count": 5000}),
    )
    .await;
    assert_eq!(
        (&batch["id"], &batch["count"]),
        (&json!("voucher_2"), &json!(5000))
    );
    for redemptions in 1..=2 {
        let voucher = run(&dev, "redeem_voucher", json!({"id": "voucher_5001"})).await;
        assert_eq!(
            voucher,
            json!({"id": "voucher_5001", "name": "Ten off", "redemptions": redemptions})
        );
    }
    let campaign = run(
        &dev,
        "create_campaign",
        json!({"name": "Été", "email": "a@example.com"}),
    )
    .await;
    assert_eq!(campaign, json!({"id": "campaign_2", "name": "Été"}));
    let renamed = run(
        &dev,
        "update_campaign",
        json!({"campaign_id": 1, "name": "New"}),
    )
    .await;
    assert_eq!(renamed, json!({"id": "campaign_1", "name": "New"}));
    let webhook = run(&dev, "create_webhook", json!({"events": "sold"})).await;
    assert_eq!(webhook["events"], json!(["sold"]));
    assert_eq!(
        run(&dev, "delete_webhook", json!({})).await["id"],
        webhook["id"]
    );

    for (action, body, hint) in [
        (
            "redeem_voucher",
            json!({"id": "voucher_5002"}),
            "voucher_5001",
        ),
        ("delete_webhook", json!({"id": webhook["id"]}), "webhook_1"),
        ("create_voucher", json!({"count": 1_000_001}), "1000000"),
        ("refund_order", json!({}), "create_voucher"),
    ] {
        let failure = attempt(&dev, action, body).await.failure.unwrap();
        assert_eq!(failure.reason(), FailureReason::BackendRefused);
        assert!(failure.detail.contains(hint), "{failure:?}");
    }

    let invoice = dev.agent.submit("send_invoice", r#"{"amount": 120}"#).await;
    assert_eq!(
        invoice.execution.unwrap().backend_type(),
        BackendType::Caller
    );
    assert_eq!(
        invoice.request_body_summary.unwrap().fields[0].value(),
        "120"
    );
    dev.stop().await;
}

#[tokio::test]
async fn the_demo_shop_runs_a_write_once_even_across_a_restart_on_another_port() {
    let home = Home::new().await;
    let http = reqwest::Client::builder()
        .no_proxy()
        .tls_certs_only([])
        .build()
        .unwrap();
    let create = async |dev: &Dev| {
        let request = http.post(format!("{}/create_campaign", dev.value("Demo shop")));
        let answer = request.header("idempotency-key", "same").send().await;
        answer.unwrap().text().await.unwrap()
    };
    let dev = Dev::start(&home.settings).await;
    let first = create(&dev).await;
    assert_eq!(create(&dev).await, first);
    let old_address = dev.value("Demo shop").replace("http://", "");
    dev.stop().await;

    let _taken = TcpListener::bind(&old_address);
    let dev = Dev::start(&home.settings).await;
    assert!(!dev.value("Demo shop").ends_with(&old_address));
    assert_eq!(create(&dev).await, first);
    assert_eq!(
        run(&dev, "create_campaign", json!({})).await["id"],
        "campaign_3"
    );
    dev.stop().await;
}

#[tokio::test]
async fn a_restart_replaces_dead_keys_and_keeps_the_users_changes() {
    let home = Home::new().await;
    let dev = Dev::start(&home.settings).await;
    let own_backend = MockBackend::start();
    dev.secret
        .ok(put_backend(own_backend.named("default")))
        .await;
    let name = || "delete_webhook".to_owned();
    dev.secret.ok(DeleteActionRequest { name: name() }).await;
    let owner = dev.agent.sign_in(OWNER_EMAIL, dev.value("Password")).await;
    for key in owner.ok(ListKeysRequest::default()).await.keys {
        owner.ok(revoke_key(&key.key_id)).await;
    }
    let get_default = || GetBackendRequest {
        name: "default".into(),
    };
    let default = owner.ok(get_default()).await;
    let old_address = dev.value("Demo shop").replace("http://", "");
    dev.stop().await;

    let _taken = TcpListener::bind(old_address);
    let dev = Dev::start(&home.settings).await;
    assert_eq!(dev.value("Tenant"), "demo");
    dev.agent.hold("create_campaign").await;
    assert_eq!(dev.secret.ok(get_default()).await, default);
    dev.secret
        .refused(GetActionRequest { name: name() }, ErrorReason::NotFound)
        .await;
    let old_password = dev.value("Password").to_owned();
    let change = ChangePasswordRequest {
        current_password: old_password.clone(),
        new_password: PASSWORD.into(),
    };
    dev.agent
        .sign_in(OWNER_EMAIL, &old_password)
        .await
        .ok(change)
        .await;
    dev.stop().await;

    let dev = Dev::start(&home.settings).await;
    assert!(!dev.printed.contains(&old_password));
    dev.agent.sign_in(OWNER_EMAIL, PASSWORD).await;
    dev.stop().await;
}

#[tokio::test]
async fn one_folder_serves_several_databases_but_one_dev_at_a_time() {
    let home = Home::new().await;
    let dev = Dev::start(&home.settings).await;
    let held = dev.agent.hold("create_campaign").await;
    assert_fails(&home.settings, "another `holdgate dev` is using").await;
    dev.stop().await;

    let empty = Database::create().await;
    let elsewhere = home.settings.with("DATABASE_URL", empty.url.as_str());
    // The set-up must also get through a very low rate limit.
    let dev = Dev::start(&elsewhere.with("HOLDGATE_RATE_LIMIT", "2")).await;
    assert_eq!(dev.value("Tenant"), "demo");
    dev.stop().await;

    let dev = Dev::start(&home.settings).await;
    assert_eq!(
        dev.agent.get(&held).await.status(),
        ApprovalStatus::PendingApproval
    );
    dev.stop().await;
}

#[tokio::test]
async fn a_database_from_another_folder_needs_its_master_key_and_gets_a_second_tenant() {
    let home = Home::new().await;
    Dev::start(&home.settings).await.stop().await;
    let other_folder = TempDir::new().unwrap();
    let other = home
        .settings
        .with("HOLDGATE_DATA_DIR", other_folder.path().to_str().unwrap());
    assert_fails(&other, "master-key.json").await;

    let key = fs::read(home.data_dir.join("master-key.json")).unwrap();
    let key: String = serde_json::from_slice(&key).unwrap();
    let dev = Dev::start(&other.with("HOLDGATE_MASTER_KEY", &key)).await;
    assert_eq!(dev.value("Tenant"), "demo-2");
    assert_eq!(
        run(&dev, "create_campaign", json!({})).await["id"],
        "campaign_2"
    );
    dev.stop().await;
}
