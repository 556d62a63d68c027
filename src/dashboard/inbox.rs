//! The pending entries, soonest deadline first.

use axum::response::{Html, IntoResponse, Response};
use maud::{Markup, html};

use super::{
    Reply, backend_health,
    controls::empty_state,
    entry::{decision, edit, outcome, summary},
    filters,
    history::TO_RECONCILE,
    selection::{self, MAX_SELECTED, Selection, select_buttons},
    text::{counted, grouped, visible},
    time,
    visit::Visit,
};
use crate::{
    domain::{
        access::can,
        approvals::{EntryFilter, EntryView, Status},
        error::{Error, Reason, Result},
        ids::EntryId,
        page::{Page, PageRequest},
        policy::Outline,
    },
    service::Inbox,
};

const FILTERS: [&str; 3] = ["action", "agent", "key"];
/// What carries over from page to page.
pub const KEPT: [&str; 4] = ["action", "agent", "key", "view"];
const MOST_COUNTED: i64 = 10_000;

pub async fn show(mut visit: Visit) -> Reply {
    let (service, permit) = (visit.service.clone(), visit.permit()?);
    // Read first, so that a change during the reads below brings another update.
    let revision = service.entries.revision(&permit).await?;
    let filter = filters::read(&visit.query);
    let inbox = match &filter {
        Ok(filter) => {
            service
                .entries
                .inbox(&permit, filter, &visit.page_request()?)
                .await?
        }
        Err(error) => {
            visit.problem = Some(error.clone());
            Inbox::default()
        }
    };
    let policy = service.policies.get_policy(&visit.permit()?).await?;
    let (rules, builtin_only) = (Outline::of(&policy.document)?, Outline::of("{}")?);
    let rules_for = |view: &EntryView| match policy.updated_at {
        Some(changed) if changed > view.entry.created_at => &builtin_only,
        _ => &rules,
    };
    let decides = visit.may::<can::Decide>();
    let matching = async {
        match &filter {
            Ok(filter) => all_that_match(&visit, filter).await,
            Err(_) => Ok(Vec::new()),
        }
    };
    let mut selection = Selection::of(&visit, matching).await?;
    let (list, page) = (format!("/?{}", visit.query.query_of(&KEPT)), &inbox.page);
    let is_filtered = !visit.query.query_of(&FILTERS).is_empty();
    let is_compact = visit.query.get("view") == "compact";
    let attention = attention(&visit).await?;
    let last = page.items.last().map(|it| &it.entry);
    let content = html! {
        div #inbox.narrow data-revision=(revision) {
            div.heading {
                div {
                    h1 { "Inbox" }
                    p #waiting.lede data-live { (count(&inbox, is_filtered)) }
                }
                div.buttons.scripted {
                    button #tidy.quiet type="button" hidden { "Clear decided" }
                    button.quiet.keyboard type="button" popovertarget="shortcuts" { "Shortcuts" }
                }
            }
            (visit.notices())
            div #attention { (attention) }
            @if !decides { p.notice { "Your role can read entries. An owner or an admin decides them." } }
            form #filters.filters action="/" {
                (filters::controls(&visit).await?)
                @if is_compact { input type="hidden" name="view" value="compact"; }
                button { "Filter" }
            }
            div.buttons.toolbar {
                a.button.quiet href={ "/?" (visit.query.query_of(&FILTERS)) @if !is_compact { "&view=compact" } } {
                    @if is_compact { "Full cards" } @else { "Compact list" }
                }
                @if decides { div #select.buttons data-live {
                    (select_buttons(Some(inbox.waiting), inbox.waiting > page.items.len() as i64))
                } }
            }
            div #cards.compact[is_compact] { @for view in &page.items { (card(&visit, view, rules_for(view), &mut selection)) } }
            div #nothing data-live { (nothing_here(&inbox, &list, is_filtered, attention.0.is_empty())) }
            div #pager data-last=[last.and_then(|it| Some(format!("{} {}", it.expires_at?.timestamp_micros(), it.submission.id)))] {
                (visit.pager(&page.next_token, "Later deadlines", &KEPT))
            }
            @if decides {
                (selection.form(&visit, &format!("/?{}", visit.query.query_of(&FILTERS)), &list, html! { div.decide {
                    (decision::reason_field(visit.form.get("reason")))
                    button.danger name="do" value="reject" { "Reject selected" }
                    button.primary name="do" value="approve" { "Approve selected" }
                } }))
            }
            (shortcuts(decides))
        }
    };
    let title = match inbox.waiting {
        0 => "Inbox".to_owned(),
        waiting => format!("({}) Inbox", grouped(waiting)),
    };
    Ok(visit.page(&title, content))
}

fn count(inbox: &Inbox, is_filtered: bool) -> Markup {
    html! {
        @match (inbox.waiting, is_filtered) {
            (0, false) => "Nothing is waiting for a decision.",
            (waiting, false) => { (counted(waiting, "write is", "writes are")) " waiting" }
            (waiting, true) => { (counted(waiting, "write matches", "writes match")) }
        }
        @if inbox.earlier > 0 { ", " (grouped(inbox.earlier)) " on earlier pages." }
        @else if inbox.waiting > 0 { ", soonest deadline first." }
    }
}

/// What needs a person although it needs no decision.
async fn attention(visit: &Visit) -> Result<Markup> {
    let (service, permit) = (&visit.service, visit.permit()?);
    let unreconciled = EntryFilter {
        unreconciled: true,
        ..EntryFilter::default()
    };
    let unknown = service
        .entries
        .count(&permit, &unreconciled, MOST_COUNTED)
        .await?;
    let failed = service.entries.recent_failures(&permit).await?;
    Ok(html! {
        @if unknown > 0 {
            p.notice.warn {
                (counted(unknown, "write has", "writes have")) " an unknown outcome. "
                a href=(TO_RECONCILE) { "Check and reconcile" }
            }
        }
        @if failed > 0 {
            p.notice.bad {
                (counted(failed, "approved write has", "approved writes have")) " failed in the last hour. "
                a href="/history?status=failed" { "See why" }
            }
        }
        (backend_health::notices(visit, None).await?)
    })
}

fn nothing_here(inbox: &Inbox, list: &str, is_filtered: bool, is_calm: bool) -> Markup {
    if inbox.waiting > 0 {
        let waiting = counted(inbox.waiting, "write waits", "writes wait");
        return empty_state(
            "This page is done",
            html! { (waiting) " on " a href=(list) { "other pages" } "." },
        );
    }
    if is_filtered {
        return empty_state(
            "Nothing matches",
            html! { "Other writes may be waiting. " a href="/" { "Clear the filters" } "." },
        );
    }
    empty_state(
        if is_calm {
            "All clear"
        } else {
            "Nothing to decide"
        },
        html! {
            "When the " a href="/settings/policy" { "policy" } " holds an agent's write, it appears here. To connect an agent, give it an "
            a href="/settings/keys" { "agent key" } "."
        },
    )
}

/// It names the body too, so that a tick does not outlive an edit.
fn ticked_value(view: &EntryView) -> String {
    let write = &view.entry.submission;
    format!("{}:{}", write.id, write.summary.sha256)
}

fn digest_in(ticked: &str) -> &str {
    ticked.split_once(':').unwrap_or_default().1
}

async fn all_that_match(visit: &Visit, filter: &EntryFilter) -> Result<Vec<String>> {
    let (permit, mut values, mut token) = (visit.permit()?, Vec::new(), String::new());
    loop {
        let request = PageRequest::parse(i32::MAX, &token)?;
        let Page { items, next_token } = visit
            .service
            .entries
            .inbox(&permit, filter, &request)
            .await?
            .page;
        values.extend(items.iter().map(ticked_value));
        if next_token.is_empty() || values.len() >= MAX_SELECTED {
            return Ok(values);
        }
        token = next_token;
    }
}

fn card(visit: &Visit, view: &EntryView, rules: &Outline, selection: &mut Selection) -> Markup {
    let (entry, write) = (&view.entry, &view.entry.submission);
    let (id, digest) = (write.id, &write.summary.sha256);
    let editable = !edit::values(view).is_empty();
    html! {
        article.card id={ "entry-" (id) } data-id=(id) data-digest=(digest) data-version=(entry.version)
            data-tool-changed[view.tool_changed] tabindex="-1" aria-labelledby={ "title-" (id) } {
            header {
                @if visit.may::<can::Decide>() { (selection.tick(&ticked_value(view), &write.action)) }
                div {
                    h2 id={ "title-" (id) } { a href={ "/approvals/" (id) } { (write.action) } }
                    p.byline {
                        "From " strong { (visible(summary::agent_name(write))) } ". "
                        span.ground { (summary::ground(entry, rules)) }
                    }
                }
                @if let Some(deadline) = entry.expires_at { (time::countdown(deadline)) }
            }
            div.facts { (summary::shown_fields(write)) (summary::claim(write)) }
            (summary::warnings(view))
            footer {
                div.progress { (decision::progress(visit, view)) }
                (decision::form(visit, view, editable, html! {}))
            }
        }
    }
}

fn shortcuts(decides: bool) -> Markup {
    let reading = [
        ("j", "Next entry"),
        ("k", "Previous entry"),
        ("o", "Open"),
        ("?", "This list"),
    ];
    let deciding = [
        ("a", "Approve it, or all that are selected"),
        ("r", "Reject likewise: type a reason, then Enter"),
        ("e", "Edit"),
        ("x", "Select"),
    ];
    html! {
        div #shortcuts.panel popover {
            h2 { "Keyboard shortcuts" }
            dl { @for (key, meaning) in reading.iter().chain(deciding.iter().filter(|_| decides)) {
                dt { kbd { (key) } } dd { (meaning) }
            } }
        }
    }
}

pub async fn decide_many(visit: Visit) -> Result<Response> {
    let (visit, permit) = (&visit, &visit.permit()?);
    let parse = |ticked: &str, approved: &[EntryId]| {
        let (id, digest) = (selection::id_in(ticked)?, digest_in(ticked));
        edit::check_none_is_left(visit, id)?;
        if approved.contains(&id) {
            return Err(Error::new(
                Reason::AlreadyExists,
                "You have approved it already. Somebody else must give the next approval.",
            ));
        }
        // What was typed on an entry's own card comes before the reason for all.
        let reason = visit
            .form
            .sent(&format!("reason-{id}"))
            .unwrap_or(visit.form.get("reason"));
        Ok((id, decision::read(visit, digest, reason, String::new())?))
    };
    let decide = |part: Vec<String>| async move {
        let approved = match visit.pressed() {
            "approve" => approved_already(visit, &part).await?,
            _ => Vec::new(),
        };
        let decisions = Vec::from_iter(part.iter().map(|ticked| parse(ticked, &approved)));
        visit.service.decisions.decide_many(permit, decisions).await
    };
    let outcomes = selection::act_on_ticked(visit, decide).await?;
    let short = outcomes
        .iter()
        .filter(|it| **it == Ok(Status::PendingApproval))
        .count();
    let sentence = |which: &str| match (visit.pressed(), short) {
        ("reject", _) => format!("You rejected {which}."),
        (_, 0) => format!("You approved {which}."),
        _ => format!(
            "You approved {which}, of which {} more approvals.",
            counted(short, "needs", "need")
        ),
    };
    let next = format!("/?{}", visit.query.query_of(&KEPT));
    selection::report(visit, &next, &outcomes, sentence).await
}

/// The service takes a second approval from the same person for a retry, and would not say so.
async fn approved_already(visit: &Visit, ticked: &[String]) -> Result<Vec<EntryId>> {
    let ids = Vec::from_iter(ticked.iter().filter_map(|it| selection::id_in(it).ok()));
    let views = visit
        .service
        .entries
        .get_many(&visit.permit()?, &ids)
        .await?;
    let waiting = views.iter().filter(|it| {
        it.entry.status == Status::PendingApproval && decision::waits_for_others(visit, it)
    });
    Ok(waiting.map(|it| it.entry.submission.id).collect())
}

/// What has become of entries that are on a screen or ticked, but not on the inbox's page. Each is
/// named by its id, or by the start of its ticked value.
pub async fn outcomes(visit: Visit) -> Reply {
    let asked = visit.query.all("id");
    let ids = asked.iter().map(|it| selection::id_in(it));
    let ids = ids.collect::<Result<Vec<_>>>()?;
    let views = visit
        .service
        .entries
        .get_many(&visit.permit()?, &ids)
        .await?;
    let is_edited = |view: &EntryView| {
        let (tick, now) = (format!("{}:", view.entry.submission.id), ticked_value(view));
        asked
            .iter()
            .any(|it| it.starts_with(&tick) && !now.starts_with(it))
    };
    let notes = html! {
        @for view in &views {
            @let (entry, write) = (&view.entry, &view.entry.submission);
            @let is_pending = entry.status == Status::PendingApproval;
            @if !is_pending || is_edited(view) {
                p.outcome data-id=(write.id) data-action=(write.action) data-final[entry.status.is_final()] {
                    (outcome::status(entry)) " "
                    span { @if is_pending { "Somebody has edited this write" } @else { (outcome::who_decided(entry)) } }
                }
            }
        }
    };
    Ok(Html(notes.into_string()).into_response())
}

/// Pages poll this. A stream would keep one of the browser's six connections for each tab.
pub async fn revision(visit: Visit) -> Reply {
    let revision = visit.service.entries.revision(&visit.permit()?).await?;
    Ok(revision.to_string().into_response())
}
