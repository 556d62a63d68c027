//! What has been sent to a webhook endpoint, and sending it again.

use axum::response::Response;
use chrono::DateTime;
use maud::{Markup, html};

use super::webhooks;
use crate::{
    dashboard::{
        Reply,
        controls::{Tone, badge, empty_state, table},
        form::unknown_button,
        text::{counted, visible},
        time,
        visit::Visit,
    },
    domain::{
        access::can,
        error::Result,
        ids,
        notify::delivery::{Delivery, DeliveryStatus, Replay},
        text,
    },
};

pub async fn list(visit: Visit) -> Reply {
    let (permit, id) = (visit.permit()?, visit.id()?);
    let webhook = visit.service.webhooks.get_webhook(&permit, id).await?;
    let status = text::unless_blank(visit.query.get("status"), |_| visit.query.choice("status"))?;
    let deliveries = visit
        .service
        .webhooks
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
            @if sends {
                (visit.post(html! {
                    input type="hidden" name="event" value=(delivery.event_id);
                    button name="do" value="replay" { @if delivery.status == DeliveryStatus::Pending { "Send now" } @else { "Replay" } }
                }))
            }
        }
    };
    [event, result, attempts]
}

pub async fn send(visit: Visit) -> Result<Response> {
    let (service, permit, id) = (&visit.service, visit.permit()?, visit.id()?);
    let here = &visit.path;
    let which = match visit.pressed() {
        "test" => {
            let test = service.webhooks.test_webhook(&permit, id, None).await?;
            return Ok(match test.status {
                DeliveryStatus::Delivered => visit.done(here, "The test event was delivered."),
                _ if test.last_error.is_empty() => visit.tell(
                    Tone::Warn,
                    here,
                    "The test event is queued, and has had no answer yet.",
                ),
                _ => visit.tell(
                    Tone::Bad,
                    here,
                    &format!("The test failed. {}", test.last_error),
                ),
            });
        }
        "replay" => Replay::One(ids::parse("event", visit.form.get("event"))?),
        "replay-dead" => Replay::DeadSince(DateTime::UNIX_EPOCH),
        _ => return Err(unknown_button()),
    };
    Ok(
        match service
            .webhooks
            .replay_deliveries(&permit, id, which)
            .await?
        {
            0 => visit.tell(Tone::Plain, here, "There was nothing to replay."),
            count => visit.done(
                here,
                &format!(
                    "Queued {} to be sent now.",
                    counted(count, "delivery", "deliveries")
                ),
            ),
        },
    )
}
