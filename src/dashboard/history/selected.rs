//! Reconciling and resubmitting the entries that are ticked.

use axum::response::Response;
use maud::{Markup, html};

use super::{FILTERS, show};
use crate::{
    dashboard::{
        Reply,
        layout::Done,
        selection::all_taken,
        visit::{Visit, unknown_button},
    },
    domain::{
        access::can,
        entry::{Approval, Entry},
        error::Result,
        ids,
    },
    service::Finding,
};

/// The view of what is left to reconcile has that form, and every other view the one to resubmit.
fn is_reconciling(visit: &Visit) -> bool {
    visit.query.has("unreconciled")
}

fn can_select(visit: &Visit, entry: &Entry) -> bool {
    match is_reconciling(visit) {
        true => visit.may::<can::Decide>(),
        false => visit.may::<can::Resubmit>() && entry.check_resubmittable().is_ok(),
    }
}

fn this_view(visit: &Visit) -> String {
    let query = visit.query.query_of(&[&FILTERS[..], &["page"]].concat());
    format!("/history?{query}")
}

pub fn tick(visit: &Visit, approval: &Approval) -> Markup {
    let write = &approval.entry.submission;
    let ticked = visit.form.all("entry").contains(&write.id.to_string());
    html! {
        @if can_select(visit, &approval.entry) {
            input type="checkbox" form="selected" name="entry" value=(write.id) checked[ticked]
                autocomplete="off" aria-label={ "Select " (write.action) };
        }
    }
}

pub fn form(visit: &Visit, approvals: &[Approval]) -> Markup {
    let select_all =
        html! { button #tick-all.quiet.scripted type="button" { "Select all on this page" } };
    html! {
        @if approvals.iter().any(|approval| can_select(visit, &approval.entry)) {
            form #selected.panel.stack method="post" action=(this_view(visit)) aria-label="The selected entries" {
                (visit.csrf())
                // Enter presses a form's first button. This one keeps it from recording anything.
                input type="submit" disabled hidden;
                @if is_reconciling(visit) {
                    (visit.control("note", "What did you find?")
                        .hint("Look in the backend for each entry's id, which it was given as the idempotency key. A finding cannot be changed.")
                        .text(""))
                    div.buttons {
                        (select_all)
                        button name="do" value="ran" { "The selected ran" }
                        button name="do" value="did-not-run" { "The selected did not run" }
                    }
                } @else {
                    p.hint { "A write that did not run can be submitted again, once, for the same agent and under today's policy. If that allows it, it runs at once." }
                    div.buttons { (select_all) button name="do" value="resubmit" { "Resubmit selected" } }
                }
            }
        }
    }
}

pub async fn change(visit: Visit) -> Reply {
    let outcome = apply(&visit).await;
    visit.answer(outcome, show).await
}

async fn apply(visit: &Visit) -> Result<Response> {
    let (service, form) = (&visit.service, &visit.form);
    let ids = form.all("entry").iter().map(|id| ids::parse("entry", id));
    let done = match visit.pressed() {
        "resubmit" => {
            let outcomes = service
                .resubmit_many(&visit.permit()?, ids.collect())
                .await?;
            all_taken(outcomes, "resubmitted")?;
            Done::Resubmitted
        }
        pressed @ ("ran" | "did-not-run") => {
            let finding = || Finding {
                ran: pressed == "ran",
                note: form.get("note").to_owned(),
            };
            let findings = ids.map(|id| Ok((id?, finding()))).collect();
            all_taken(
                service.reconcile_many(&visit.permit()?, findings).await?,
                "reconciled",
            )?;
            Done::Reconciled
        }
        _ => return Err(unknown_button()),
    };
    Ok(done.at(&this_view(visit)))
}
