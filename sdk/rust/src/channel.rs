//! The authenticated connection that all of a client's calls share.

use std::{
    fmt,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    task::{Context, Poll},
};

use futures_util::future::{BoxFuture, poll_fn};
use http::{HeaderValue, Request, Response};
use tonic::{
    body::Body,
    codegen::Service,
    transport::{self, Endpoint},
};

/// A connection that adds the client's key to each call, for the clients in [`crate::proto`].
#[derive(Clone)]
pub struct Channel(Arc<Shared>);

struct Shared {
    endpoint: Endpoint,
    credential: HeaderValue,
    connection: Mutex<Option<transport::Channel>>,
    answered: AtomicBool,
}

impl Channel {
    pub(crate) fn new(endpoint: Endpoint, credential: HeaderValue) -> Self {
        Self(Arc::new(Shared {
            endpoint,
            credential,
            connection: Mutex::new(None),
            answered: AtomicBool::new(false),
        }))
    }

    /// Makes later calls dial again, since a dead connection can look open. Calls in flight go on.
    pub(crate) fn abandon_connection(&self) {
        *self.connection() = None;
    }

    /// Whether a server ever answered, which tells a restart from a wrong target.
    pub(crate) fn has_answered(&self) -> bool {
        self.0.answered.load(Ordering::Relaxed)
    }

    pub(crate) fn note_answer(&self) {
        self.0.answered.store(true, Ordering::Relaxed);
    }

    fn connection(&self) -> MutexGuard<'_, Option<transport::Channel>> {
        self.0
            .connection
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

impl Service<Request<Body>> for Channel {
    type Response = Response<Body>;
    type Error = transport::Error;
    type Future = BoxFuture<'static, Result<Self::Response, Self::Error>>;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Self::Error>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, mut request: Request<Body>) -> Self::Future {
        request
            .headers_mut()
            .insert("x-api-key", self.0.credential.clone());
        let channel = self.clone();
        Box::pin(async move {
            let mut connection = channel
                .connection()
                .get_or_insert_with(|| channel.0.endpoint.connect_lazy())
                .clone();
            // Readiness fails for good once the runtime that made the connection has ended.
            poll_fn(|context| connection.poll_ready(context))
                .await
                .inspect_err(|_| channel.abandon_connection())?;
            connection.call(request).await
        })
    }
}

impl fmt::Debug for Channel {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Channel")
            .field("target", self.0.endpoint.uri())
            .finish_non_exhaustive()
    }
}
