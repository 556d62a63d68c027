//! One entry: what it would do, why it was held, and what became of it.

pub mod decision;
pub mod edit;
pub mod outcome;
pub mod summary;

use axum::response::Response;
use maud::{Markup, html};

use super::{
    Reply, backend_health,
    fields::Fields,
    inbox,
    text::{counted, visible},
    time,
    visit::Visit,
};
use crate::{
    domain::{
        access::can,
        approvals::{EntryView, Status, Submission},
        catalog::Route,
        error::{Error, Result},
        ids::EntryId,
        policy::Outline,
    },
    service::Finding,
};

pub async fn show(visit: Visit) -> Reply {
    let service = &visit.service;
    let revision = service.entries.revision(&visit.permit()?).await?;
    let view = service.entries.get(&visit.permit()?, visit.id()?).await?;
    let (entry, write) = (&view.entry, &view.entry.submission);
    let policy = service
        .policies
        .policy_at(&visit.permit()?, entry.created_at)
        .await?;
    // Plain SQL can store a document that has no outline.
    let rules = Outline::of(&policy).or_else(|_| Outline::of("{}"))?;
    let pending = entry.status == Status::PendingApproval;
    let obstacles = service
        .submissions
        .obstacles_to_resubmitting(&visit.permit()?, std::slice::from_ref(&view))
        .await?;
    let obstacle = obstacles.get(&write.id).copied().flatten();
    let next = if pending {
        review(&visit, &view)
    } else {
        outcome::section(&visit, &view, obstacle)
    };

    let content = html! {
        div #entry data-revision=(revision) data-digest=(write.summary.sha256) {
            p.back { @if pending { a href="/" { "Inbox" } } @else { a href="/history" { "History" } } }
            div #state.heading data-live {
                div {
                    h1.name { (write.action) }
                    p.lede { "From " strong { (visible(summary::agent_name(write))) } ". " (summary::ground(entry, &rules)) }
                }
                div.buttons {
                    (outcome::status(entry))
                    @if let Some(deadline) = entry.expires_at.filter(|_| pending) { (time::countdown(deadline)) }
                }
            }
            (visit.notices())
            div #health data-live {
                @if !entry.status.is_final() { (backend_health::notices(&visit, Some(&write.backend)).await?) }
            }
            div.columns {
                div.stack {
                    section.panel.stack {
                        h2 { "The write" }
                        (summary::all_fields(&view))
                        (summary::claim(write))
                        div #warnings data-live { (summary::warnings(&view)) }
                    }
                    section #next.panel.stack data-live {
                        (next)
                    }
                }
                div.stack {
                    section #timeline.panel.stack data-live { h2 { "Timeline" } (outcome::timeline(&view)) }
                    section.panel.stack { h2 { "Details" } (details(write)) }
                }
            }
        }
    };
    Ok(visit.page(&write.action, content))
}

fn review(visit: &Visit, view: &EntryView) -> Markup {
    html! {
        h2 { "Decision" }
        div.progress { (decision::progress(visit, view)) }
        (decision::form(visit, view, false, edit::controls(visit, view)))
        @if !visit.may::<can::Decide>() {
            p.hint { "Your role can read entries. An owner or an admin decides them." }
        }
    }
}

fn details(write: &Submission) -> Markup {
    html! {
        dl.details {
            dt { "Goes to" }
            dd {
                (write.backend)
                @if let Route::Http(route) = &write.route {
                    " " code { (route.method) " " (visible(&route.path_template)) }
                }
            }
            dt { "Key" }
            dd { a href={ "/settings/keys/" (write.key_id) } { (visible(summary::agent_name(write))) } }
            dt { "Matched rule" }
            dd { code { (visible(&write.matched_rule)) } }
            dt { "Entry id" }
            dd { code { (write.id) } }
            dt { "Body" }
            dd { (counted(write.summary.size_bytes, "byte", "bytes")) ", SHA-256 " code { (write.summary.sha256) } }
        }
    }
}

/// How a message names an entry. Its id's start is a time, so the end tells more.
pub fn named(write: &Submission) -> String {
    let id = write.id.to_string();
    format!(
        "{} from {} (…{})",
        write.action,
        summary::agent_name(write),
        &id[id.len() - 6..]
    )
}

pub async fn change(visit: Visit) -> Result<Response> {
    let (service, form, id) = (&visit.service, &visit.form, visit.id()?);
    let (view, deed) = match visit.pressed() {
        "cancel" => (
            service
                .decisions
                .cancel(&visit.permit()?, id, form.get("reason"))
                .await?,
            "You cancelled",
        ),
        "resubmit" => {
            // The new entry's page follows it from here, so there is no waiting for its outcome.
            let now = Some(tokio::time::Instant::now());
            let submitted = service
                .submissions
                .resubmit(&visit.permit()?, id, now)
                .await?;
            match submitted.deduplicated {
                true => (submitted.view, "It had been resubmitted already, as"),
                false => (submitted.view, "You resubmitted it as"),
            }
        }
        finding @ ("ran" | "did-not-run") => {
            let (ran, note) = (finding == "ran", form.get("note").to_owned());
            let view = service
                .decisions
                .reconcile(&visit.permit()?, id, &Finding { ran, note })
                .await?;
            (view, "Your finding is recorded for")
        }
        _ => decide(&visit, id).await?,
    };
    let write = &view.entry.submission;
    let next = match form.get("from-inbox") {
        "" => format!("/approvals/{}", write.id),
        query => format!(
            "/?{}",
            Fields::parse(query.trim_start_matches('?').as_bytes()).query_of(&inbox::KEPT)
        ),
    };
    Ok(visit.done(&next, &format!("{deed} {}.", named(write))))
}

async fn decide(visit: &Visit, id: EntryId) -> Result<(EntryView, &'static str)> {
    let (service, permit, form) = (&visit.service, visit.permit()?, &visit.form);
    let patch = match visit.pressed() {
        "edit" => edit::patch(form, &service.entries.get(&visit.permit()?, id).await?)?,
        "approve" if edit::is_edited(form) => {
            return Err(Error::invalid(
                "You have changed a value, so nothing was approved. Press Approve with changes, or put the value back.",
            ));
        }
        _ => edit::check_none_is_left(visit, id).map(|()| String::new())?,
    };
    let decision = decision::read(visit, form.get("digest"), form.get("reason"), patch)?;
    let view = service.decisions.decide(&permit, id, &decision).await?;
    let deed = match (visit.pressed(), view.entry.status) {
        ("reject", _) => "You rejected",
        (_, Status::PendingApproval) => "Your approval is recorded, and more are needed, for",
        ("edit", _) => "You changed and approved",
        _ => "You approved",
    };
    Ok((view, deed))
}
