//! Saving a proposed policy, or showing what it would change.

use axum::response::Response;
use maud::{Markup, html};

use super::mode_badge;
use crate::{
    dashboard::{
        controls::table,
        layout::Done,
        text::{counted, grouped, visible},
        visit::{Visit, unknown_button},
    },
    domain::error::Result,
    service::{Judgement, Sample},
};

pub enum Proposal {
    Saved(Response),
    Simulated(Markup),
}

pub async fn propose(visit: &Visit, document: &str) -> Result<Proposal> {
    match visit.pressed() {
        "save" => {
            let etag = visit.form.get("etag");
            visit
                .service
                .set_policy(&visit.permit()?, Some(document), etag)
                .await?;
            Ok(Proposal::Saved(Done::PolicySaved.at(&visit.path)))
        }
        "simulate" => simulate(visit, document).await.map(Proposal::Simulated),
        _ => Err(unknown_button()),
    }
}

pub fn sample_fields(visit: &Visit) -> Markup {
    html! {
        details open[visit.form.has("sample-action")] {
            summary { "Simulate a sample write too" }
            div.stack {
                (visit.control("sample-action", "Sample action").text(""))
                (visit.control("sample-body", "Sample body").hint("A JSON object. It is not stored.").lines("", 3))
            }
        }
    }
}

async fn simulate(visit: &Visit, document: &str) -> Result<Markup> {
    let sample = visit.form.has("sample-action").then(|| Sample {
        action: visit.form.get("sample-action").to_owned(),
        body: visit.form.get("sample-body").to_owned(),
        labels: Default::default(),
        agent_name: String::new(),
    });
    let samples = sample.into_iter().collect();
    let found = visit
        .service
        .simulate_policy(&visit.permit()?, document, samples)
        .await?;
    let samples = found
        .samples
        .iter()
        .map(|sample| ("The sample".to_owned(), sample));
    let groups = found
        .changes
        .iter()
        .map(|group| (counted(group.count, "write", "writes"), group));
    let rows: Vec<_> = samples
        .chain(groups)
        .map(|(what, ways)| {
            [
                html! { (what) },
                judgement(&ways.current),
                judgement(&ways.proposed),
            ]
        })
        .collect();
    let changed: u32 = found.changes.iter().map(|group| group.count).sum();
    Ok(html! {
        section #simulation.panel.stack {
            h2 { "Simulation" }
            p {
                "The policy is valid, and not saved yet. "
                @if found.entries_examined == 0 {
                    "There are no recent writes to try it on."
                } @else {
                    strong { (grouped(changed)) " of " (counted(found.entries_examined, "recent write", "recent writes")) }
                    " would have gone another way."
                }
            }
            @if !rows.is_empty() { (table(["Writes", "Today", "With your changes"], rows)) }
        }
    })
}

fn judgement(judgement: &Judgement) -> Markup {
    html! {
        (mode_badge(judgement.mode)) " "
        span.hint {
            (visible(&judgement.rule))
            @if judgement.approvals > 1 { ", " (judgement.approvals) " approvals" }
        }
    }
}
