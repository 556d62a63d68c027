//! Whether this replica should be sent calls. Probes and metrics all read this one answer.

use std::{pin::pin, sync::Arc, time::Duration};

use futures_util::{Stream, stream};
use tokio::{
    sync::watch,
    time::{sleep, timeout},
};
use tokio_util::sync::CancellationToken;

use crate::store::{Health, Store};

const CHECK_INTERVAL: Duration = Duration::from_secs(1);
const CHECK_TIMEOUT: Duration = Duration::from_secs(2);

/// Takes no permit, since a probe has no credential and learns nothing of any tenant.
pub struct Readiness {
    store: Arc<Store>,
    health: watch::Sender<Health>,
    stopping: CancellationToken,
}

impl Readiness {
    pub async fn new(store: Arc<Store>, stopping: CancellationToken) -> Self {
        let health = watch::Sender::new(store.first_health().await);
        Self {
            store,
            health,
            stopping,
        }
    }

    pub fn database_works(&self) -> bool {
        *self.health.borrow() == Health::Working
    }

    /// Why it is not ready, if it is not.
    pub fn unreadiness(&self) -> Option<String> {
        if self.stopping.is_cancelled() {
            return Some("the server is shutting down".to_owned());
        }
        let health = *self.health.borrow();
        (health != Health::Working).then(|| health.to_string())
    }

    /// Whether it is ready now, and then each change. Ends at shutdown, after a last `false`.
    pub fn changes(self: Arc<Self>) -> impl Stream<Item = bool> + Send {
        let start = (self.health.subscribe(), self, None);
        stream::unfold(start, |(mut health, this, told)| async move {
            loop {
                let stopping = this.stopping.is_cancelled();
                let ready = !stopping && *health.borrow_and_update() == Health::Working;
                if told != Some(ready) {
                    return Some((ready, (health, this, Some(ready))));
                }
                if stopping {
                    return None;
                }
                this.stopping.run_until_cancelled(health.changed()).await;
            }
        })
    }

    pub(in crate::service) async fn follow_health(self: Arc<Self>) {
        loop {
            sleep(CHECK_INTERVAL).await;
            let before = *self.health.borrow();
            // A slow check is left to finish, since only then does the log get its cause.
            let mut check = pin!(self.store.health(before));
            let health = match timeout(CHECK_TIMEOUT, &mut check).await {
                Ok(health) => health,
                Err(_) => {
                    if before == Health::Working {
                        self.note_health(Health::Away);
                    }
                    check.await
                }
            };
            self.note_health(health);
        }
    }

    fn note_health(&self, health: Health) {
        match self.health.send_replace(health) {
            before if before == health => {}
            _ if health == Health::Working => tracing::info!("{health} again"),
            _ => tracing::warn!("{health}"),
        }
    }
}
