//! The background tasks. Every replica runs them all, and the store settles their races.

mod executor;
mod lanes;
mod replay;
mod tool_call;
mod webhooks;

use std::{sync::Arc, time::Duration};

use strum::VariantArray;
use tokio_util::task::TaskTracker;

use crate::{domain::error::Result, outbound, service::Service};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, VariantArray)]
pub enum Task {
    /// Expires entries that nobody decided in time
    Expiry,
    /// Replays approved writes to HTTP backends
    Execution,
    /// Delivers events to webhooks
    Webhooks,
    /// Settles lapsed leases, and entries whose hour of retries is up
    Recovery,
    /// Erases bodies a day after their entry became final
    Erasure,
    /// Chains the audit trail, and trims it
    Audit,
    /// Deletes what is older than the retention period
    Retention,
}

/// Each task ends soon after the service starts stopping, once its calls in flight are recorded.
pub fn start(service: &Arc<Service>, client: &outbound::Client, disabled: &[Task]) -> TaskTracker {
    let tracker = TaskTracker::new();
    for &task in Task::VARIANTS
        .iter()
        .filter(|task| !disabled.contains(task))
    {
        let service = service.clone();
        match task {
            Task::Execution => {
                tracker.spawn(executor::run(service, client.clone(), tracker.clone()))
            }
            Task::Webhooks => {
                tracker.spawn(webhooks::run(service, client.clone(), tracker.clone()))
            }
            Task::Expiry => tracker.spawn(async move {
                repeat(task, &service, Duration::from_millis(400), || {
                    service.expire_overdue()
                })
                .await
            }),
            Task::Recovery => tracker.spawn(async move {
                repeat(task, &service, Duration::from_secs(1), || {
                    service.recover_abandoned()
                })
                .await
            }),
            Task::Audit => tracker.spawn(async move {
                tokio::join!(
                    repeat(task, &service, Duration::from_secs(1), || service
                        .chain_audit_trails()),
                    repeat(task, &service, Duration::from_secs(10), || service
                        .trim_audit_trails()),
                );
            }),
            Task::Retention => tracker.spawn(async move {
                let interval = service.retention().min(Duration::from_secs(60));
                repeat(task, &service, interval, || service.prune()).await
            }),
            Task::Erasure => tracker.spawn(async move {
                repeat(task, &service, Duration::from_secs(60), || {
                    service.erase_what_is_due()
                })
                .await
            }),
        };
    }
    tracker.close();
    tracker
}

/// Runs one bounded pass after another: at once while a pass says that more is left, and otherwise
/// after `interval`.
async fn repeat<Pass>(task: Task, service: &Service, interval: Duration, pass: impl Fn() -> Pass)
where
    Pass: Future<Output = Result<bool>>,
{
    let passes = async {
        let name = format!("{task:?}").to_lowercase();
        let gauge = metrics::gauge!("holdgate_task_failing", "task" => name);
        let mut failing = false;
        loop {
            let result = pass().await;
            if let Err(error) = &result
                && !failing
            {
                tracing::warn!(?task, %error, "a background task is failing, and keeps trying");
            }
            // Added and not set, since a task may have several loops.
            gauge.increment(i8::from(result.is_err()) - i8::from(failing));
            failing = result.is_err();
            if result != Ok(true) {
                tokio::time::sleep(interval).await;
            }
        }
    };
    service.stopping.run_until_cancelled(passes).await;
}
