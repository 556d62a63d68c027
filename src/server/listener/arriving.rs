//! A request's body, which must fit its caller's share of memory and arrive in time.

use std::{
    pin::Pin,
    sync::Arc,
    task::{Context, Poll, ready},
    time::Duration,
};

use axum::BoxError;
use bytes::Bytes;
use http::Version;
use http_body::{Body, Frame, SizeHint};
use http_body_util::BodyExt;
use hyper::body::Incoming;
use tokio::time::{Sleep, sleep, timeout};

use super::doors::Exchange;
use crate::{admission::Limit, domain::error::Error};

/// Each of these that arrives earns the client another second.
const BYTES_A_SECOND: usize = 16 << 10;
/// No door keeps more of a request than this.
const MOST_KEPT_BYTES: usize = 4 << 20;
const DISCARD_DEADLINE: Duration = Duration::from_secs(2);

pub struct Arriving {
    /// `None` once it has ended.
    body: Option<Incoming>,
    version: Version,
    exchange: Arc<Exchange>,
    patience: Duration,
    deadline: Option<Pin<Box<Sleep>>>,
    received: usize,
    seconds_granted: usize,
}

impl Arriving {
    pub fn new(
        body: Incoming,
        version: Version,
        exchange: Arc<Exchange>,
        patience: Duration,
    ) -> Self {
        Self {
            body: Some(body),
            version,
            exchange,
            patience,
            deadline: None,
            received: 0,
            seconds_granted: 0,
        }
    }

    fn poll_deadline(&mut self, context: &mut Context<'_>) -> Poll<()> {
        // Reflection goes on reading after it has answered, for as long as its client likes.
        if self.exchange.settled.get().is_some() {
            return Poll::Pending;
        }
        loop {
            let first = || Box::pin(sleep(self.patience));
            let deadline = self.deadline.get_or_insert_with(first);
            ready!(deadline.as_mut().poll(context));
            let earned = self.received / BYTES_A_SECOND - self.seconds_granted;
            if earned == 0 {
                return Poll::Ready(());
            }
            self.seconds_granted += earned;
            let later = deadline.deadline() + Duration::from_secs(earned as u64);
            deadline.as_mut().reset(later);
        }
    }

    fn cut_off(&self, refusal: Error) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        let _ = self.exchange.settled.set(Some(refusal.clone()));
        Poll::Ready(Some(Err(refusal.into())))
    }
}

impl Body for Arriving {
    type Data = Bytes;
    type Error = BoxError;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        let Some(body) = &mut self.body else {
            return Poll::Ready(None);
        };
        let polled = Pin::new(body).poll_frame(context);
        if let Poll::Ready(Some(Ok(frame))) = &polled {
            self.received += frame.data_ref().map_or(0, Bytes::len);
        }
        let kept = self.received.min(MOST_KEPT_BYTES);
        match polled {
            Poll::Ready(end @ (None | Some(Err(_)))) => {
                self.body = None;
                Poll::Ready(end.map(|error| Ok(error?)))
            }
            _ if let Err(refusal) = self.exchange.call.receive(kept) => self.cut_off(refusal),
            Poll::Ready(Some(Ok(frame))) => Poll::Ready(Some(Ok(frame))),
            Poll::Pending => {
                ready!(self.poll_deadline(context));
                self.body = None;
                Limit::SlowClient.counter().increment(1);
                self.cut_off(Error::unavailable(
                    "The request arrived too slowly. Send it again, or raise HOLDGATE_CLIENT_TIMEOUT.",
                ))
            }
        }
    }

    fn is_end_stream(&self) -> bool {
        self.body.as_ref().is_none_or(Body::is_end_stream)
    }

    fn size_hint(&self) -> SizeHint {
        let ended = SizeHint::with_exact(0);
        self.body.as_ref().map_or(ended, Body::size_hint)
    }
}

impl Drop for Arriving {
    /// The rest of a refused request is read and thrown away. If its stream were reset instead,
    /// the frames still on their way would count as errors, and enough of those end the connection.
    fn drop(&mut self) {
        let unread = self.body.take().filter(|body| !body.is_end_stream());
        if let (Some(mut body), Version::HTTP_2) = (unread, self.version) {
            tokio::spawn(timeout(DISCARD_DEADLINE, async move {
                while let Some(Ok(_)) = body.frame().await {}
            }));
        }
    }
}
