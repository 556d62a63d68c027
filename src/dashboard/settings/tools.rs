//! An MCP backend's tools: importing them, and accepting a change to one.

use axum::response::Response;
use maud::{Markup, html};

use super::{actions, row_link};
use crate::{
    dashboard::{
        controls::{Tone, badge, empty_state, table},
        text::{paragraphs, visible},
        visit::Visit,
    },
    domain::{access::can, catalog::Action, error::Result, upstream::Standing},
};

pub fn flag(action: &Action) -> Markup {
    match action.standing() {
        Standing::Accepted => html! {},
        Standing::Changed => badge(Tone::Warn, "Tool changed"),
        Standing::Removed => badge(Tone::Bad, "Tool removed"),
    }
}

/// Accepting names the etag of what was on the screen.
pub fn review(visit: &Visit, action: &Action) -> Markup {
    html! {
        @if let Some(import) = action.import.as_ref().filter(|_| action.standing() == Standing::Changed) {
            section.panel.stack {
                p.notice.warn { "The server now describes this tool as follows. Until that is accepted, agents see the old description, and their calls are held." }
                pre { (paragraphs(&import.tool.description)) }
                pre { (paragraphs(&import.tool.input_schema)) }
                @if visit.may::<can::Administer>() {
                    (visit.post(html! {
                        input type="hidden" name="etag" value=(import.tool.etag());
                        button name="do" value="accept" { "Accept the change" }
                    }))
                }
            }
        } @else if action.standing() == Standing::Removed {
            p.notice.warn { "The server no longer lists this tool." }
        }
    }
}

pub async fn sync(visit: &Visit) -> Result<Response> {
    let synced = visit
        .service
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
