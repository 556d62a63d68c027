//! API keys.

use axum::response::Response;
use chrono::Utc;
use maud::{Markup, html};

use super::row_link;
use crate::{
    dashboard::{
        Reply,
        controls::{Tone, badge, table},
        fields::Fields,
        form::unknown_button,
        text::{counted, grouped, visible},
        time,
        visit::Visit,
    },
    domain::{
        access::{Key, KeyType, NewKey, can},
        error::{Error, Result},
        page::PageRequest,
    },
};

pub const LIST: &str = "/settings/keys";
const SCOPES_HINT: &str = "Action names or patterns such as refund_*, separated by commas. Empty means all. A worker key names its backends.";

pub async fn list(visit: Visit) -> Reply {
    let keys = visit
        .service
        .access
        .list_keys(&visit.permit()?, &visit.page_request()?)
        .await?;
    let row = |key: &Key| {
        [
            html! { (row_link(LIST, key.id, &key.name)) p.hint { (key.kind.prefix()) "…" (key.token_suffix) } },
            html! { (kind_name(key)) },
            match key.scopes.is_empty() {
                true if key.kind == KeyType::Worker => html! { "None" },
                true => html! { "All actions" },
                false => visible(&key.scopes.join(", ")),
            },
            html! { (grouped(key.pending_count)) },
            state(key),
        ]
    };
    let content = html! {
        (table(["Name", "Type", "Scopes", "Pending", "Status"], keys.items.iter().map(row)))
        (visit.pager(&keys.next_token, "Older keys", &[]))
    };
    let new = visit
        .may::<can::Manage>()
        .then_some(("/settings/new/key", "New key"));
    Ok(visit.settings_page(
        "API keys",
        "Give each agent a key of its own, so that the inbox can say who is asking.",
        new,
        content,
    ))
}

fn kind_name(key: &Key) -> &'static str {
    match key.kind {
        KeyType::Agent => "Agent",
        KeyType::Secret if key.submit_only => "Secret, submit only",
        KeyType::Secret => "Secret",
        KeyType::Worker => "Worker",
    }
}

fn state(key: &Key) -> Markup {
    match (key.revoked_at, key.expires_at) {
        (Some(_), _) => badge(Tone::Plain, "Revoked"),
        (None, Some(end)) if end <= Utc::now() => badge(Tone::Plain, "Expired"),
        (None, end) => html! {
            (badge(Tone::Good, "Active"))
            @if let Some(end) = end { p.hint { "until " (time::moment(end)) } }
        },
    }
}

/// The newest keys that can have entries, as choices. `chosen` is among them however old it is.
pub async fn submitters(visit: &Visit, chosen: &str) -> Result<Vec<(String, String)>> {
    let keys = visit
        .service
        .access
        .list_keys(&visit.permit()?, &PageRequest::parse(i32::MAX, "")?)
        .await?;
    let keys = keys.items.iter().filter(|key| key.kind != KeyType::Worker);
    let mut choices: Vec<_> = keys
        .map(|key| {
            (
                key.id.to_string(),
                format!("{} (…{})", key.name, key.token_suffix),
            )
        })
        .collect();
    if !chosen.is_empty() && !choices.iter().any(|(id, _)| id == chosen) {
        choices.push((chosen.to_owned(), chosen.to_owned()));
    }
    Ok(choices)
}

pub async fn blank(visit: Visit) -> Reply {
    visit.permit::<can::Manage>()?;
    let kinds = [
        ("agent", "Agent: its writes follow the policy"),
        (
            "secret",
            "Secret: may do everything, and its writes run at once",
        ),
        ("submit-only", "Secret, submit only: its writes run at once"),
        ("worker", "Worker: carries out approved writes"),
    ];
    let offered = if visit.may::<can::Administer>() {
        &kinds[..]
    } else {
        &kinds[..1]
    };
    let controls = html! {
        (visit.control("name", "Name").hint("Reviewers see it on each of the key's writes.").text(""))
        (visit.control("type", "Type").select(offered, "agent"))
        (visit.control("scopes", "Scopes").hint(SCOPES_HINT).text(""))
        (visit.control("lifetime", "Lifetime").known_as("ttl")
            .hint("Such as 30d. If empty, an agent key lives 7 days (90 at most) and other keys for ever.")
            .text(""))
    };
    Ok(visit.settings_page(
        "New key",
        "",
        None,
        visit.save_form(true, "Create key", controls),
    ))
}

pub async fn create(visit: Visit) -> Result<Response> {
    let (permit, form) = (visit.permit()?, &visit.form);
    let submit_only = form.get("type") == "submit-only";
    let new = NewKey {
        kind: if submit_only {
            KeyType::Secret
        } else {
            form.choice("type")?
        },
        name: form.get("name").to_owned(),
        scopes: form.words("scopes"),
        ttl: form.duration("lifetime")?,
        submit_only,
    };
    let (key, token) = visit.service.access.create_key(&permit, new).await?;
    let life = key.expires_at.map_or("does not expire".to_owned(), |end| {
        format!(
            "expires in {}",
            time::span((end - key.created_at).num_seconds())
        )
    });
    Ok(visit.secret_page(
        "Your new key",
        &format!("It {life}. The SDKs read it from HOLDGATE_API_KEY."),
        &token,
        LIST,
    ))
}

pub async fn show(visit: Visit) -> Reply {
    let key = visit
        .service
        .access
        .get_key(&visit.permit()?, visit.id()?)
        .await?;
    let allowed =
        key.revoked_at.is_none() && visit.caller.require(key.kind.needed_to_change()).is_ok();
    let controls = html! {
        (visit.control("name", "Name").text(&key.name))
        (visit.control("scopes", "Scopes").hint(SCOPES_HINT).text(&key.scopes.join(", ")))
    };
    let content = html! {
        div.buttons { (state(&key)) a href={ "/history?key=" (key.id) } { "See its writes" } }
        (visit.save_form(allowed, "Save", controls))
        @if allowed {
            (visit.confirm("revoke", "Revoke this key", match key.kind {
                KeyType::Secret if !key.submit_only => "It stops working for good. Its queued writes still run.",
                KeyType::Worker => "It stops working for good, and can no longer report on the writes that it is running.",
                _ => "It stops working for good. All its writes that are pending, or approved and not started, are cancelled.",
            }))
        }
    };
    let title = if key.name.is_empty() {
        "Unnamed key"
    } else {
        &key.name
    };
    let lede = format!(
        "{} · {}…{}",
        kind_name(&key),
        key.kind.prefix(),
        key.token_suffix
    );
    Ok(visit.settings_page(title, &lede, None, content))
}

pub async fn change(visit: Visit) -> Result<Response> {
    let (service, permit, id) = (&visit.service, visit.permit()?, visit.id()?);
    match visit.pressed() {
        "revoke" => {
            let (key, cancelled) = service.access.revoke_key(&permit, id).await?;
            let cancelled = counted(cancelled, "write was", "writes were");
            Ok(visit.done(
                LIST,
                &format!("Revoked {}. {cancelled} cancelled.", named(&key)),
            ))
        }
        "save" => {
            let name = visit.form.edited_and_filled("name")?;
            let scopes = match visit.form.if_edited("scopes", Fields::words) {
                Some(scopes) if scopes.is_empty() => all_scopes(&visit).await?,
                scopes => scopes.unwrap_or_default(),
            };
            let key = service
                .access
                .update_key(&permit, id, name, &scopes)
                .await?;
            Ok(visit.saved(LIST, &named(&key)))
        }
        _ => Err(unknown_button()),
    }
}

fn named(key: &Key) -> String {
    format!("the key {} (…{})", key.name, key.token_suffix)
}

/// To the service, no scopes would mean the same scopes as before.
async fn all_scopes(visit: &Visit) -> Result<Vec<String>> {
    let key = visit
        .service
        .access
        .get_key(&visit.permit()?, visit.id()?)
        .await?;
    match key.kind {
        KeyType::Worker => Err(Error::invalid(
            "A worker key must name a backend. To stop it, revoke it.",
        )
        .about("scopes")),
        KeyType::Agent | KeyType::Secret => Ok(vec!["*".to_owned()]),
    }
}
