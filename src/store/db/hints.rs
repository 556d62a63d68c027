//! Tells this replica and the others that there is something to read. A hint is only a short cut:
//! whoever listens also polls, so one that is lost costs time and nothing else.

use std::{
    collections::HashSet,
    sync::{Arc, Mutex},
    time::Duration,
};

use serde::{Deserialize, Serialize};
use sqlx::{
    postgres::{PgListener, PgPoolOptions},
    query,
};
use tokio::{
    sync::{Notify, broadcast},
    time::timeout,
};

use super::{errors::in_time, health::takes_no_writes, pool::Pool};
use crate::{
    admission::BACKGROUND,
    domain::{
        error::{Error, Result},
        ids::TenantId,
    },
    store::{Address, Database, Endpoint, Lane, Store},
    supervision,
};

const CHANNEL: &str = "holdgate_hints";
/// NOTIFY takes a lock on the whole database, so it is sent after commits and at most this often.
const NOTIFY_INTERVAL: Duration = Duration::from_millis(20);
/// A payload takes 8,000 bytes, and a hint up to about 200.
const HINTS_A_PAYLOAD: usize = 32;
const RECONNECT_DELAY: Duration = Duration::from_secs(1);
const SILENCE_UNTIL_CHECK: Duration = Duration::from_secs(10);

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
    pub fn start(database: &Database, pool: Pool) -> Self {
        let hints = Self(Arc::new(Shared {
            replica: rand::random(),
            local: broadcast::Sender::new(1024),
            unsent: Mutex::default(),
            wake_sender: Notify::new(),
        }));
        let sender = hints.clone();
        supervision::spawn("hint sender", move || {
            sender.clone().send_to_replicas(pool.clone())
        });
        // LISTEN needs a session of its own.
        if !database.behind_pooler {
            let (listener, address) = (hints.clone(), database.address.clone());
            supervision::spawn("hint listener", move || {
                listener.clone().listen_to_replicas(address.clone())
            });
        }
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
        self.announce_to_replicas(hint);
    }

    pub fn announce_to_replicas(&self, hint: Hint) {
        self.0.unsent.lock().unwrap().insert(hint);
        self.0.wake_sender.notify_one();
    }

    async fn send_to_replicas(self, pool: Pool) {
        loop {
            self.0.wake_sender.notified().await;
            let unsent = std::mem::take(&mut *self.0.unsent.lock().unwrap());
            let payloads: Vec<String> = Vec::from_iter(unsent)
                .chunks(HINTS_A_PAYLOAD)
                .filter_map(|hints| serde_json::to_string(&(self.0.replica, hints)).ok())
                .collect();
            let notify = query!(
                "SELECT pg_notify($1, payload) FROM unnest($2::text[]) payload",
                CHANNEL,
                &payloads
            );
            let _ = notify
                .execute(pool.on(BACKGROUND))
                .await
                .map_err(Error::from);
            tokio::time::sleep(NOTIFY_INTERVAL).await;
        }
    }

    async fn listen_to_replicas(self, address: Arc<Address>) {
        loop {
            if let Err(error) = self.listen(&address).await {
                tracing::debug!(%error, "not listening for other replicas' hints");
            }
            tokio::time::sleep(RECONNECT_DELAY).await;
        }
    }

    /// Returns if the connection breaks, goes silent or no longer leads to a primary.
    async fn listen(&self, address: &Address) -> Result<()> {
        // A pool of its own each time, since a silent connection never gives its place back.
        let pool = PgPoolOptions::new().connect_lazy_with(address.options_in_use());
        let mut listener = in_time(PgListener::connect_with(&pool)).await?;
        in_time(listener.listen(CHANNEL)).await?;
        loop {
            let Ok(notification) = timeout(SILENCE_UNTIL_CHECK, listener.recv()).await else {
                if in_time(takes_no_writes(&mut listener)).await? {
                    return Ok(());
                }
                continue;
            };
            if let Ok((replica, hints)) =
                serde_json::from_str::<(u64, Vec<Hint>)>(notification?.payload())
                && replica != self.0.replica
            {
                hints
                    .into_iter()
                    .for_each(|hint| self.announce_locally(hint));
            }
        }
    }
}
