//! What has been sent to a webhook endpoint, and sending it again.

use axum::response::Response;
use chrono::DateTime;
use maud::{Markup, html};

use super::webhooks;
use crate::{
    dashboard::{
        Reply,
        controls::{Tone, badge, empty_state, table},
        layout::Done,
        text::{counted, visible},
        time,
        visit::{Visit, unknown_button},
    },
    domain::{
        access::can,
        error::Result,
        ids, text,
        webhook::delivery::{Delivery, DeliveryStatus, Replay},
    },
};

pub async fn list(visit: Visit) -> Reply {
    let (permit, id) = (visit.permit()?, visit.id()?);
    let webhook = visit.service.get_webhook(&permit, id).await?;
    let status = text::unless_blank(visit.query.get("status"), |_| visit.query.choice("status"))?;
    let deliveries = visit
        .service
        .list_deliveries(&permit, id, status, &visit.page_request()?)
        .await?;
    let sends = visit.may::<can::Manage>() && webhook.disabled_reason.is_none();
    let rows = deliveries
        .items
        .iter()
        .map(|delivery| row(&visit, delivery, sends));
    let content = html! {
        (visit.post(html! { div.buttons {
            @if sends {
                button name="do" value="test" { "Send a test event" }
                button name="do" value="replay-dead" { "Replay all that were given up" }
            }
            @if status.is_some() { a href=(visit.path) { "Show all" } } @else { a href="?status=dead" { "Show only those given up" } }
        } }))
        @if deliveries.items.is_empty() {
            (empty_state("No deliveries", html! { "Each event for this endpoint is listed here, with the answer that it got." }))
        } @else {
            (table(["Event", "Result", "Attempts"], rows))
        }
        (visit.pager(&deliveries.next_token, "Older deliveries", &["status"]))
    };
    Ok(webhooks::page(&visit, &webhook, content))
}

fn row(visit: &Visit, delivery: &Delivery, sends: bool) -> [Markup; 3] {
    let event = html! {
        @match delivery.approval_id {
            Some(id) => a.name href={ "/approvals/" (id) } { (delivery.event_type) },
            None => span.name { (delivery.event_type) },
        }
        p.hint { (time::moment(delivery.created_at)) }
    };
    let result = html! {
        @match delivery.status {
            DeliveryStatus::Delivered => (badge(Tone::Good, "Delivered")),
            DeliveryStatus::Pending => (badge(Tone::Warn, "Waiting")),
            DeliveryStatus::Dead => (badge(Tone::Bad, "Given up")),
        }
        p.hint {
            (visible(&delivery.last_error))
            @if let Some(next) = delivery.next_attempt_at { " Next attempt: " (time::moment(next)) }
        }
    };
    let attempts = html! {
        div.buttons {
            (counted(delivery.attempts, "attempt", "attempts"))
            @if sends && delivery.status != DeliveryStatus::Pending {
                (visit.post(html! {
                    input type="hidden" name="event" value=(delivery.event_id);
                    button name="do" value="replay" { "Replay" }
                }))
            }
        }
    };
    [event, result, attempts]
}

pub async fn send(visit: Visit) -> Reply {
    let outcome = apply(&visit).await;
    visit.answer(outcome, list).await
}

async fn apply(visit: &Visit) -> Result<Response> {
    let (service, permit, id) = (&visit.service, visit.permit()?, visit.id()?);
    let which = match visit.pressed() {
        "test" => {
            return service
                .test_webhook(&permit, id, None)
                .await
                .map(|_| Done::TestSent.at(&visit.path));
        }
        "replay" => Replay::One(ids::parse("event", visit.form.get("event"))?),
        "replay-dead" => Replay::DeadSince(DateTime::UNIX_EPOCH),
        _ => return Err(unknown_button()),
    };
    service.replay_deliveries(&permit, id, which).await?;
    Ok(Done::Replayed.at(&visit.path))
}
