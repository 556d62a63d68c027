//! An open WatchEvents stream.

use bytes::Bytes;
use holdgate::proto::{Event, WatchEventsResponse};
use prost::Message;
use tonic::{Status, Streaming};

use super::in_time;

pub struct Watch {
    /// The cursor of the last message read.
    pub cursor: String,
    stream: Streaming<Bytes>,
}

impl Watch {
    pub(super) async fn begin(stream: Streaming<Bytes>) -> Result<Self, Status> {
        let cursor = String::new();
        let mut watch = Self { cursor, stream };
        let first = watch.message().await?.expect("the stream was empty");
        assert_eq!(first.event, None, "a bookmark must come first");
        Ok(watch)
    }

    /// The next event or bookmark, or none at the end.
    pub async fn message(&mut self) -> Result<Option<WatchEventsResponse>, Status> {
        let Some(bytes) = in_time("a message", self.stream.message()).await? else {
            return Ok(None);
        };
        let message = WatchEventsResponse::decode(bytes).unwrap();
        assert!(!message.cursor.is_empty(), "no cursor on {message:?}");
        self.cursor.clone_from(&message.cursor);
        Ok(Some(message))
    }

    /// The next event, past any bookmarks, or none at the end.
    pub async fn try_next(&mut self) -> Result<Option<Event>, Status> {
        in_time("an event", async {
            while let Some(message) = self.message().await? {
                if message.event.is_some() {
                    return Ok(message.event);
                }
            }
            Ok(None)
        })
        .await
    }

    pub async fn next(&mut self) -> Event {
        self.try_next().await.unwrap().expect("the stream ended")
    }

    pub async fn take(&mut self, count: usize) -> Vec<Event> {
        let mut events = Vec::new();
        while events.len() < count {
            events.push(self.next().await);
        }
        events
    }

    /// The events up to the stream's clean end.
    pub async fn rest(&mut self) -> Vec<Event> {
        let mut events = Vec::new();
        while let Some(event) = self.try_next().await.unwrap() {
            events.push(event);
        }
        events
    }

    /// Reads on until the stream breaks.
    pub async fn error(&mut self) -> Status {
        loop {
            match self.try_next().await {
                Ok(event) => assert!(event.is_some(), "the stream ended without an error"),
                Err(status) => return status,
            }
        }
    }
}

/// The events' types without their `agent.action.`.
pub fn types_of(events: &[Event]) -> Vec<&str> {
    let types = events.iter().map(|event| &event.r#type);
    types
        .map(|name| name.strip_prefix("agent.action.").expect(name))
        .collect()
}
