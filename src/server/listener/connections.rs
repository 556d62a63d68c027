//! The open connections: how many there may be, which are idle, and which are not being read.

use std::{
    collections::HashMap,
    future::poll_fn,
    net::SocketAddr,
    sync::{
        Arc, Mutex,
        atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed},
    },
    task::Poll,
    time::{Duration, Instant},
};

use futures_util::FutureExt;
use nix::sys::resource::{Resource::RLIMIT_NOFILE, getrlimit, setrlimit};
use tokio_util::sync::CancellationToken;

use crate::admission::Limit;

/// For Postgres, backends and webhooks.
const RESERVED_FILES: u64 = 2048;
const PERIODS: usize = 3;

/// Raises the limit on open files as far as is needed and allowed, and returns how many of the
/// wanted connections fit under it.
pub fn room_for_connections(wanted: u32) -> std::io::Result<usize> {
    let (soft, hard) = getrlimit(RLIMIT_NOFILE)?;
    let needed = (u64::from(wanted) + RESERVED_FILES).clamp(soft, hard);
    let files = setrlimit(RLIMIT_NOFILE, needed, hard).map_or(soft, |()| needed);
    let room = (files - RESERVED_FILES.min(files / 2)).min(wanted.into());
    if room < wanted.into() {
        tracing::info!("the limit of {files} open files leaves room for {room} connections");
    }
    Ok(room as usize)
}

type Open = Arc<Mutex<HashMap<usize, Arc<Connection>>>>;

pub struct Connections {
    limit: usize,
    open: Open,
    admitted: AtomicUsize,
}

/// Given up on drop.
pub struct Place {
    pub connection: Arc<Connection>,
    number: usize,
    open: Open,
}

pub struct Connection {
    pub peer: SocketAddr,
    pub evicted: CancellationToken,
    opened: Instant,
    /// Nanoseconds from `opened` to the end of its last call.
    used: AtomicU64,
    calls: AtomicUsize,
    /// Parts of answers that the client has yet to take, by the period in which they were made.
    unsent: [AtomicUsize; PERIODS],
    period: AtomicUsize,
}

impl Connections {
    pub fn new(limit: usize) -> Self {
        Self {
            limit,
            open: Open::default(),
            admitted: AtomicUsize::new(0),
        }
    }

    /// At the limit the longest idle connection makes way, so that idle ones shut nobody out.
    pub fn admit(&self, peer: SocketAddr) -> Option<Place> {
        let mut open = self.open.lock().unwrap();
        if open.len() >= self.limit {
            Limit::Connections.counter().increment(1);
            let idle = open.iter().filter_map(|(&number, connection)| {
                connection.idle_since().map(|since| (since, number))
            });
            let (_, longest_idle) = idle.min()?;
            open.remove(&longest_idle)?.evicted.cancel();
        }
        let connection = Arc::new(Connection {
            peer,
            evicted: CancellationToken::new(),
            opened: Instant::now(),
            used: AtomicU64::new(0),
            calls: AtomicUsize::new(0),
            unsent: Default::default(),
            period: AtomicUsize::new(0),
        });
        let number = self.admitted.fetch_add(1, Relaxed);
        open.insert(number, connection.clone());
        metrics::gauge!("holdgate_connections").increment(1);
        Some(Place {
            connection,
            number,
            open: self.open.clone(),
        })
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        self.open.lock().unwrap().remove(&self.number);
        metrics::gauge!("holdgate_connections").decrement(1);
    }
}

/// A call in progress on a connection.
pub struct BusyConnection(pub Arc<Connection>);

/// A part of an answer that has not left yet.
pub struct Unsent(Arc<Connection>, usize);

impl Connection {
    pub fn occupy(self: &Arc<Self>) -> BusyConnection {
        self.calls.fetch_add(1, Relaxed);
        BusyConnection(self.clone())
    }

    pub fn sending(self: &Arc<Self>) -> Unsent {
        let period = self.period.load(Relaxed);
        self.unsent[period].fetch_add(1, Relaxed);
        Unsent(self.clone(), period)
    }

    pub fn was_used(&self) -> bool {
        self.calls.load(Relaxed) > 0 || self.used.load(Relaxed) > 0
    }

    /// Returns once something has been unsent for between two and three periods. Counting by
    /// period spares every message a timer of its own.
    pub async fn stalled(&self, period: Duration) {
        for next in (0..PERIODS).cycle().skip(1) {
            tokio::time::sleep(period).await;
            if self.unsent[next].load(Relaxed) > 0 {
                return;
            }
            self.period.store(next, Relaxed);
        }
    }

    /// Polls the connection only after the other tasks that are ready. A commit answers many of its
    /// calls at once, and their answers can then leave in one packet.
    pub async fn after_its_calls<F: Future + Unpin>(&self, mut serving: F) -> F::Output {
        let mut has_yielded = false;
        poll_fn(|context| {
            has_yielded = !has_yielded && self.calls.load(Relaxed) > 1;
            if has_yielded {
                context.waker().wake_by_ref();
                return Poll::Pending;
            }
            serving.poll_unpin(context)
        })
        .await
    }

    fn idle_since(&self) -> Option<Instant> {
        let used = Duration::from_nanos(self.used.load(Relaxed));
        (self.calls.load(Relaxed) == 0).then(|| self.opened + used)
    }
}

impl Drop for BusyConnection {
    fn drop(&mut self) {
        let used = self.0.opened.elapsed().as_nanos() as u64;
        self.0.used.store(used, Relaxed);
        self.0.calls.fetch_sub(1, Relaxed);
    }
}

impl Drop for Unsent {
    fn drop(&mut self) {
        self.0.unsent[self.1].fetch_sub(1, Relaxed);
    }
}
