//! The background tasks. Every replica runs them all, and the store settles their races.

mod attempt;
mod executor;
mod lanes;
mod senders;
mod webhooks;

use std::{sync::Arc, time::Duration};

use metrics::Gauge;
use strum::VariantArray;
use tokio_util::task::TaskTracker;

use crate::{
    domain::error::{Error, Result},
    outbound,
    service::Background,
    supervision::supervised,
};

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, VariantArray, strum::IntoStaticStr,
)]
#[strum(serialize_all = "lowercase")]
pub enum Task {
    /// Expires entries that nobody decided in time
    Expiry,
    /// Sends approved writes to HTTP and MCP backends, and tends MCP sessions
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
pub fn start(
    background: &Arc<Background>,
    client: &outbound::Client,
    disabled: &[Task],
) -> TaskTracker {
    let tracker = TaskTracker::new();
    for &task in Task::VARIANTS
        .iter()
        .filter(|task| !disabled.contains(task))
    {
        let (background, client, calls) = (background.clone(), client.clone(), tracker.clone());
        let start = move || run(task, background.clone(), client.clone(), calls.clone());
        tracker.spawn(supervised(task.into(), start));
    }
    tracker.close();
    tracker
}

async fn run(
    task: Task,
    background: Arc<Background>,
    client: outbound::Client,
    tracker: TaskTracker,
) {
    let seconds = Duration::from_secs;
    match task {
        Task::Execution => {
            tokio::join!(
                executor::run(background.clone(), client, tracker),
                repeat(task, &background, seconds(2), || background
                    .mcp_sessions
                    .tend_mcp_sessions()),
            );
        }
        Task::Webhooks => webhooks::run(background, client, tracker).await,
        Task::Expiry => {
            let interval = Duration::from_millis(400);
            repeat(task, &background, interval, || {
                background.upkeep.expire_overdue()
            })
            .await
        }
        Task::Recovery => {
            repeat(task, &background, seconds(1), || {
                background.upkeep.recover_abandoned()
            })
            .await
        }
        Task::Audit => {
            tokio::join!(
                repeat(task, &background, seconds(1), || background
                    .audit_chain
                    .chain_audit_trails()),
                repeat(task, &background, seconds(10), || background
                    .audit_chain
                    .trim_audit_trails()),
            );
        }
        Task::Retention => {
            let interval = background.upkeep.retention.min(seconds(60));
            repeat(task, &background, interval, || background.upkeep.prune()).await
        }
        Task::Erasure => {
            repeat(task, &background, seconds(60), || {
                background.upkeep.erase_what_is_due()
            })
            .await
        }
    }
}

/// Runs one bounded pass after another: at once while a pass says that more is left, and otherwise
/// after `interval`.
async fn repeat<Pass>(
    task: Task,
    background: &Background,
    interval: Duration,
    pass: impl Fn() -> Pass,
) where
    Pass: Future<Output = Result<bool>>,
{
    let passes = async {
        let gauge = metrics::gauge!("holdgate_task_failing", "task" => <&str>::from(task));
        let mut failing = None;
        loop {
            let result = pass().await;
            match &result {
                Ok(_) => failing = None,
                Err(error) => {
                    _ = failing.get_or_insert_with(|| Failing::begin(task, error, &gauge))
                }
            }
            if result != Ok(true) {
                tokio::time::sleep(interval).await;
            }
        }
    };
    background.stopping.run_until_cancelled(passes).await;
}

/// Counts in the gauge until it is dropped, by a crash too. It adds, since a task may have several loops.
struct Failing(Gauge);

impl Failing {
    fn begin(task: Task, error: &Error, gauge: &Gauge) -> Self {
        tracing::warn!(?task, %error, "a background task is failing, and keeps trying");
        gauge.increment(1);
        Self(gauge.clone())
    }
}

impl Drop for Failing {
    fn drop(&mut self) {
        self.0.decrement(1);
    }
}
