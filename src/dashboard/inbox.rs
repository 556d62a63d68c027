//! The pending entries, soonest deadline first.

use axum::response::{Html, IntoResponse, Response};
use maud::{Markup, html};

use super::{
    Reply, backend_health,
    controls::empty_state,
    entry::{decision, edit, outcome, summary},
    layout::Done,
    selection::all_taken,
    text::{counted, grouped, visible},
    time,
    visit::Visit,
};
use crate::{
    domain::{access::can, entry::Approval, error::Result, ids, policy::Outline, status::Status},
    service::Inbox,
};

pub async fn show(visit: Visit) -> Reply {
    // Read first, so that a change during the reads below brings another update.
    let revision = visit.service.revision(&visit.permit()?).await?;
    let Inbox { page, waiting } = visit
        .service
        .inbox(&visit.permit()?, &visit.page_request()?)
        .await?;
    let policy = visit.service.get_policy(&visit.permit()?).await?;
    let (rules, builtin_only) = (Outline::of(&policy.document)?, Outline::of("{}")?);
    let rules_for = |approval: &Approval| match policy.updated_at {
        Some(changed) if changed > approval.entry.created_at => &builtin_only,
        _ => &rules,
    };
    let decides = visit.may::<can::Decide>();
    let content = html! {
        div #inbox.narrow data-revision=(revision) {
            div.heading {
                div {
                    h1 { "Inbox" }
                    p #waiting.lede {
                        @if waiting == 0 { "Nothing is waiting." }
                        @else { (counted(waiting, "write is", "writes are")) " waiting, soonest deadline first." }
                    }
                }
                div.buttons.scripted {
                    button #tidy.quiet type="button" hidden { "Clear decided" }
                    @if decides { button #select-all.quiet type="button" { "Select all" } }
                    button.quiet.keyboard type="button" popovertarget="shortcuts" { "Shortcuts" }
                }
            }
            (visit.notices())
            (backend_health::notices(&visit, None).await?)
            @if !decides { p.notice { "Your role can read entries. An owner or an admin decides them." } }
            div #cards { @for approval in &page.items { (card(&visit, approval, rules_for(approval))) } }
            (empty_state("All clear", html! {
                "When the " a href="/settings/policy" { "policy" } " holds an agent's write, it appears here. To connect an agent, give it an "
                a href="/settings/keys" { "agent key" } "."
            }))
            div #pager { (visit.pager(&page.next_token, "Later deadlines", &[])) }
            @if decides { (many_form(&visit)) }
            (shortcuts(decides))
        }
    };
    let title = match waiting {
        0 => "Inbox".to_owned(),
        waiting => format!("({}) Inbox", grouped(waiting)),
    };
    Ok(visit.page(&title, content))
}

fn card(visit: &Visit, approval: &Approval, rules: &Outline) -> Markup {
    let (entry, write) = (&approval.entry, &approval.entry.submission);
    let (id, digest) = (write.id, &write.summary.sha256);
    let editable = !edit::values(approval).is_empty();
    html! {
        article.card id={ "entry-" (id) } data-id=(id) data-digest=(digest) data-version=(entry.version)
            data-tool-changed[approval.tool_changed] tabindex="-1" aria-labelledby={ "title-" (id) } {
            header {
                @if visit.may::<can::Decide>() {
                    input type="checkbox" form="many" name="entry" value={ (id) ":" (digest) }
                        autocomplete="off" aria-label={ "Select " (write.action) };
                }
                div {
                    h2 id={ "title-" (id) } { a href={ "/approvals/" (id) } { (write.action) } }
                    p.byline {
                        "From " strong { (visible(summary::agent_name(write))) } ". "
                        (summary::ground(entry, rules))
                    }
                }
                @if let Some(deadline) = entry.expires_at { (time::countdown(deadline)) }
            }
            div.facts { (summary::shown_fields(write)) (summary::claim(write)) }
            (summary::warnings(approval))
            footer {
                div.progress { (decision::progress(visit, approval)) }
                (decision::form(visit, approval, editable))
            }
        }
    }
}

fn many_form(visit: &Visit) -> Markup {
    html! {
        form #many.decide method="post" action="/" aria-label="Decide the selected entries" {
            (visit.csrf())
            strong #selected { "Selected entries" }
            (decision::reason_field(""))
            button.danger name="do" value="reject" { "Reject selected" }
            button.primary name="do" value="approve" { "Approve selected" }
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
        ("a", "Approve"),
        ("r", "Reject: type a reason, then Enter"),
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

pub async fn decide_many(visit: Visit) -> Reply {
    let outcome = decide_selected(&visit).await;
    visit.answer(outcome, show).await
}

async fn decide_selected(visit: &Visit) -> Result<Response> {
    let permit = visit.permit()?;
    let selected = visit.form.all("entry");
    let parse = |selected: &String| {
        let (id, digest) = selected.split_once(':').unwrap_or((selected, ""));
        Ok((
            ids::parse("entry", id)?,
            decision::read(visit, digest, String::new())?,
        ))
    };
    let decisions = selected.iter().map(parse).collect();
    let outcomes = visit.service.decide_many(&permit, decisions).await?;
    all_taken(outcomes, "decided")?;
    Ok(Done::Decided.at("/"))
}

/// What has become of entries that are on a screen but no longer in the inbox.
pub async fn outcomes(visit: Visit) -> Reply {
    let ids = visit.query.all("id").iter().map(|id| ids::parse("id", id));
    let ids = ids.collect::<Result<Vec<_>>>()?;
    let approvals = visit.service.get_many(&visit.permit()?, &ids).await?;
    let entries = approvals.iter().map(|approval| &approval.entry);
    let notes = html! {
        @for entry in entries.filter(|entry| entry.status != Status::PendingApproval) {
            p.outcome data-id=(entry.submission.id) data-final[entry.status.is_final()] {
                (outcome::status(entry)) " " span { (outcome::who_decided(entry)) }
            }
        }
    };
    Ok(Html(notes.into_string()).into_response())
}

/// Pages poll this. A stream would keep one of the browser's six connections for each tab.
pub async fn revision(visit: Visit) -> Reply {
    let revision = visit.service.revision(&visit.permit()?).await?;
    Ok(revision.to_string().into_response())
}
