//! Actions: what agents can ask for, and what reviewers see of it.

use axum::response::Response;
use maud::html;

use super::{check_name_is_free, row_link, tools};
use crate::{
    dashboard::{
        Reply,
        controls::{empty_state, table},
        form::unknown_button,
        text::{paragraphs, visible},
        visit::Visit,
    },
    domain::{
        access::can,
        catalog::{Action, DEFAULT_BACKEND, SHOW_NONE},
        error::{Error, Reason, Result},
        page::PageRequest,
        text,
    },
};

pub const LIST: &str = "/settings/actions";
const WAS_LISTED: &str = "listed";
const DESCRIPTION_BYTES_IN_LIST: usize = 160;

pub async fn list(visit: Visit) -> Reply {
    let actions = visit
        .service
        .catalog
        .list_actions(&visit.permit()?, &visit.page_request()?)
        .await?;
    let row = |action: &Action| {
        let description = text::clip(&action.description, DESCRIPTION_BYTES_IN_LIST);
        [
            html! {
                (row_link(LIST, &action.name, &action.name)) " " (tools::flag(action))
                p.hint { (paragraphs(description)) @if description != action.description { "…" } }
            },
            visible(&action.backend),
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

/// The page's action, and whether the catalog lists it. One that it does not starts on a backend that exists.
async fn stored(visit: &Visit, backends: &[String]) -> Result<(Action, bool)> {
    let mut action = match visit.subject.as_str() {
        "" => visit
            .permit::<can::Administer>()
            .map(|_| Action::default())?,
        name => match visit
            .service
            .catalog
            .get_action(&visit.permit()?, name)
            .await
        {
            // An entry links here whether or not its action is listed.
            Err(error) if error.reason == Reason::NotFound => Action::unlisted(name),
            found => return Ok((found?, true)),
        },
    };
    let default = backends.iter().find(|name| *name == DEFAULT_BACKEND);
    action.backend = default.or(backends.first()).cloned().unwrap_or_default();
    Ok((action, false))
}

async fn backend_names(visit: &Visit) -> Result<Vec<String>> {
    let all = PageRequest::parse(i32::MAX, "")?;
    let backends = visit
        .service
        .catalog
        .list_backends(&visit.permit()?, &all)
        .await?;
    Ok(backends.items.into_iter().map(|it| it.name).collect())
}

pub async fn show(mut visit: Visit) -> Reply {
    let mut backends = backend_names(&visit).await?;
    let (action, listed) = stored(&visit, &backends).await?;
    if visit.form.has(WAS_LISTED) && !listed {
        // The form keeps all that the deleted action had, so that it can be added again whole.
        visit.form.forget_what_was_shown();
    }
    if listed && !backends.contains(&action.backend) {
        backends.push(action.backend.clone());
    }
    let backends = Vec::from_iter(backends.iter().map(|name| (name, name)));
    let name = visit.subject.as_str();
    let methods = ["POST", "PUT", "PATCH", "DELETE"].map(|method| (method, method));
    let allowed = visit.may::<can::Administer>();
    let controls = html! {
        @if name.is_empty() { (visit.control("name", "Name").known_as("action.name").hint("Such as refund_order.").text("")) }
        (visit.control("description", "Description").hint("Agents read it to choose a tool.").lines(&action.description, 2))
        (visit.control("show", "Show")
            .hint("The values that reviewers see: JSON Pointers such as /amount, one on each line or with commas between. All others stay hidden.")
            .lines(&action.show.join("\n"), 4))
        (visit.control("editable", "Editable")
            .hint("The shown values that a reviewer may change before approving.")
            .lines(&action.editable.join("\n"), 2))
        (visit.control("backend", "Backend").known_as("action.backend")
            .hint(if backends.is_empty() { "There is none yet. Add one under Backends first." } else { "" })
            .select(&backends, &action.backend))
        @if listed { input type="hidden" name=(WAS_LISTED) value="1"; }
        (visit.control("method", "HTTP method").known_as("http_method").select(&methods, &action.http_method))
        (visit.control("path", "HTTP path").known_as("http_path").hint("Such as /orders/{id}/refund, filled in from the body. If empty, the action's name.").text(&action.http_path))
        (visit.control("schema", "Input schema").known_as("input_schema").hint("A JSON Schema that each body must fit. Optional.").lines(&action.input_schema, 6))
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

pub async fn change(visit: Visit) -> Result<Response> {
    let (service, permit, form) = (&visit.service, visit.permit()?, &visit.form);
    let name = match (visit.pressed(), visit.subject.as_str()) {
        ("delete", name) => {
            service.catalog.delete_action(&permit, name).await?;
            return Ok(visit.done(LIST, &format!("Deleted the action {name}.")));
        }
        ("accept", _) if form.has("etag") => return tools::accept(&visit).await,
        ("save", "") => {
            check_name_is_free(
                service
                    .catalog
                    .get_action(&visit.permit()?, form.get("name"))
                    .await,
            )?;
            form.get("name")
        }
        ("save", name) => name,
        _ => return Err(unknown_button()),
    };
    let (stored, listed) = stored(&visit, &backend_names(&visit).await?).await?;
    if form.has(WAS_LISTED) && !listed {
        let message = "Somebody deleted this action while you were on this page, so nothing is saved. \
                       To add it again as the form shows it, press Add action.";
        return Err(Error::new(Reason::EtagMismatch, message));
    }
    let text = |name, stored| form.edited(name).map_or(stored, str::to_owned);
    let paths = |name, stored: Vec<String>| {
        form.edited(name)
            .map(|typed| paths(typed, &stored))
            .unwrap_or(stored)
    };
    let mut action = Action {
        name: name.to_owned(),
        description: text("description", stored.description),
        backend: text("backend", stored.backend),
        http_method: text("method", stored.http_method),
        http_path: text("path", stored.http_path),
        input_schema: text("schema", stored.input_schema),
        show: paths("show", stored.show),
        editable: paths("editable", stored.editable),
        import: None,
    };
    if action.show.is_empty() {
        action.show.push(SHOW_NONE.to_owned());
    }
    let what = format!(
        "the action {}",
        service.catalog.put_action(&permit, action).await?.name
    );
    Ok(match listed {
        true => visit.saved(LIST, &what),
        false => visit.done(LIST, &format!("Added {what}.")),
    })
}

/// A line may hold several, as the list of actions prints them. A stored path with a comma stays whole.
fn paths(typed: &str, stored: &[String]) -> Vec<String> {
    let lines = typed.lines().map(str::trim);
    let paths = lines.flat_map(|line| match stored.iter().any(|path| path == line) {
        true => vec![line],
        false => line.split(',').map(str::trim).collect(),
    });
    paths
        .filter(|path| !path.is_empty())
        .map(str::to_owned)
        .collect()
}
