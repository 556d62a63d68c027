//! An MCP backend's tools: importing them, and accepting a change to one.

use axum::response::Response;
use maud::{Markup, html};

use super::{actions, row_link};
use crate::{
    dashboard::{
        controls::{Tone, badge, empty_state, table},
        difference::difference,
        text::visible,
        visit::Visit,
    },
    domain::{
        access::can,
        catalog::{
            Action,
            tools::{Import, ToolState},
        },
        error::Result,
    },
};

pub fn flag(action: &Action) -> Markup {
    match action.tool_state() {
        ToolState::Accepted => html! {},
        ToolState::Changed => badge(Tone::Warn, "Tool changed"),
        ToolState::Removed => badge(Tone::Bad, "Tool removed"),
    }
}

/// For the description and the schema: the action's, the tool's, and whether accepting keeps the action's.
fn parts(action: &Action, import: &Import) -> [(&'static str, String, String, bool); 2] {
    let laid_out = |schema: &str| {
        let json = serde_json::from_str::<serde_json::Value>(schema);
        json.map_or_else(|_| schema.to_owned(), |json| format!("{json:#}"))
    };
    let (tool, [own_description, own_schema]) = (&import.tool, import.rewritten_in(action));
    [
        (
            "description",
            action.description.clone(),
            tool.description.clone(),
            own_description,
        ),
        (
            "schema",
            laid_out(&action.input_schema),
            laid_out(&tool.input_schema),
            own_schema,
        ),
    ]
}

pub async fn accept(visit: &Visit) -> Result<Response> {
    let (permit, etag) = (visit.permit()?, visit.form.get("etag"));
    let action = visit
        .service
        .catalog
        .accept_action(&permit, &visit.subject, etag)
        .await?;
    let parts = action
        .import
        .iter()
        .flat_map(|import| parts(&action, import));
    let kept = Vec::from_iter(parts.filter(|part| part.3).map(|part| part.0)).join(" and ");
    let accepted = format!("Accepted the tool's change for {}.", action.name);
    Ok(match kept.is_empty() {
        true => visit.done(actions::LIST, &accepted),
        false => {
            let message = format!(
                "{accepted} An operator's own {kept} was kept, so agents do not see the server's."
            );
            visit.tell(Tone::Warn, actions::LIST, &message)
        }
    })
}

/// Accepting names the etag of what was on the screen.
pub fn review(visit: &Visit, action: &Action) -> Markup {
    html! {
        @if let Some(import) = action.import.as_ref().filter(|_| action.tool_state() == ToolState::Changed) {
            section.panel.stack {
                p.notice.warn { "The server has changed this tool. Until that is accepted, agents see the old description, and their calls are held." }
                @for (part, ours, theirs, is_kept) in parts(action, import) {
                    h2 { "The " (part) }
                    @if is_kept { p.hint { "An operator wrote this one, so accepting keeps it. The server's differs from it like this:" } }
                    (difference(&ours, &theirs))
                }
                @if visit.may::<can::Administer>() {
                    (visit.post(html! {
                        input type="hidden" name="etag" value=(import.tool.etag());
                        button name="do" value="accept" { "Accept the change" }
                    }))
                }
            }
        } @else if action.tool_state() == ToolState::Removed {
            p.notice.warn { "The server no longer lists this tool." }
        }
    }
}

pub async fn sync(visit: &Visit) -> Result<Response> {
    let synced = visit
        .service
        .catalog
        .sync_backend(&visit.permit()?, &visit.subject)
        .await?;
    let groups = [
        (&synced.added, "Added"),
        (&synced.changed, "Changed, and held until that is accepted"),
        (&synced.removed, "No longer listed by the server"),
    ];
    let mut rows = Vec::new();
    for (names, result) in groups {
        rows.extend(
            names
                .iter()
                .map(|name| [row_link(actions::LIST, name, name), html! { (result) }]),
        );
    }
    for (name, why) in &synced.skipped {
        rows.push([visible(name), html! { "Skipped. " (visible(why)) }]);
    }
    let content = match rows.is_empty() {
        true => empty_state(
            "Nothing has changed",
            html! { "The actions match the server's tools." },
        ),
        false => table(["Tool", "Result"], rows),
    };
    Ok(visit.settings_page(&format!("Tools of {}", visit.subject), "", None, content))
}
