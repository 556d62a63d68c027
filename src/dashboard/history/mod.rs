//! Every entry, newest first, with filters.

mod chart;
mod selected;
mod spreadsheet;

use chrono::{Datelike, NaiveDate, TimeDelta};
use maud::{Markup, html};
use strum::VariantArray;

pub use self::{selected::change, spreadsheet::export};
use super::{
    Reply,
    controls::{empty_state, options, table, tabs},
    entry::{outcome, summary::agent_name},
    filters,
    text::{counted, grouped, visible},
    time,
    visit::Visit,
};
use crate::domain::{
    approvals::{EntryFilter, EntryView, Status, activity::Period},
    error::{Error, Reason, Result},
    text,
};

pub const TO_RECONCILE: &str = "/history?unreconciled=1";
const FILTERS: [&str; 7] = [
    "status",
    "action",
    "agent",
    "key",
    "from",
    "to",
    "unreconciled",
];
const MOST_COUNTED: i64 = 10_000;

pub async fn show(mut visit: Visit) -> Reply {
    let (period, results) = match filter(&visit).await {
        Ok((filter, period)) => {
            let results = results(&visit, &filter, &period).await?;
            (Some(period), results)
        }
        Err(error) if error.reason == Reason::Unavailable => return Err(error.into()),
        Err(error) => {
            visit.problem = Some(error);
            (None, html! {})
        }
    };
    let unreconciled = EntryFilter {
        unreconciled: true,
        ..EntryFilter::default()
    };
    let unknown = visit
        .service
        .entries
        .count(&visit.permit()?, &unreconciled, MOST_COUNTED)
        .await?;
    let reconciling = visit.query.has("unreconciled");
    let to_reconcile = match unknown {
        0 => "To reconcile".to_owned(),
        count => format!("To reconcile ({count})"),
    };
    let views = [("/history", "All entries"), (TO_RECONCILE, &to_reconcile)];
    let content = html! {
        div.heading {
            div { h1 { "History" } p.lede { "Every write, and what became of it." } }
            // Enter presses a form's first button.
            button form="filters" hidden {}
            // Of the filters' form, so that it exports what they say and not what they said.
            button form="filters" formaction="/history.csv" { "Export CSV" }
        }
        (visit.notices())
        @if unknown > 0 && !reconciling {
            p.notice.warn {
                (counted(unknown, "write", "writes")) " may or may not have run. "
                a href=(TO_RECONCILE) { "Check and reconcile" }
            }
        }
        (tabs("Views", &views, views[usize::from(reconciling)].0))
        (filter_form(&visit, period.as_ref()).await?)
        (results)
    };
    Ok(visit.page("History", content))
}

async fn results(visit: &Visit, filter: &EntryFilter, period: &Period) -> Result<Markup> {
    let (service, permit) = (&visit.service, visit.permit()?);
    let page = service
        .entries
        .list(&permit, filter, &visit.page_request()?)
        .await?;
    let count = service
        .entries
        .count(&permit, filter, MOST_COUNTED + 1)
        .await?;
    let activity = service.entries.activity(&permit, filter, period).await?;
    let has_other_pages = count > page.items.len() as i64;
    let (ticks, buttons, form) =
        selected::controls(visit, filter, &page.items, has_other_pages).await?;
    let is_filtered = !visit.query.query_of(&FILTERS).is_empty();
    Ok(html! {
        (chart::figures(&activity, period))
        @if count > 0 {
            div.buttons.toolbar {
                p #count {
                    @if count > MOST_COUNTED { "More than " (grouped(MOST_COUNTED)) " entries" } @else { (counted(count, "entry", "entries")) }
                    @if is_filtered { " with these filters. " a href="/history" { "Clear them" } }
                }
                div.buttons { (buttons) }
            }
            (table(["Action", "Status", "Agent", "Decision", "Submitted"], page.items.iter().zip(ticks).map(row)))
            (form)
        } @else if visit.query.query_of(&FILTERS) == "unreconciled=1" {
            (empty_state("Nothing to reconcile", html! {
                "When a backend times out or fails midway, the write is listed here until somebody records whether it ran."
            }))
        } @else if is_filtered {
            (empty_state("No entry matches", html! { "Widen the filters, or " a href="/history" { "clear them" } "." }))
        } @else {
            (empty_state("No writes yet", html! {
                "Give an agent an " a href="/settings/keys" { "agent key" } ", and each write that it submits is listed here."
            }))
        }
        (visit.pager(&page.next_token, "Older entries", &FILTERS))
    })
}

fn row((view, tick): (&EntryView, Markup)) -> [Markup; 5] {
    let (entry, write) = (&view.entry, &view.entry.submission);
    [
        html! { span.ticked { (tick) a.name href={ "/approvals/" (write.id) } { (write.action) } } },
        outcome::status(entry),
        visible(agent_name(write)),
        outcome::who_decided(entry),
        time::moment(entry.created_at),
    ]
}

async fn filter_form(visit: &Visit, period: Option<&Period>) -> Result<Markup> {
    let query = &visit.query;
    let statuses = Status::VARIANTS.iter();
    let statuses = Vec::from_iter(statuses.map(|&it| (it.as_str(), outcome::status_name(it))));
    let zone = if period.is_some_and(|it| it.zone == "UTC") {
        " (UTC)"
    } else {
        ""
    };
    Ok(html! {
        form #filters.filters action="/history" {
            @if query.has("unreconciled") { input type="hidden" name="unreconciled" value="1"; } @else {
                div.field {
                    label for="status" { "Status" }
                    select #status name="status" { option value="" { "Any" } (options(&statuses, query.get("status"))) }
                }
            }
            (filters::controls(visit).await?)
            @for (name, label) in [("from", "From"), ("to", "To")] {
                div.field { label for=(name) { (label) (zone) } input id=(name) name=(name) type="date" value=(query.get(name)); }
            }
            button { "Filter" }
        }
    })
}

/// Days are the browser's, as the times in the rows are.
async fn filter(visit: &Visit) -> Result<(EntryFilter, Period)> {
    let query = &visit.query;
    let status = text::unless_blank(query.get("status"), |_| query.choice("status"))?;
    let (from, to) = (day(query.get("from"))?, day(query.get("to"))?);
    let period = visit
        .service
        .entries
        .period(&visit.permit()?, &visit.zones, from, to)
        .await?;
    let filter = EntryFilter {
        statuses: status.into_iter().collect(),
        follows_findings: true,
        // The filter leaves its bounds out, and both days are meant.
        created_after: period.start.map(|start| start - TimeDelta::microseconds(1)),
        created_before: period.end,
        unreconciled: query.has("unreconciled"),
        ..filters::read(query)?
    };
    Ok((filter, period))
}

fn day(typed: &str) -> Result<Option<NaiveDate>> {
    text::unless_blank(typed, |day| {
        let day = day.trim().parse::<NaiveDate>().ok();
        day.filter(|day| (1..=9999).contains(&day.year()))
            .ok_or_else(|| {
                Error::invalid("Write a date as year, month and day, such as 2027-01-31.")
            })
    })
}
