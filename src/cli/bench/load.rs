//! Runs callers side by side, and shows how they get on.

use std::{
    cell::{Cell, RefCell},
    io::{self, IsTerminal, Write},
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use futures_util::{StreamExt, stream::FuturesUnordered};
use tokio::time::sleep;
use tokio_util::sync::CancellationToken;
use tonic::Status;

use super::{
    socket,
    tally::{Report, Tally},
};
use crate::{
    cli::{
        connection::{Connection, Remote},
        failure::Exit,
    },
    server::Signals,
};

/// Keeps a refused caller from spinning.
const PAUSE_AFTER_ERROR: Duration = Duration::from_millis(20);
const PROGRESS_INTERVAL: Duration = Duration::from_secs(1);

pub struct Load {
    /// Every key, and every connection, at least once.
    agents: Vec<Connection>,
    pub keys: usize,
    concurrency: usize,
    pub duration: Duration,
    /// By Ctrl-C, after which the run ends as it would have at its time.
    pub interrupted: CancellationToken,
    tally: RefCell<Tally>,
}

impl Load {
    pub async fn new(
        remote: &Remote,
        connections: usize,
        concurrency: usize,
        duration: Duration,
    ) -> Result<Self> {
        let keys = remote
            .api_key()
            .context("give an agent key with --api-key or HOLDGATE_API_KEY")?;
        let keys: Vec<_> = keys
            .split(',')
            .map(str::trim)
            .filter(|key| !key.is_empty())
            .collect();
        ensure!(
            !keys.is_empty() && keys.iter().all(|key| key.starts_with("vf_ak_")),
            "--api-key must be an agent key (vf_ak_), since only its writes are held"
        );
        let (endpoint, mut channels) = (remote.server.endpoint()?, Vec::new());
        for _ in 0..connections {
            let channel = endpoint.connect_with_connector(tower::service_fn(socket::dial));
            channels.push(Connection::over(channel.await)?);
        }
        let agent = |at: usize| channels[at % connections].with_token(keys[at % keys.len()]);
        let interrupted = CancellationToken::new();
        let (mut signals, interrupt) = (Signals::listen()?, interrupted.clone());
        tokio::spawn(async move {
            signals.stop_requested().await;
            interrupt.cancel();
            signals.stop_requested().await;
            std::process::exit(130);
        });
        Ok(Self {
            agents: (0..connections.max(keys.len()))
                .map(agent)
                .collect::<Result<_>>()?,
            keys: keys.len(),
            concurrency,
            duration,
            interrupted,
            tally: RefCell::default(),
        })
    }

    pub fn agent(&self, turn: usize) -> &Connection {
        &self.agents[turn % self.agents.len()]
    }

    /// Work that has started when the time is up is finished and counted, and so is its time.
    pub async fn for_duration(&self, work: impl AsyncFn(usize) -> Result<(), Status>) -> Duration {
        let end = Instant::now() + self.duration;
        self.repeat(
            |_| Instant::now() < end && !self.interrupted.is_cancelled(),
            work,
        )
        .await
    }

    /// Numbers the turns, and ends early on an error that every later turn would meet too.
    pub async fn repeat(
        &self,
        goes_on: impl Fn(usize) -> bool,
        work: impl AsyncFn(usize) -> Result<(), Status>,
    ) -> Duration {
        let (started, turns, hopeless) = (Instant::now(), Cell::new(0), Cell::new(false));
        let caller = async || {
            while !hopeless.get() && goes_on(turns.get()) {
                if let Err(status) = work(turns.replace(turns.get() + 1)).await {
                    hopeless.set(hopeless.get() || Exit::of(&status) != Exit::Unavailable);
                    self.tally.borrow_mut().fail(status);
                    sleep(PAUSE_AFTER_ERROR).await;
                }
            }
        };
        let callers: FuturesUnordered<_> = (0..self.concurrency).map(|_| caller()).collect();
        tokio::select! {
            _ = callers.count() => {}
            () = self.show_progress(started, &turns) => {}
        }
        if io::stderr().is_terminal() {
            let _ = write!(io::stderr(), "\r{:60}\r", "");
        }
        started.elapsed()
    }

    pub fn complete(&self, latency: Duration) {
        self.tally.borrow_mut().complete(latency);
    }

    pub fn report(&self, scenario: &'static str, elapsed: Duration) -> Report {
        self.tally
            .take()
            .report(scenario, self.concurrency, elapsed)
    }

    async fn show_progress(&self, started: Instant, turns: &Cell<usize>) {
        let end = if io::stderr().is_terminal() {
            '\r'
        } else {
            '\n'
        };
        loop {
            sleep(PROGRESS_INTERVAL).await;
            let (seconds, errors) = (started.elapsed().as_secs(), self.tally.borrow().errors());
            let _ = write!(
                io::stderr(),
                "{seconds} s: {} sent, {errors} errors{end}",
                turns.get()
            );
        }
    }
}
