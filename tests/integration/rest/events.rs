//! Server-sent events.

use std::collections::HashMap;

use http::Method;
use serde_json::Value;

use crate::support::*;

struct Stream {
    response: reqwest::Response,
    unread: Vec<u8>,
}

struct Message {
    id: Option<String>,
    event: String,
    data: Value,
}

impl Stream {
    /// The stream, and the id of the bookmark that it starts with.
    async fn open(rest: &Rest, query: &str) -> (Self, String) {
        let path = format!("/v1/events?{query}");
        let response = rest.open(Method::GET, &path, Vec::new()).await;
        assert_eq!(response.headers()["content-type"], "text/event-stream");
        let unread = Vec::new();
        let mut stream = Self { response, unread };
        let first = stream.message().await.unwrap();
        assert_eq!(first.event, "bookmark");
        (stream, first.id.unwrap())
    }

    async fn message(&mut self) -> Option<Message> {
        loop {
            if let Some(end) = self.unread.windows(2).position(|pair| pair == b"\n\n") {
                let text = String::from_utf8(self.unread.drain(..end + 2).collect()).unwrap();
                let lines = text.lines().filter_map(|line| line.split_once(": "));
                let fields: HashMap<_, _> = lines.collect();
                return Some(Message {
                    id: fields.get("id").map(|&id| id.into()),
                    event: fields["event"].into(),
                    data: serde_json::from_str(fields["data"]).unwrap(),
                });
            }
            let chunk = in_time("a message", self.response.chunk()).await;
            self.unread.extend(chunk.unwrap()?);
        }
    }

    /// The next message that is not a bookmark.
    async fn next(&mut self) -> Option<Message> {
        loop {
            let message = self.message().await?;
            if message.event != "bookmark" {
                return Some(message);
            }
        }
    }
}

#[tokio::test]
async fn a_stream_resumes_from_any_id_on_any_replica() {
    let app = App::start().await;
    let replica = app.replica().await;
    let (mut live, start) = Stream::open(&app.server.rest(&app.secret), "").await;
    let id = app.agent.hold("refund").await;
    let held = live.next().await.unwrap();
    assert_eq!(held.event, "agent.action.pending_approval");
    assert_eq!(held.data["approvalId"], id);
    assert_eq!(held.data["request_body_summary"]["size_bytes"], 2);
    let reason = "No.\n\nid: forged\r\ndata: {}";
    let rejection = reject(&id).with(|it| it.reason = reason.into());
    app.secret.ok(rejection).await;

    let elsewhere = replica.rest(&app.secret);
    let from_start = format!("cursor={start}");
    let (mut stream, _) = Stream::open(&elsewhere, &from_start).await;
    assert_eq!(stream.next().await.unwrap().data, held.data);
    let reconnected = elsewhere.with("last-event-id", held.id.unwrap());
    let (mut stream, _) = Stream::open(&reconnected, &from_start).await;
    let rejected = stream.next().await.unwrap().data;
    assert_eq!(rejected["sequence"], 2);
    assert_eq!(rejected["reason"], reason);

    let (mut stream, _) = Stream::open(&elsewhere, "fromStart&types=expired,rej*").await;
    assert_eq!(stream.next().await.unwrap().data, rejected);
}

#[tokio::test]
async fn one_entrys_stream_ends_and_stops_a_client_from_reconnecting() {
    let app = App::start().await;
    let id = app.agent.hold("refund").await;
    app.agent.cancel(&id).await;
    let (agent, query) = (app.server.rest(&app.agent), format!("approvalId={id}"));

    let (mut stream, _) = Stream::open(&agent, &query).await;
    let held = stream.next().await.unwrap();
    let resumed = agent.with("last-event-id", held.id.unwrap());
    let (mut stream, _) = Stream::open(&resumed, &query).await;
    let last = stream.next().await.unwrap();
    assert_eq!(last.event, "agent.action.cancelled");
    assert!(stream.next().await.is_none());

    let resumed = agent.with("last-event-id", last.id.unwrap());
    let answer = resumed.get(&format!("/v1/events?{query}")).await;
    assert_eq!(answer.status, 204);
}

#[tokio::test]
async fn neither_a_gap_nor_an_early_end_is_silent() {
    let app = App::start().await;
    let agent = app.server.rest(&app.agent);
    let (mut stream, start) = Stream::open(&agent, "").await;
    for _ in 0..2 {
        app.agent.hold("refund").await;
        stream.next().await.unwrap();
    }

    let prune = "DELETE FROM events WHERE sequence = 1";
    app.db.execute(prune).await;
    let answer = agent.with("last-event-id", start).get("/v1/events").await;
    answer.problem(410, ErrorReason::CursorOutOfRange);

    let (mut stream, _) = Stream::open(&agent, "type=executed").await;
    app.secret.ok(revoke_key(&app.agent.id)).await;
    let last = stream.next().await.unwrap();
    assert_eq!((last.event.as_str(), last.id), ("error", None));
    assert_eq!(last.data["reason"], "ERROR_REASON_UNAUTHENTICATED");
    assert!(stream.next().await.is_none());
}
