//! The loop that claims approved writes and hands them to handlers.

mod handler;
mod lease;

use std::{collections::HashMap, fmt, pin::pin, sync::Arc, time::Duration};

use serde::{Serialize, de::DeserializeOwned};
use tokio::{
    task::JoinSet,
    time::{Instant, sleep_until},
};
use tokio_util::sync::CancellationToken;
use uuid::Uuid;

pub use handler::{HandlerError, Task};

use crate::{
    Channel, Client, Error,
    proto::{self, ClaimRequest, worker_service_client::WorkerServiceClient},
    retry::{Retry, SHORTEST_POLL, attempt, is_survivable, to_proto},
};

/// Short, since a stop waits for the claim in flight.
const CLAIM_WAIT: Duration = Duration::from_secs(2);
/// Short enough that an answer lost in a dead connection is fetched again within the lease.
const CLAIM_TIMEOUT: Duration = Duration::from_secs(8);
/// How long a stopping worker goes on asking for an answer that it may have lost.
const STOP_GRACE: Duration = Duration::from_secs(5);
const MOST_TASKS_PER_CLAIM: usize = 100;

/// Carries out the approved writes of a `worker` backend. Its client needs a worker key.
#[must_use]
pub struct Worker {
    channel: Channel,
    backend: String,
    concurrency: usize,
    handlers: HashMap<String, handler::Handler>,
}

impl Worker {
    /// A worker with no handlers yet.
    pub fn new(client: &Client) -> Self {
        Self {
            channel: client.channel(),
            backend: String::new(),
            concurrency: 4,
            handlers: HashMap::new(),
        }
    }

    /// The backend to claim from. Needed only if the key is bound to several.
    pub fn backend(mut self, name: impl Into<String>) -> Self {
        self.backend = name.into();
        self
    }

    /// How many handlers may run at once: 4 by default.
    pub fn concurrency(mut self, limit: usize) -> Self {
        self.concurrency = limit;
        self
    }

    /// Sets an action's handler. What it returns becomes the write's result. A body that does not
    /// parse as `B` is refused without calling it.
    pub fn handle<B, R, F>(
        mut self,
        action: impl Into<String>,
        handler: impl Fn(B, Task) -> F + Send + Sync + 'static,
    ) -> Self
    where
        B: DeserializeOwned,
        R: Serialize,
        F: Future<Output = Result<R, HandlerError>> + Send + 'static,
    {
        self.handlers.insert(action.into(), handler::erase(handler));
        self
    }

    /// Works until `stop` resolves or a claim is refused, then finishes what it has claimed.
    ///
    /// Dropping this future aborts running handlers, whose writes end as outcome unknown.
    pub async fn run_until(self, stop: impl Future) -> Result<(), Error> {
        if self.handlers.is_empty() || self.concurrency == 0 {
            return Err(Error::invalid(
                "A worker needs a handler and a concurrency of 1 or more.",
            ));
        }
        let stopping = CancellationToken::new();
        let mut work = pin!(self.work(&stopping));
        tokio::select! {
            biased;
            _ = stop => stopping.cancel(),
            ending = &mut work => return ending,
        }
        work.await
    }

    async fn work(&self, stopping: &CancellationToken) -> Result<(), Error> {
        let mut running = JoinSet::new();
        let mut ending = Ok(());
        while ending.is_ok() && !stopping.is_cancelled() {
            while running.try_join_next().is_some() {}
            let free_slots = self.concurrency.saturating_sub(running.len());
            if free_slots == 0 {
                running.join_next().await;
                continue;
            }
            let asked_at = Instant::now();
            ending = self.claim(free_slots, stopping).await.map(|tasks| {
                for claimed in tasks {
                    let handler = self.handlers.get(&claimed.action).cloned();
                    let lease_lost = CancellationToken::new();
                    let task = Task {
                        claimed: Arc::new(claimed),
                        lease_lost,
                    };
                    running.spawn(lease::carry_out(
                        self.channel.clone(),
                        handler,
                        task,
                        asked_at,
                        stopping.clone(),
                    ));
                }
            });
        }
        stopping.cancel();
        while running.join_next().await.is_some() {}
        ending
    }

    /// A stop never cancels the call: tasks in an answer that nobody reads would be lost.
    async fn claim(
        &self,
        free_slots: usize,
        stopping: &CancellationToken,
    ) -> Result<Vec<proto::Task>, Error> {
        let request = ClaimRequest {
            backend: self.backend.clone(),
            max_tasks: free_slots.min(MOST_TASKS_PER_CLAIM) as i32,
            wait: Some(to_proto(CLAIM_WAIT)),
            claim_id: Uuid::new_v4().to_string(),
            actions: self.handlers.keys().cloned().collect(),
            ..ClaimRequest::default()
        };
        let call = || {
            let mut stub = WorkerServiceClient::new(self.channel.clone());
            let request = request.clone();
            async move { stub.claim(request).await }
        };
        let mut retry = Retry::for_ever().surviving_faults();
        loop {
            let next_poll = Instant::now() + SHORTEST_POLL;
            match attempt(&self.channel, CLAIM_TIMEOUT, call()).await {
                Ok(answer) if answer.tasks.is_empty() => {
                    sleep_until(next_poll).await;
                    return Ok(Vec::new());
                }
                Ok(answer) => return Ok(answer.tasks),
                Err(error) if stopping.is_cancelled() && is_survivable(&error) => break,
                Err(error) => retry.pause(error).await?,
            }
        }
        match Retry::within(STOP_GRACE)
            .surviving_faults()
            .call(&self.channel, CLAIM_TIMEOUT, call)
            .await
        {
            Err(error) if is_survivable(&error) => Ok(Vec::new()),
            answer => Ok(answer?.tasks),
        }
    }
}

impl fmt::Debug for Worker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Worker")
            .field("backend", &self.backend)
            .field("concurrency", &self.concurrency)
            .field("actions", &self.handlers.keys())
            .finish_non_exhaustive()
    }
}
