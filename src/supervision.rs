//! Keeps alive the loops that a replica cannot do without. Tokio ends a task that panics, and tells
//! nobody who depends on it.

use std::{any::Any, panic::AssertUnwindSafe, time::Duration};

use futures_util::FutureExt;
use tokio::{sync::SetOnce, time::sleep};

const RESTART_DELAY: Duration = Duration::from_millis(500);

/// The name of a loop that no restart will mend.
static BROKEN: SetOnce<&str> = SetOnce::const_new();

pub fn spawn<F>(name: &'static str, start: impl FnMut() -> F + Send + 'static)
where
    F: Future<Output = ()> + Send + 'static,
{
    tokio::spawn(supervised(name, start));
}

/// Starts the loop again after each panic, until it returns. Exiting instead would let one bad row
/// take every replica down.
pub async fn supervised<F: Future<Output = ()>>(name: &'static str, mut start: impl FnMut() -> F) {
    while let Err(panic) = AssertUnwindSafe(start()).catch_unwind().await {
        tracing::error!(name, "a background loop crashed, and starts again");
        metrics::counter!("holdgate_restarts_total").increment(1);
        if met_a_poisoned_lock(&*panic) {
            let _ = BROKEN.set(name);
        }
        sleep(RESTART_DELAY).await;
    }
}

/// Resolves once only a new process can help.
pub async fn broken() -> anyhow::Error {
    let name = BROKEN.wait().await;
    anyhow::anyhow!("stopped, since a crash left the {name} loop unable to go on; start it again")
}

/// A lock stays poisoned for the life of the process.
fn met_a_poisoned_lock(panic: &(dyn Any + Send)) -> bool {
    let message = panic.downcast_ref::<String>();
    message.is_some_and(|message| message.contains("`Err` value: PoisonError"))
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;

    #[tokio::test]
    async fn a_crashed_loop_starts_again_and_a_poisoned_one_ends_the_process() {
        let mut starts = 0;
        supervised("clumsy", || {
            starts += 1;
            async move { assert!(starts > 1, "a first start that crashes") }
        })
        .await;
        assert_eq!(starts, 2);
        assert!(broken().now_or_never().is_none());

        static LOCK: Mutex<()> = Mutex::new(());
        spawn("doomed", async || {
            let _held = LOCK.lock().unwrap();
            panic!("a crash that poisons the lock");
        });
        assert!(broken().await.to_string().contains("doomed"));
    }
}
