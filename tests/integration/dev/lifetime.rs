//! How the private Postgres starts and ends with `dev`.

use std::os::unix::fs::PermissionsExt;

use nix::{
    sys::signal::{Signal, kill, killpg},
    unistd::getpgid,
};

use super::{process::postgres_in, *};

#[tokio::test]
async fn data_and_keys_survive_every_kind_of_ending_and_postgres_does_not() {
    let home = Home::with_private_postgres().await;
    let mut dev = Dev::start(&home.settings).await;
    let keys =
        |dev: &Dev| [&dev.agent.token, &dev.secret.token, dev.value("Password")].map(String::from);
    let first_keys = keys(&dev);
    let held = dev.agent.hold("create_campaign").await;

    for (signal, number) in [
        (Signal::SIGINT, 2),
        (Signal::SIGTERM, 3),
        (Signal::SIGKILL, 4),
    ] {
        let voucher = run(&dev, "create_voucher", json!({})).await;
        assert_eq!(voucher["id"], format!("voucher_{number}"));
        assert!(postgres_in(&home.data_dir).is_some());
        if signal == Signal::SIGKILL {
            dev.signal(signal).await;
            eventually("Postgres ends", async || {
                postgres_in(&home.data_dir).is_none()
            })
            .await;
        } else {
            assert!(dev.signal(signal).await, "{signal}");
            assert_eq!(postgres_in(&home.data_dir), None, "{signal}");
        }
        dev = Dev::start(&home.settings).await;
        assert_eq!(keys(&dev), first_keys);
    }

    dev.secret.approve(&held).await;
    assert_eq!(
        dev.agent.outcome(&held).await.status(),
        ApprovalStatus::Executed
    );
    for name in [
        "master-key.json",
        "credentials.json",
        "postgres/access.json",
    ] {
        let file = home.data_dir.join(name).metadata().unwrap();
        assert_eq!(file.permissions().mode() & 0o777, 0o600, "{name}");
    }
    dev.stop().await;
}

#[tokio::test]
async fn a_restart_gets_past_an_orphaned_postgres_and_a_crashed_one() {
    let home = Home::with_private_postgres().await;
    let dev = Dev::start(&home.settings).await;
    let held = dev.agent.hold("create_campaign").await;

    // Postgres ignores the SIGUSR2 that kills the watchdog beside it in its process group.
    let orphan = postgres_in(&home.data_dir).unwrap();
    kill(dev.id(), Signal::SIGSTOP).unwrap();
    killpg(getpgid(Some(orphan)).unwrap(), Signal::SIGUSR2).unwrap();
    dev.signal(Signal::SIGKILL).await;
    assert_eq!(postgres_in(&home.data_dir), Some(orphan));
    let dev = Dev::start(&home.settings).await;
    let successor = postgres_in(&home.data_dir).unwrap();
    assert_ne!(successor, orphan);

    killpg(getpgid(Some(successor)).unwrap(), Signal::SIGKILL).unwrap();
    assert!(!dev.ends_well().await);
    assert_eq!(postgres_in(&home.data_dir), Some(successor));
    let dev = Dev::start(&home.settings).await;
    assert_eq!(
        dev.agent.get(&held).await.status(),
        ApprovalStatus::PendingApproval
    );
    dev.stop().await;
}

#[tokio::test]
async fn a_failed_start_says_why_and_leaves_no_postgres() {
    let home = Home::with_private_postgres().await;
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap().to_string();

    assert_fails(&home.settings.with("HOLDGATE_LISTEN", &address), &address).await;
    assert!(home.data_dir.join("postgres/data/PG_VERSION").exists());
    assert_eq!(postgres_in(&home.data_dir), None);
}
