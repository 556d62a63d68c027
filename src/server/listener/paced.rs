//! Reads a connection no faster than the server gets through what it has read.
//!
//! HTTP/2 starts a task for every request that it can read. Left alone, a flood puts seconds of
//! work in the scheduler's queue, where no limit sees it and everybody's next step waits behind it.

use std::{
    io::{IoSlice, Result},
    pin::Pin,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
    task::{Context, Poll, ready},
    time::{Duration, Instant},
};

use tokio::{
    io::{AsyncRead, AsyncReadExt, AsyncWrite, ReadBuf},
    runtime::Handle,
    sync::Semaphore,
    task::{JoinHandle, yield_now},
};

/// A connection that has been read dry may send this much without waiting for a turn.
const FREE_BYTES: u64 = 4 << 10;
const BYTES_A_TURN: u64 = 8 << 10;
const LONGEST_TURN: Duration = Duration::from_millis(250);

/// One for the process, as the scheduler is.
static TURNS: Semaphore = Semaphore::const_new(2);

pub struct Paced<S> {
    stream: S,
    allowance: u64,
    /// A task of its own, since hyper may stop reading while it holds a turn.
    turn: Option<JoinHandle<()>>,
    pub received: Arc<AtomicUsize>,
}

impl<S> Paced<S> {
    pub fn new(stream: S) -> Self {
        Self {
            stream,
            allowance: FREE_BYTES,
            turn: None,
            received: Arc::default(),
        }
    }
}

/// Lets the tasks that are ready run first.
async fn take_turn() {
    let _turn = TURNS.acquire().await;
    let (started, scheduler) = (Instant::now(), Handle::current().metrics());
    yield_now().await;
    while scheduler.global_queue_depth() > 0 && started.elapsed() < LONGEST_TURN {
        yield_now().await;
    }
}

impl<S: AsyncRead + Unpin> AsyncRead for Paced<S> {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<Result<()>> {
        if self.allowance == 0 {
            let turn = self.turn.get_or_insert_with(|| tokio::spawn(take_turn()));
            let _ = ready!(Pin::new(turn).poll(context));
            (self.turn, self.allowance) = (None, BYTES_A_TURN);
        }
        let (before, allowance) = (buffer.filled().len(), self.allowance);
        let polled = Pin::new(&mut (&mut self.stream).take(allowance)).poll_read(context, buffer);
        let count = buffer.filled().len() - before;
        self.received.fetch_add(count, Relaxed);
        self.allowance = match polled {
            Poll::Pending => FREE_BYTES,
            Poll::Ready(_) => allowance - count as u64,
        };
        polled
    }
}

impl<S: AsyncWrite + Unpin> AsyncWrite for Paced<S> {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<Result<usize>> {
        Pin::new(&mut self.stream).poll_write(context, bytes)
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<Result<usize>> {
        Pin::new(&mut self.stream).poll_write_vectored(context, slices)
    }

    /// Told otherwise, HTTP/2 makes a system call for each message of more than 256 bytes.
    fn is_write_vectored(&self) -> bool {
        false
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}
