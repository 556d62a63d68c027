//! The event stream, resumed from its cursor whenever it breaks.

use std::{
    fmt,
    ops::Deref,
    pin::Pin,
    task::{Context, Poll},
    time::Duration,
};

use futures_util::{
    Stream, StreamExt,
    stream::{self, BoxStream},
};
use tonic::{Response, Status, Streaming};

use crate::{
    Channel, Error,
    proto::{
        Event, WatchEventsRequest, WatchEventsResponse,
        approval_service_client::ApprovalServiceClient,
    },
    retry::{ATTEMPT_TIMEOUT, Retry, attempt},
};

/// What to watch. By default, every event that the key may see from now on.
#[derive(Clone, Debug)]
#[must_use]
pub struct WatchOptions {
    request: WatchEventsRequest,
    idle_timeout: Duration,
}

impl Default for WatchOptions {
    fn default() -> Self {
        Self {
            request: WatchEventsRequest::default(),
            idle_timeout: Duration::from_secs(40),
        }
    }
}

impl WatchOptions {
    /// Follows one entry from its first event, and ends after its final one.
    pub fn approval_id(mut self, approval_id: impl Into<String>) -> Self {
        self.request.approval_id = approval_id.into();
        self
    }

    /// Only these event types or globs, with or without `agent.action.`.
    pub fn types(mut self, types: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.request.types = types.into_iter().map(Into::into).collect();
        self
    }

    /// Resumes after this cursor.
    pub fn cursor(mut self, cursor: impl Into<String>) -> Self {
        self.request.cursor = cursor.into();
        self
    }

    /// Without a cursor, starts at the oldest kept event.
    pub fn from_start(mut self) -> Self {
        self.request.from_start = true;
        self
    }

    /// The silence after which the connection counts as dead: 40 s by default. The server sends a
    /// bookmark at least every 15 s.
    pub fn idle_timeout(mut self, idle_timeout: Duration) -> Self {
        self.idle_timeout = idle_timeout;
        self
    }
}

/// An event and its place in the stream. It dereferences to the event.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WatchedEvent {
    /// What happened.
    pub event: Event,
    /// Resumes a watch after this event.
    pub cursor: String,
}

impl Deref for WatchedEvent {
    type Target = Event;

    fn deref(&self) -> &Event {
        &self.event
    }
}

/// Events in order, none twice and none skipped, through outages of any length. It ends after an
/// error, such as [`crate::ErrorKind::CursorOutOfRange`].
#[must_use]
pub struct Watch {
    messages: BoxStream<'static, Result<WatchEventsResponse, Error>>,
    cursor: String,
}

impl Watch {
    pub(crate) async fn open(channel: Channel, options: WatchOptions) -> Result<Self, Error> {
        let mut cursor = options.request.cursor.clone();
        let mut feed = Feed {
            channel,
            options,
            stream: None,
        };
        let first = feed.next().await?;
        if let Some(bookmark) = first.as_ref().filter(|message| message.event.is_none()) {
            cursor.clone_from(&bookmark.cursor);
        }
        let rest = stream::try_unfold(feed, |mut feed| async move {
            Ok(feed.next().await?.map(|message| (message, feed)))
        });
        Ok(Self {
            messages: stream::iter(first.map(Ok)).chain(rest).fuse().boxed(),
            cursor,
        })
    }

    /// Resumes a watch after everything that this one has yielded. Bookmarks move it too.
    pub fn cursor(&self) -> &str {
        &self.cursor
    }
}

impl Stream for Watch {
    type Item = Result<WatchedEvent, Error>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        while let Some(message) = std::task::ready!(self.messages.poll_next_unpin(context)) {
            let WatchEventsResponse { cursor, event, .. } = message?;
            self.cursor.clone_from(&cursor);
            if let Some(event) = event {
                return Poll::Ready(Some(Ok(WatchedEvent { event, cursor })));
            }
        }
        Poll::Ready(None)
    }
}

impl fmt::Debug for Watch {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Watch")
            .field("cursor", &self.cursor)
            .finish_non_exhaustive()
    }
}

/// The server's messages, bookmarks included, across as many calls as it takes.
struct Feed {
    channel: Channel,
    options: WatchOptions,
    stream: Option<Streaming<WatchEventsResponse>>,
}

impl Feed {
    async fn next(&mut self) -> Result<Option<WatchEventsResponse>, Error> {
        let mut retry = Retry::for_ever();
        loop {
            let error = match self.read().await {
                Ok(Some(message)) => {
                    self.options.request.cursor.clone_from(&message.cursor);
                    return Ok(Some(message));
                }
                Ok(None) if !self.options.request.approval_id.is_empty() => return Ok(None),
                Ok(None) => Status::unavailable("The server ended the stream.").into(),
                Err(error) => error,
            };
            retry.pause(error).await?;
        }
    }

    /// Keeps the call only if it gave a message.
    async fn read(&mut self) -> Result<Option<WatchEventsResponse>, Error> {
        let (mut stream, patience) = match self.stream.take() {
            Some(stream) => (stream, self.options.idle_timeout),
            None => {
                let mut request = self.options.request.clone();
                request.from_start &= request.cursor.is_empty();
                let mut stub = ApprovalServiceClient::new(self.channel.clone());
                let call = stub.watch_events(request);
                let patience = ATTEMPT_TIMEOUT.max(self.options.idle_timeout);
                (
                    attempt(&self.channel, ATTEMPT_TIMEOUT, call).await?,
                    patience,
                )
            }
        };
        let next = async { stream.message().await.map(Response::new) };
        let message = attempt(&self.channel, patience, next).await?;
        self.stream = message.is_some().then_some(stream);
        Ok(message)
    }
}
