//! Reconciling and resubmitting the entries that are ticked.

use std::pin::pin;

use axum::response::Response;
use futures_util::TryStreamExt;
use maud::{Markup, html};

use super::FILTERS;
use crate::{
    dashboard::{
        entry::outcome::findings,
        form::{confirmation, unknown_button},
        selection::{MAX_SELECTED, Selection, act_on_ticked, id_in, report, select_buttons},
        visit::Visit,
    },
    domain::{
        access::can,
        approvals::{EntryFilter, EntryView, Status},
        error::Result,
    },
    service::Finding,
};

/// "Select all that match" reads no more pages than this.
const MOST_PAGES: usize = 20;

fn list(visit: &Visit) -> String {
    format!("/history?{}", visit.query.query_of(&FILTERS))
}

/// For each entry, whether it can be ticked. The view of what is left to reconcile has that form, and
/// every other view the one to resubmit.
async fn selectable(visit: &Visit, views: &[EntryView]) -> Result<Vec<bool>> {
    if visit.query.has("unreconciled") {
        return Ok(vec![visit.may::<can::Decide>(); views.len()]);
    }
    let obstacles = visit
        .service
        .submissions
        .obstacles_to_resubmitting(&visit.permit()?, views)
        .await?;
    let is_free = |it: &EntryView| obstacles.get(&it.entry.submission.id) == Some(&None);
    Ok(Vec::from_iter(
        views
            .iter()
            .map(|it| visit.may::<can::Resubmit>() && is_free(it)),
    ))
}

async fn all_that_match(visit: &Visit, filter: &EntryFilter) -> Result<Vec<String>> {
    let mut filter = filter.clone();
    if filter.statuses.is_empty() && !filter.unreconciled {
        filter.statuses = vec![Status::Expired, Status::Failed];
    }
    let (mut pages, mut values) = (
        pin!(visit.service.entries.export(visit.permit()?, filter)),
        Vec::new(),
    );
    for _ in 0..MOST_PAGES {
        let Some(page) = pages
            .try_next()
            .await?
            .filter(|_| values.len() < MAX_SELECTED)
        else {
            break;
        };
        let chosen = page
            .iter()
            .zip(selectable(visit, &page).await?)
            .filter(|it| it.1);
        values.extend(chosen.map(|(view, _)| view.entry.submission.id.to_string()));
    }
    Ok(values)
}

/// Each row's box, the buttons that tick many, and the form that acts on them.
pub async fn controls(
    visit: &Visit,
    filter: &EntryFilter,
    views: &[EntryView],
    has_other_pages: bool,
) -> Result<(Vec<Markup>, Markup, Markup)> {
    let mut selection = Selection::of(visit, all_that_match(visit, filter)).await?;
    let selectable = selectable(visit, views).await?;
    let ticks = views.iter().zip(&selectable).map(|(view, &can)| {
        let write = &view.entry.submission;
        html! { @if can { (selection.tick(&write.id.to_string(), &write.action)) } }
    });
    let (ticks, list) = (ticks.collect(), list(visit));
    let buttons =
        html! { @if selectable.contains(&true) { (select_buttons(None, has_other_pages)) } };
    let controls = html! {
        @if filter.unreconciled {
            (visit.control("note", "What did you find?").text(""))
            (findings("They ran", "They did not run"))
        } @else {
            (confirmation("resubmit", "Resubmit selected", "Each write is submitted again for the same agent, under today's policy. If that allows it, it runs at once."))
        }
    };
    let form = html! { @if visit.may::<can::Decide>() { (selection.form(visit, &list, &list, controls)) } };
    Ok((ticks, buttons, form))
}

pub async fn change(visit: Visit) -> Result<Response> {
    let (visit, service, next) = (&visit, &visit.service, list(&visit));
    match visit.pressed() {
        "resubmit" => {
            let permit = &visit.permit()?;
            let resubmit = |part: Vec<String>| {
                service
                    .submissions
                    .resubmit_many(permit, part.iter().map(|id| id_in(id)).collect())
            };
            let outcomes = act_on_ticked(visit, resubmit).await?;
            report(visit, &next, &outcomes, |which| {
                format!("Resubmitted {which}.")
            })
            .await
        }
        pressed @ ("ran" | "did-not-run") => {
            let (permit, ran) = (&visit.permit()?, pressed == "ran");
            let finding = |id: &String| {
                let note = visit.form.get("note").to_owned();
                Ok((id_in(id)?, Finding { ran, note }))
            };
            let reconcile = |part: Vec<String>| {
                service
                    .decisions
                    .reconcile_many(permit, part.iter().map(finding).collect())
            };
            let outcomes = act_on_ticked(visit, reconcile).await?;
            let finding = if ran { "ran" } else { "did not run" };
            report(visit, &next, &outcomes, |which| {
                format!("Recorded that {which} {finding}.")
            })
            .await
        }
        _ => Err(unknown_button()),
    }
}
