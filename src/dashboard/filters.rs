//! The filters that the inbox and the history share. They live in the page's address.

use maud::{Markup, html};

use super::{controls::options, fields::Fields, settings::keys::submitters, visit::Visit};
use crate::domain::{approvals::EntryFilter, error::Result, glob, ids, page::PageRequest, text};

/// `agent` is a key's name or id. `key` is an older name for it.
fn agent(query: &Fields) -> &str {
    query.sent("agent").unwrap_or(query.get("key")).trim()
}

pub fn read(query: &Fields) -> Result<EntryFilter> {
    let key_id = ids::parse("agent", agent(query)).ok();
    let key_name = text::unless_blank(agent(query), |name| text::display_name("agent", name))?;
    Ok(EntryFilter {
        action: text::unless_blank(query.get("action"), glob::filter)?,
        key_name: key_name.filter(|_| key_id.is_none()),
        key_id,
        ..EntryFilter::default()
    })
}

pub async fn controls(visit: &Visit) -> Result<Markup> {
    let (query, all) = (&visit.query, PageRequest::parse(i32::MAX, "")?);
    let keys = submitters(visit, agent(query)).await?;
    let actions = visit
        .service
        .catalog
        .list_actions(&visit.permit()?, &all)
        .await?;
    Ok(html! {
        div.field {
            label for="action" { "Action" }
            input #action name="action" value=(query.get("action")) list="actions" placeholder="Any, or pay_*" autocapitalize="off";
            datalist #actions { @for action in &actions.items { option value=(action.name) {} } }
        }
        div.field {
            label for="agent" { "Agent" }
            select #agent name="agent" { option value="" { "Any" } (options(&keys, agent(query))) }
        }
    })
}
