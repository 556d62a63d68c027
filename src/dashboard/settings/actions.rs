//! Actions: what agents can ask for, and what reviewers see of it.

use axum::response::Response;
use maud::html;

use super::{backends::check_name_is_free, row_link, tools};
use crate::{
    dashboard::{
        Reply,
        controls::{empty_state, table},
        fields::Fields,
        layout::Done,
        text::{paragraphs, visible},
        visit::{Visit, unknown_button},
    },
    domain::{
        access::can,
        catalog::{Action, DEFAULT_BACKEND},
        error::{Reason, Result},
        page::PageRequest,
        text,
    },
};

pub const LIST: &str = "/settings/actions";
const DESCRIPTION_BYTES_IN_LIST: usize = 160;

pub async fn list(visit: Visit) -> Reply {
    let actions = visit
        .service
        .list_actions(&visit.permit()?, &visit.page_request()?)
        .await?;
    let row = |action: &Action| {
        let description = text::clip(&action.description, DESCRIPTION_BYTES_IN_LIST);
        [
            html! {
                (row_link(LIST, &action.name, &action.name)) " " (tools::flag(action))
                p.hint { (paragraphs(description)) @if description != action.description { "…" } }
            },
            html! { (action.backend) },
            html! { @if action.show.is_empty() { span.hint { "No values" } } @else { (visible(&action.show.join(", "))) } },
        ]
    };
    let content = html! {
        @if actions.items.is_empty() {
            (empty_state("No actions yet", html! {
                "Every action goes to the backend named " code { "default" }
                ". An owner lists one here to route it elsewhere, or to show reviewers its values."
            }))
        } @else {
            (table(["Action", "Backend", "Reviewers see"], actions.items.iter().map(row)))
        }
        (visit.pager(&actions.next_token, "More actions", &[]))
    };
    let new = visit
        .may::<can::Administer>()
        .then_some(("/settings/new/action", "New action"));
    Ok(visit.settings_page(
        "Actions",
        "What agents can ask for, and what reviewers see of it.",
        new,
        content,
    ))
}

/// The page's action, and whether the catalog lists it.
async fn stored(visit: &Visit) -> Result<(Action, bool)> {
    let name = visit.subject.as_str();
    if name.is_empty() {
        visit.permit::<can::Administer>()?;
        return Ok((Action::default(), false));
    }
    match visit.service.get_action(&visit.permit()?, name).await {
        // An entry links here whether or not its action is listed.
        Err(error) if error.reason == Reason::NotFound => Ok((Action::unlisted(name), false)),
        found => Ok((found?, true)),
    }
}

pub async fn show(visit: Visit) -> Reply {
    let (permit, name) = (visit.permit()?, visit.subject.as_str());
    let (action, listed) = stored(&visit).await?;
    let backends = visit
        .service
        .list_backends(&permit, &PageRequest::parse(i32::MAX, "")?)
        .await?;
    let mut backends: Vec<_> = backends
        .items
        .into_iter()
        .map(|backend| (backend.name.clone(), backend.name))
        .collect();
    let backend = if name.is_empty() {
        DEFAULT_BACKEND
    } else {
        &action.backend
    };
    if !backends.iter().any(|(name, _)| name == backend) {
        backends.push((backend.to_owned(), backend.to_owned()));
    }
    let methods = ["POST", "PUT", "PATCH", "DELETE"].map(|method| (method, method));
    let allowed = visit.may::<can::Administer>();
    let controls = html! {
        @if name.is_empty() { (visit.control("name", "Name").hint("Such as refund_order.").text("")) }
        (visit.control("description", "Description").hint("Agents read it to choose a tool.").lines(&action.description, 2))
        (visit.control("show", "Show")
            .hint("The values that reviewers see: a JSON Pointer such as /amount on each line. All others stay hidden.")
            .lines(&action.show.join("\n"), 4))
        (visit.control("editable", "Editable")
            .hint("The shown values that a reviewer may change before approving.")
            .lines(&action.editable.join("\n"), 2))
        (visit.control("backend", "Backend").select(&backends, backend))
        (visit.control("method", "HTTP method").select(&methods, &action.http_method))
        (visit.control("path", "HTTP path").hint("Such as /orders/{id}/refund, filled in from the body. If empty, the action's name.").text(&action.http_path))
        (visit.control("schema", "Input schema").hint("A JSON Schema that each body must fit. Optional.").lines(&action.input_schema, 6))
    };
    let content = html! {
        (tools::review(&visit, &action))
        (visit.save_form(allowed, if listed { "Save" } else { "Add action" }, controls))
        @if allowed && listed {
            (visit.confirm("delete", "Delete this action", "Later writes of this name go to the backend named default, with no schema."))
        }
    };
    let lede = if listed || name.is_empty() {
        ""
    } else {
        "This action is not listed, so it has these defaults."
    };
    Ok(visit.settings_page(
        if name.is_empty() { "New action" } else { name },
        lede,
        None,
        content,
    ))
}

pub async fn change(visit: Visit) -> Reply {
    let outcome = apply(&visit).await;
    visit.answer(outcome, show).await
}

async fn apply(visit: &Visit) -> Result<Response> {
    let (service, permit, form) = (&visit.service, visit.permit()?, &visit.form);
    let name = match (visit.pressed(), visit.subject.as_str()) {
        ("delete", name) => {
            return service
                .delete_action(&permit, name)
                .await
                .map(|()| Done::Deleted.at(LIST));
        }
        ("accept", name) if form.has("etag") => {
            service
                .accept_action(&permit, name, form.get("etag"))
                .await?;
            return Ok(Done::Saved.at(LIST));
        }
        ("save", "") => {
            check_name_is_free(service.get_action(&visit.permit()?, form.get("name")).await)?;
            form.get("name")
        }
        ("save", name) => name,
        _ => return Err(unknown_button()),
    };
    let (stored, _) = stored(visit).await?;
    let text = |name, stored| form.edited(name).map_or(stored, str::to_owned);
    let lines = |name, stored| form.if_edited(name, Fields::lines).unwrap_or(stored);
    let action = Action {
        name: name.to_owned(),
        description: text("description", stored.description),
        backend: text("backend", stored.backend),
        http_method: text("method", stored.http_method),
        http_path: text("path", stored.http_path),
        input_schema: text("schema", stored.input_schema),
        show: lines("show", stored.show),
        editable: lines("editable", stored.editable),
        import: None,
    };
    service.put_action(&permit, action).await?;
    Ok(Done::Saved.at(LIST))
}
