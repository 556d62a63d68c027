//! The scenarios that run against the rig's stand-in.

use std::time::Duration;

use holdgate_sdk::{Client, Error, ErrorKind, Task, WatchOptions, Worker, proto::ApprovalStatus};
use serde_json::Value;
use tokio::sync::mpsc;

use crate::rig::{self, passed, soon, write};

async fn play(name: &str) -> Client {
    let builder = Client::builder().target(rig::post(&format!("play/{name}")).await);
    builder.retry_budget(Duration::ZERO).build().unwrap()
}

async fn run(client: &Client) -> Result<u8, Error> {
    soon(client.run(write("refund"))).await
}

/// Runs one task on a worker that is stopping.
async fn work_once(name: &str, awaits_loss: bool) -> Task {
    let (tell, mut told) = mpsc::unbounded_channel();
    let refund = move |_: Value, task: Task| {
        tell.send(task.clone()).unwrap();
        async move {
            if awaits_loss {
                task.lease_lost().await;
            }
            Ok(7)
        }
    };
    let worker = Worker::new(&play(name).await)
        .concurrency(1)
        .handle("refund", refund);
    let mut handled = None;
    let stop = async { handled = told.recv().await };
    soon(worker.run_until(stop)).await.unwrap();
    handled.unwrap()
}

#[tokio::test]
async fn endings() {
    let client = play("endings").await;
    for line in rig::get("endings").await.lines() {
        let error = run(&client).await.unwrap_err();
        let kind = match error.kind() {
            ErrorKind::Failed { outcome_unknown } if outcome_unknown => "outcome_unknown".into(),
            ErrorKind::Failed { .. } => "failed".into(),
            kind => format!("{kind:?}").to_lowercase(),
        };
        assert_eq!(format!("{kind}: {error}"), line);
    }
    passed("endings").await;
}

#[tokio::test]
async fn left_open() {
    for name in ["wrong_target", "wait_fails"] {
        let message = run(&play(name).await).await.unwrap_err().to_string();
        let advice = ". The write may still run, so do not submit it anew.";
        assert!(message.ends_with(advice), "{message}");
    }
    passed("left_open").await;
}

#[tokio::test]
async fn never_answered() {
    let astray = play("wrong_target").await;
    for _ in 0..2 {
        assert_eq!(
            run(&astray).await.unwrap_err().kind(),
            ErrorKind::Unavailable
        );
    }
    let entry = soon(play("late_entry").await.wait("a")).await.unwrap();
    assert_eq!(entry.status(), ApprovalStatus::Executed);
    let cursor = async |client: &Client| {
        let watch = soon(client.watch(WatchOptions::default())).await.unwrap();
        watch.cursor().to_owned()
    };
    assert_eq!(cursor(&play("late_bookmark").await).await, "here");
    let client = play("outage_after_watch").await;
    cursor(&client).await;
    assert_eq!(run(&client).await.unwrap(), 7);
    passed("never_answered").await;
}

#[tokio::test]
async fn rate_limited() {
    assert_eq!(run(&play("rate_limit").await).await.unwrap(), 7);
    let refusal = play("rate_limit").await.submit(write("refund")).await;
    assert_eq!(refusal.unwrap_err().kind(), ErrorKind::RateLimited);
    passed("rate_limited").await;
}

#[tokio::test]
async fn report_patience() {
    assert!(!work_once("outage_after_claim", false).await.is_lease_lost());
    passed("report_patience").await;
}

#[tokio::test]
async fn lease_lost() {
    for name in ["lease_lost", "key_revoked"] {
        assert!(work_once(name, true).await.is_lease_lost());
    }
    passed("lease_lost").await;
}
