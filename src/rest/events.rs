//! Events as a stream of server-sent events.

use axum::{
    extract::State,
    response::{IntoResponse, Response, Sse, sse},
};
use futures_util::{FutureExt, StreamExt, stream};
use http::{HeaderMap, StatusCode};
use serde::Deserialize;
use utoipa::IntoParams;

use super::{
    Door, Reply,
    query::{self, Query},
    request::header,
};
use crate::{
    domain::{
        access::can,
        error::Result,
        events::{Cursor, TypeFilter, data::EventData},
        ids, text,
    },
    service::{Permit, WatchInput, WatchItem},
    view::problem::Problem,
};

#[derive(Default, Deserialize, IntoParams)]
#[serde(default, rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
pub struct Selection {
    /// Follows one entry: the stream starts at its first event and ends after its final one.
    #[param(value_type = Option<Uuid>)]
    approval_id: String,
    /// Event types or globs, with or without `agent.action.`; repeated, or with commas.
    #[serde(rename = "type")]
    types: Vec<String>,
    /// Resumes after the message with this `id`, unless `Last-Event-ID` is sent too.
    cursor: String,
    /// With no cursor: start at the oldest kept event rather than now.
    #[param(value_type = Option<bool>)]
    from_start: Option<String>,
}

/// Stream events
///
/// Events come in order, none twice and none skipped. A message's `id` is its cursor, its `event`
/// the event's type and its `data` an `EventData`. A `bookmark` with empty data comes first, and
/// at least every 15 s. A stream that must end sends an `error`, whose data is a `Problem`.
#[utoipa::path(
    get,
    path = "/v1/events",
    params(
        ("Last-Event-ID" = Option<String>, Header, nullable = false,
            description = "Resumes after the message with this `id`, on any replica."),
        Selection,
    ),
    responses(
        (status = 200, description = "The stream.", content_type = "text/event-stream"),
        (status = 204, description = "The followed entry's final event is behind the cursor."),
        (status = 404, description = "There is no such entry, or it is not the caller's."),
        (status = 410, description = "The stream cannot resume from the cursor without a gap."),
    ),
)]
pub async fn watch_events(
    caller: Permit<can::Follow>,
    State(service): Door,
    Query(selection): Query<Selection>,
    headers: HeaderMap,
) -> Reply<Response> {
    // A client that reconnects repeats its URL, so the header is the newer of the two.
    let cursor = match header(&headers, "Last-Event-ID")? {
        "" => &selection.cursor,
        last => last,
    };
    let cursor = text::unless_blank(cursor, Cursor::parse)?;
    let types: Vec<_> = query::items(&selection.types).map(Into::into).collect();
    let input = WatchInput {
        approval_id: ids::parse_optional("approvalId", &selection.approval_id)?,
        types: TypeFilter::parse(&types)?,
        cursor,
        from_start: query::flag("fromStart", selection.from_start)?,
    };
    let mut items = Box::pin(service.events.watch(&caller, input).await?.peekable());
    let first = items.next().await.transpose()?;
    // Only a 204 stops an EventSource from reconnecting to a stream that has ended.
    if cursor.is_some() && matches!(items.as_mut().peek().now_or_never(), Some(None)) {
        return Ok(StatusCode::NO_CONTENT.into_response());
    }
    let messages = stream::iter(first.map(Ok)).chain(items).map(message);
    // nginx would otherwise hold messages back until its buffer is full.
    Ok(([("x-accel-buffering", "no")], Sse::new(messages)).into_response())
}

fn message(item: Result<WatchItem>) -> Result<sse::Event, axum::Error> {
    let message = sse::Event::default();
    let WatchItem { cursor, event } = match item {
        Ok(item) => item,
        Err(error) => return message.event("error").json_data(Problem::from(error)),
    };
    let message = message.id(cursor.to_string());
    match event.as_deref().map(EventData::from) {
        Some(data) => message.event(&data.kind).json_data(data),
        // Some clients drop a message without data, and its id with it.
        None => Ok(message.event("bookmark").data("{}")),
    }
}
