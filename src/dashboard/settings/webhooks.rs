//! Webhook endpoints.

use axum::response::Response;
use maud::{Markup, html};

use super::{headers, keys::submitters, row_link};
use crate::{
    dashboard::{
        Reply,
        controls::{Tone, badge, empty_state, table, tabs},
        fields::Fields,
        form::unknown_button,
        text::visible,
        time,
        visit::Visit,
    },
    domain::{
        access::can,
        error::Result,
        headers::{Headers, REDACTED, Stamps},
        ids,
        notify::{Format, NewWebhook, Webhook, WebhookChange},
    },
};

pub const LIST: &str = "/settings/webhooks";
const SECRET_ADVICE: &str = "With it, the endpoint can check that an event is from Holdgate.";

pub async fn list(visit: Visit) -> Reply {
    let webhooks = visit
        .service
        .webhooks
        .list_webhooks(&visit.permit()?, &visit.page_request()?)
        .await?;
    let row = |webhook: &Webhook| {
        [
            html! { (row_link(LIST, webhook.id, &webhook.name)) p.hint { (visible(&webhook.url)) } },
            visible(&events(webhook)),
            state(webhook),
            html! { a href={ (LIST) "/" (webhook.id) "/deliveries" } { "Deliveries" } },
        ]
    };
    let content = html! {
        @if webhooks.items.is_empty() {
            (empty_state("No webhooks yet", html! {
                "Add a Slack incoming webhook, and reviewers hear of each held write with a link to it."
            }))
        } @else {
            (table(["Endpoint", "Events", "Status", "Log"], webhooks.items.iter().map(row)))
        }
        (visit.pager(&webhooks.next_token, "More webhooks", &[]))
    };
    let new = visit
        .may::<can::Manage>()
        .then_some(("/settings/new/webhook", "New webhook"));
    Ok(visit.settings_page(
        "Webhooks",
        "Events pushed to Slack, or to an endpoint of your own.",
        new,
        content,
    ))
}

fn named(webhook: &Webhook) -> String {
    match webhook.name.as_str() {
        "" => "an unnamed webhook".to_owned(),
        name => format!("the webhook {name}"),
    }
}

fn events(webhook: &Webhook) -> String {
    if webhook.events.is_empty() {
        "*".to_owned()
    } else {
        webhook.events.join(", ")
    }
}

fn state(webhook: &Webhook) -> Markup {
    match (&webhook.disabled_reason, webhook.failing_since) {
        (Some(_), _) => badge(Tone::Plain, "Off"),
        (None, Some(since)) => {
            html! { (badge(Tone::Bad, "Failing")) p.hint { "since " (time::moment(since)) } }
        }
        (None, None) => badge(Tone::Good, "On"),
    }
}

/// The frame that an endpoint's settings and its deliveries share.
pub fn page(visit: &Visit, webhook: &Webhook, content: Markup) -> Response {
    let own = format!("{LIST}/{}", webhook.id);
    let content = html! {
        @if let Some(why) = &webhook.disabled_reason { p.notice.warn { "This webhook is off. " (visible(why)) } }
        (tabs("Webhook", &[(&own, "Endpoint"), (&format!("{own}/deliveries"), "Deliveries")], &visit.path))
        (content)
    };
    let title = if webhook.name.is_empty() {
        "Unnamed webhook"
    } else {
        &webhook.name
    };
    visit.settings_page(title, "", None, content)
}

async fn controls(visit: &Visit, webhook: Option<&Webhook>, stamps: &Stamps) -> Result<Markup> {
    let key = webhook
        .and_then(|webhook| webhook.key_id)
        .map(|id| id.to_string())
        .unwrap_or_default();
    let mut keys = submitters(visit, &key).await?;
    keys.insert(0, (String::new(), "Every key".to_owned()));
    let hides_path = webhook.is_some_and(|it| it.url.contains(REDACTED));
    Ok(html! {
        (visit.control("name", "Name").text(webhook.map_or("", |webhook| &webhook.name)))
        (visit.control("url", "URL").secret(&stamps.url)
            .hint(if hides_path { "Its path is hidden. To change it, paste the whole address." } else { "" })
            .text(webhook.map_or("", |webhook| &webhook.url)))
        (headers::control(visit, webhook.map_or(&Headers::new(), |webhook| &webhook.headers), &stamps.headers))
        (visit.control("events", "Events")
            .hint("Types such as pending_approval, executed and failed, separated by commas, or * for all.")
            .text(&webhook.map_or("pending_approval".to_owned(), events)))
        (visit.control("key", "For the writes of").select(&keys, &key))
    })
}

pub async fn blank(visit: Visit) -> Reply {
    visit.permit::<can::Manage>()?;
    let formats = [("json", "Signed JSON"), ("slack", "Slack message")];
    let controls = html! { (controls(&visit, None, &Stamps::default()).await?) (visit.control("format", "Format").select(&formats, "json")) };
    Ok(visit.settings_page(
        "New webhook",
        "",
        None,
        visit.save_form(true, "Add webhook", controls),
    ))
}

pub async fn create(visit: Visit) -> Result<Response> {
    let (permit, form) = (visit.permit()?, &visit.form);
    let new = NewWebhook {
        name: form.get("name").to_owned(),
        url: form.get("url").to_owned(),
        headers: headers::edited(form)?.unwrap_or_default(),
        events: form.words("events"),
        format: form.choice("format")?,
        key_id: ids::parse_optional("key", form.get("key"))?,
    };
    let (webhook, secret) = visit.service.webhooks.create_webhook(&permit, new).await?;
    Ok(match webhook.format {
        Format::Slack => visit.done(LIST, &format!("Added {}.", named(&webhook))),
        Format::Json => visit.secret_page("Signing secret", SECRET_ADVICE, &secret, LIST),
    })
}

pub async fn show(visit: Visit) -> Reply {
    let (webhooks, permit, id) = (&visit.service.webhooks, visit.permit()?, visit.id()?);
    // The stamps first, so that a change between the two reads counts as unseen.
    let stamps = webhooks.webhook_stamps(&permit, id).await?;
    let webhook = webhooks.get_webhook(&permit, id).await?;
    let allowed = visit.may::<can::Manage>();
    let controls = html! {
        (controls(&visit, Some(&webhook), &stamps).await?)
        (visit.control("enabled", "Send events").checkbox(webhook.disabled_reason.is_none()))
    };
    let content = html! {
        (visit.save_form(allowed, "Save", controls))
        @if allowed {
            @if webhook.format == Format::Json {
                (visit.confirm("rotate", "Replace the signing secret", "The endpoint will need the new secret to check events."))
            }
            (visit.confirm("delete", "Delete this webhook", "Its deliveries go with it, sent or not."))
        }
    };
    Ok(page(&visit, &webhook, content))
}

pub async fn change(visit: Visit) -> Result<Response> {
    let (service, permit, id, form) = (&visit.service, visit.permit()?, visit.id()?, &visit.form);
    match visit.pressed() {
        "delete" => {
            let webhook = service.webhooks.get_webhook(&visit.permit()?, id).await?;
            service.webhooks.delete_webhook(&permit, id).await?;
            Ok(visit.done(LIST, &format!("Deleted {}.", named(&webhook))))
        }
        "rotate" => {
            let secret = service.webhooks.rotate_webhook_secret(&permit, id).await?;
            Ok(visit.secret_page("Signing secret", SECRET_ADVICE, &secret, LIST))
        }
        "save" => {
            let key = form.edited("key");
            let change = WebhookChange {
                name: form.edited_and_filled("name")?.to_owned(),
                url: form.edited_and_filled("url")?.to_owned(),
                events: match form.if_edited("events", Fields::words) {
                    // To the service, no events would mean the same events as before.
                    Some(events) if events.is_empty() => vec!["*".to_owned()],
                    events => events.unwrap_or_default(),
                },
                headers: headers::edited(form)?,
                key_id: key.map(|id| ids::parse_optional("key", id)).transpose()?,
                disabled: form.toggled("enabled").map(|enabled| !enabled),
            };
            let webhook = service.webhooks.update_webhook(&permit, id, change).await?;
            Ok(visit.saved(LIST, &named(&webhook)))
        }
        _ => Err(unknown_button()),
    }
}
