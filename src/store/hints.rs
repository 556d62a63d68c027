//! Tells this replica and the others that there is something to read. A hint is only a short cut:
//! whoever listens also polls, so one that is lost costs time and nothing else.

use std::{
    collections::HashSet,
    sync::{Arc, Mutex},
    time::Duration,
};

use serde::{Deserialize, Serialize};
use sqlx::{PgPool, postgres::PgListener};
use tokio::sync::{Notify, broadcast};

use super::{Database, Endpoint, Lane, Store, errors::bounded};
use crate::domain::ids::TenantId;

const CHANNEL: &str = "holdgate_hints";
/// NOTIFY takes a lock on the whole database, so it is sent after commits and at most this often.
const NOTIFY_INTERVAL: Duration = Duration::from_millis(20);
const RECONNECT_DELAY: Duration = Duration::from_secs(1);

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Hint {
    Events(TenantId),
    Work(Lane),
    Deliveries(Endpoint),
    /// A credential, a policy or a catalog changed.
    Settings,
}

#[derive(Clone)]
pub struct Hints(Arc<Shared>);

struct Shared {
    /// Lets a replica pass over the echo of its own hints.
    replica: u64,
    local: broadcast::Sender<Hint>,
    unsent: Mutex<HashSet<Hint>>,
    wake_sender: Notify,
}

impl Store {
    pub fn hints(&self) -> broadcast::Receiver<Hint> {
        self.hints.subscribe()
    }

    pub fn announce(&self, hint: Hint) {
        self.hints.announce(hint);
    }
}

impl Hints {
    pub fn start(database: &Database, pool: PgPool) -> Self {
        let hints = Self(Arc::new(Shared {
            replica: rand::random(),
            local: broadcast::Sender::new(1024),
            unsent: Mutex::default(),
            wake_sender: Notify::new(),
        }));
        tokio::spawn(hints.clone().send_to_replicas(pool));
        tokio::spawn(hints.clone().listen_to_replicas(database.pool(1)));
        hints
    }

    pub fn subscribe(&self) -> broadcast::Receiver<Hint> {
        self.0.local.subscribe()
    }

    pub fn announce_locally(&self, hint: Hint) {
        let _ = self.0.local.send(hint);
    }

    pub fn announce(&self, hint: Hint) {
        self.announce_locally(hint.clone());
        self.0.unsent.lock().unwrap().insert(hint);
        self.0.wake_sender.notify_one();
    }

    async fn send_to_replicas(self, pool: PgPool) {
        loop {
            self.0.wake_sender.notified().await;
            let unsent = std::mem::take(&mut *self.0.unsent.lock().unwrap());
            let payloads: Vec<String> = unsent
                .iter()
                .filter_map(|hint| serde_json::to_string(&(self.0.replica, hint)).ok())
                .collect();
            let notify =
                sqlx::query("SELECT pg_notify($1, payload) FROM unnest($2::text[]) payload");
            let _ = bounded(notify.bind(CHANNEL).bind(payloads).execute(&pool)).await;
            tokio::time::sleep(NOTIFY_INTERVAL).await;
        }
    }

    async fn listen_to_replicas(self, pool: PgPool) {
        loop {
            if let Err(error) = self.listen(&pool).await {
                tracing::debug!(%error, "not listening for other replicas' hints");
            }
            tokio::time::sleep(RECONNECT_DELAY).await;
        }
    }

    async fn listen(&self, pool: &PgPool) -> sqlx::Result<()> {
        let mut listener = PgListener::connect_with(pool).await?;
        listener.listen(CHANNEL).await?;
        loop {
            let notification = listener.recv().await?;
            if let Ok((replica, hint)) = serde_json::from_str::<(u64, Hint)>(notification.payload())
                && replica != self.0.replica
            {
                self.announce_locally(hint);
            }
        }
    }
}
