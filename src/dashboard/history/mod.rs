//! Every entry, newest first, with filters.

mod chart;
mod selected;
mod spreadsheet;

use chrono::{DateTime, NaiveDate, NaiveTime, TimeDelta, Utc};
use maud::{Markup, html};
use strum::VariantArray;

pub use self::{selected::change, spreadsheet::export};
use super::{
    Reply,
    controls::{empty_state, options, table, tabs},
    entry::{outcome, summary::agent_name},
    fields::Fields,
    text::{counted, visible},
    time,
    visit::Visit,
};
use crate::domain::{
    entry::{Approval, EntryFilter},
    error::{Error, Result},
    glob, ids,
    page::PageRequest,
    status::Status,
    text,
};

const FILTERS: [&str; 6] = ["status", "action", "key", "from", "to", "unreconciled"];
const TO_RECONCILE: &str = "/history?unreconciled=1";

pub async fn show(mut visit: Visit) -> Reply {
    let (service, permit) = (visit.service.clone(), visit.permit()?);
    let (mut approvals, mut next_token) = (Vec::new(), String::new());
    match filter(&visit.query) {
        Ok(filter) => {
            let page = service
                .list(&permit, &filter, &visit.page_request()?)
                .await?;
            (approvals, next_token) = (page.items, page.next_token);
        }
        Err(error) => visit.problem = Some(error),
    }
    let activity = service.activity(&permit).await?;
    let query = visit.query.query_of(&FILTERS);
    let reconciling = visit.query.has("unreconciled");
    let to_reconcile = match activity.unreconciled {
        0 => "To reconcile".to_owned(),
        count => format!("To reconcile ({count})"),
    };
    let views = [("/history", "All entries"), (TO_RECONCILE, &to_reconcile)];
    let content = html! {
        div.heading {
            div { h1 { "History" } p.lede { "Every write, and what became of it." } }
            a.button href={ "/history.csv?" (query) } download { "Export CSV" }
        }
        (visit.notices())
        @if activity.unreconciled > 0 && !reconciling {
            p.notice.warn {
                (counted(activity.unreconciled, "write", "writes")) " may or may not have run. "
                a href=(TO_RECONCILE) { "Check and reconcile" }
            }
        }
        (chart::figures(&activity))
        (tabs("Views", &views, views[usize::from(reconciling)].0))
        @if !reconciling { (filters(&visit).await?) }
        @if !approvals.is_empty() {
            (table(["Action", "Status", "Agent", "Decision", "Submitted"], approvals.iter().map(|it| row(&visit, it))))
            (selected::form(&visit, &approvals))
        } @else if reconciling {
            (empty_state("Nothing to reconcile", html! {
                "When a backend times out or fails midway, the write is listed here until somebody records whether it ran."
            }))
        } @else if query.is_empty() {
            (empty_state("No writes yet", html! {
                "Give an agent an " a href="/settings/keys" { "agent key" } ", and each write that it submits is listed here."
            }))
        } @else {
            (empty_state("No entry matches", html! { "Widen the filters, or " a href="/history" { "clear them" } "." }))
        }
        (visit.pager(&next_token, "Older entries", &FILTERS))
    };
    Ok(visit.page("History", content))
}

fn row(visit: &Visit, approval: &Approval) -> [Markup; 5] {
    let (entry, write) = (&approval.entry, &approval.entry.submission);
    [
        html! { span.ticked { (selected::tick(visit, approval)) a.name href={ "/approvals/" (write.id) } { (write.action) } } },
        outcome::status(entry),
        visible(agent_name(write)),
        outcome::who_decided(entry),
        time::moment(entry.created_at),
    ]
}

async fn filters(visit: &Visit) -> Result<Markup> {
    let query = &visit.query;
    let keys = super::settings::keys::submitters(visit, query.get("key")).await?;
    let actions = visit
        .service
        .list_actions(&visit.permit()?, &PageRequest::parse(i32::MAX, "")?)
        .await?;
    let statuses: Vec<_> = Status::VARIANTS
        .iter()
        .map(|&status| (status.as_str(), outcome::status_name(status)))
        .collect();
    Ok(html! {
        form.filters action="/history" {
            div.field {
                label for="status" { "Status" }
                select #status name="status" { option value="" { "Any" } (options(&statuses, query.get("status"))) }
            }
            div.field {
                label for="action" { "Action" }
                input #action name="action" value=(query.get("action")) list="actions" placeholder="Any" autocapitalize="off";
                datalist #actions { @for action in &actions.items { option value=(action.name) {} } }
            }
            div.field {
                label for="key" { "Agent" }
                select #key name="key" { option value="" { "Any" } (options(&keys, query.get("key"))) }
            }
            @for (name, label) in [("from", "From (UTC)"), ("to", "To (UTC)")] {
                div.field { label for=(name) { (label) } input id=(name) name=(name) type="date" value=(query.get(name)); }
            }
            button { "Filter" }
        }
    })
}

fn filter(query: &Fields) -> Result<EntryFilter> {
    let status = text::unless_blank(query.get("status"), |_| query.choice("status"))?;
    Ok(EntryFilter {
        statuses: status.into_iter().collect(),
        action: text::unless_blank(query.get("action"), glob::filter)?,
        key_id: ids::parse_optional("key", query.get("key"))?,
        // The filter leaves its bounds out, and both days are meant.
        created_after: midnight(query.get("from"))?.map(|start| start - TimeDelta::microseconds(1)),
        created_before: midnight(query.get("to"))?.map(|start| start + TimeDelta::days(1)),
        unreconciled: query.has("unreconciled"),
    })
}

fn midnight(day: &str) -> Result<Option<DateTime<Utc>>> {
    text::unless_blank(day, |day| {
        let day = day.trim().parse::<NaiveDate>().ok();
        day.filter(|day| (1..=9999).contains(&chrono::Datelike::year(day)))
            .map(|day| day.and_time(NaiveTime::MIN).and_utc())
            .ok_or_else(|| {
                Error::invalid("Write a date as year, month and day, such as 2027-01-31.")
            })
    })
}
