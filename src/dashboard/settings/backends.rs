//! Backends: where approved writes go.

use axum::response::Response;
use maud::html;

use super::{check_name_is_free, headers, row_link, tools};
use crate::{
    dashboard::{
        Reply, backend_health,
        controls::{empty_state, table},
        fields::Fields,
        form::unknown_button,
        text::visible,
        visit::Visit,
    },
    domain::{
        access::can,
        catalog::{Backend, BackendType, DEFAULT_TIMEOUT},
        error::{Error, Result},
        headers::{Headers, Stamps},
    },
};

pub const LIST: &str = "/settings/backends";
const KINDS: [(&str, &str); 4] = [
    ("http", "HTTP: Holdgate calls your API"),
    ("mcp", "MCP: Holdgate calls an MCP server's tools"),
    ("worker", "Worker: your process fetches approved writes"),
    ("caller", "Caller: the agent runs the write itself"),
];

pub async fn list(visit: Visit) -> Reply {
    let backends = visit
        .service
        .catalog
        .list_backends(&visit.permit()?, &visit.page_request()?)
        .await?;
    let healths = visit
        .service
        .catalog
        .backend_health(&visit.permit()?)
        .await?;
    let row = |backend: &Backend| {
        let kind = KINDS
            .iter()
            .find(|(name, _)| *name == <&str>::from(backend.kind));
        [
            row_link(LIST, &backend.name, &backend.name),
            html! {
                (kind.and_then(|(_, label)| label.split(':').next()).unwrap_or_default())
                @if backend.is_stateless() { ", stateless" }
            },
            html! { @if let Some(it) = healths.of(backend) { (backend_health::state(&it)) } },
            visible(&backend.base_url),
            html! { (humantime::format_duration(backend.timeout)) },
            html! { @if backend.idempotent { "Yes" } @else { "No" } },
        ]
    };
    let content = html! {
        (backend_health::notices(&visit, None).await?)
        @if backends.items.is_empty() {
            (empty_state("No backends yet", html! {
                "Writes have nowhere to run. An owner adds a backend named " code { "default" } ", and it takes every action."
            }))
        } @else {
            (table(["Name", "Type", "State", "Address", "Timeout", "Idempotent"], backends.items.iter().map(row)))
        }
        (visit.pager(&backends.next_token, "More backends", &[]))
    };
    let new = visit
        .may::<can::Administer>()
        .then_some(("/settings/new/backend", "New backend"));
    Ok(visit.settings_page(
        "Backends",
        "Where approved writes go. Only Holdgate holds their credentials.",
        new,
        content,
    ))
}

pub async fn show(visit: Visit) -> Reply {
    let is_new = visit.subject.is_empty();
    let (catalog, name) = (&visit.service.catalog, &visit.subject);
    let (stamps, backend) = match is_new {
        true => visit
            .permit::<can::Administer>()
            .map(|_| (Stamps::default(), blank("")))?,
        // The stamps first, so that a change between the two reads counts as unseen.
        false => (
            catalog.backend_stamps(&visit.permit()?, name).await?,
            catalog.get_backend(&visit.permit()?, name).await?,
        ),
    };
    let allowed = visit.may::<can::Administer>();
    let controls = html! {
        @if is_new {
            (visit.control("name", "Name").known_as("backend.name").hint("The backend named default takes every action that names no other.").text(""))
        }
        (visit.control("type", "Type").select(&KINDS, backend.kind.into()))
        div.stack.dialled {
            (visit.control("url", "URL").secret(&stamps.url).hint("Such as https://api.example.com/v1. In its query, leave [redacted] to keep a value.").text(&backend.base_url))
            (headers::control(&visit, &backend.headers, &stamps.headers))
        }
        @if !is_new && backend.kind.is_dialled() {
            div.undialled {
                (visit.control("erase", "Erase its URL and headers")
                    .hint("This type has none, and the stored credentials cannot be brought back.").checkbox(false))
            }
        }
        (visit.control("timeout", "Timeout").text(&humantime::format_duration(backend.timeout).to_string()))
        (visit.control("idempotent", "Idempotent")
            .hint("Only if it honours Idempotency-Key. Holdgate then sends a write again when its outcome is unknown.")
            .checkbox(backend.idempotent))
        div.mcp {
            (visit.control("stateless", "Stateless")
                .hint("Only if no call depends on an earlier one. A write then runs in a new session when the server has lost the old one.")
                .checkbox(backend.is_stateless()))
        }
    };
    let content = html! {
        (backend_health::notices(&visit, Some(&backend.name)).await?)
        (visit.save_form(allowed, if is_new { "Add backend" } else { "Save" }, controls))
        @if allowed && !is_new {
            @if backend.kind == BackendType::Mcp {
                (visit.post(html! { button name="do" value="sync" { "Sync its tools" } }))
            }
            @if backend.kind.is_dialled() {
                (visit.confirm("rotate", "Replace the signing secret", "Calls are signed with the new secret from then on."))
            }
            (visit.confirm("delete", "Delete this backend", "Its stored headers and signing secret are lost."))
        }
    };
    Ok(visit.settings_page(
        if is_new { "New backend" } else { &backend.name },
        "",
        None,
        content,
    ))
}

pub async fn change(visit: Visit) -> Result<Response> {
    let (service, permit, form) = (&visit.service, visit.permit()?, &visit.form);
    let backend = match (visit.pressed(), visit.subject.as_str()) {
        ("delete", name) => {
            service.catalog.delete_backend(&permit, name).await?;
            return Ok(visit.done(LIST, &format!("Deleted the backend {name}.")));
        }
        ("sync", _) => return tools::sync(&visit).await,
        ("rotate", name) => service.catalog.get_backend(&visit.permit()?, name).await?,
        ("save", "") => {
            check_name_is_free(
                service
                    .catalog
                    .get_backend(&visit.permit()?, form.get("name"))
                    .await,
            )?;
            amended(blank(form.get("name")), form)?
        }
        ("save", name) => amended(
            service.catalog.get_backend(&visit.permit()?, name).await?,
            form,
        )?,
        _ => return Err(unknown_button()),
    };
    Ok(
        match service
            .catalog
            .put_backend(&permit, backend, visit.pressed() == "rotate")
            .await?
        {
            (saved, Some(secret)) if saved.kind.is_dialled() => visit.secret_page(
                "Signing secret",
                "With it, the backend can check that a call is from Holdgate.",
                &secret,
                LIST,
            ),
            (added, _) if visit.subject.is_empty() => {
                visit.done(LIST, &format!("Added the backend {}.", added.name))
            }
            (saved, _) => visit.saved(LIST, &format!("the backend {}", saved.name)),
        },
    )
}

fn blank(name: &str) -> Backend {
    Backend {
        name: name.to_owned(),
        kind: BackendType::Http,
        idempotent: false,
        timeout: DEFAULT_TIMEOUT,
        base_url: String::new(),
        headers: Headers::new(),
        stateless: None,
    }
}

fn amended(mut backend: Backend, form: &Fields) -> Result<Backend> {
    if let Some(kind) = form.if_edited("type", Fields::choice) {
        backend.kind = kind?;
    }
    if let Some(timeout) = form.if_edited("timeout", Fields::duration) {
        backend.timeout = timeout?.unwrap_or(DEFAULT_TIMEOUT);
    }
    backend.idempotent = form.toggled("idempotent").unwrap_or(backend.idempotent);
    backend.stateless = form.toggled("stateless");
    if !backend.kind.is_dialled() {
        if !backend.base_url.is_empty() && !form.has("erase") {
            let message = "This type would erase the backend's URL and headers. Tick the box if that is what you want.";
            return Err(Error::invalid(message).about("erase"));
        }
        backend.base_url.clear();
        backend.headers.clear();
        return Ok(backend);
    }
    if let Some(url) = form.edited("url") {
        url.clone_into(&mut backend.base_url);
    }
    backend.headers = headers::edited(form)?.unwrap_or(backend.headers);
    Ok(backend)
}
