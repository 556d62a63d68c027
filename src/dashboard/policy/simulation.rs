//! Saving a proposed policy, or showing what it would change.

use axum::response::Response;
use maud::{Markup, html};

use super::{is_hidden, laid_out, mode_badge, shadows};
use crate::{
    dashboard::{
        controls::{Tone, table},
        form::unknown_button,
        text::{counted, grouped, visible},
        visit::Visit,
    },
    domain::error::Result,
    service::{PolicyState, Sample, SimulatedVerdict},
};

pub enum Proposal {
    Saved(Response),
    Simulated(Markup),
}

/// `document` is to replace `current`.
pub async fn propose(visit: &Visit, current: &PolicyState, document: &str) -> Result<Proposal> {
    match visit.pressed() {
        "save" => save(visit, current, document, &visit.path)
            .await
            .map(Proposal::Saved),
        "simulate" => simulate(visit, document).await.map(Proposal::Simulated),
        _ => Err(unknown_button()),
    }
}

async fn save(
    visit: &Visit,
    current: &PolicyState,
    document: &str,
    next: &str,
) -> Result<Response> {
    if current.error.is_none() && laid_out(document) == laid_out(&current.document) {
        return Ok(visit.unchanged(next, "the policy"));
    }
    let etag = current.version.to_string();
    let saved = visit
        .service
        .policies
        .set_policy(&visit.permit()?, Some(document), &etag)
        .await?;
    announce(visit, &saved, next).await
}

/// Says that it is saved, and warns of each rule in it that another hides.
pub async fn announce(visit: &Visit, saved: &PolicyState, next: &str) -> Result<Response> {
    let mut message = format!(
        "The policy is saved as version {}. New writes follow it.",
        saved.version
    );
    let (outline, shadows) = shadows(&saved.document).await?;
    let mut tone = Tone::Good;
    for (rule, shadow) in outline
        .rules
        .iter()
        .zip(shadows)
        .filter(|it| is_hidden(it.0, it.1))
    {
        if let Some(earlier) = shadow.map(|at| &outline.rules[at]) {
            let (label, action) = (&rule.label, &rule.action);
            message += &format!(
                "\nThe rule {label} for {action} is not reached, since {} matches first.",
                earlier.label
            );
            tone = Tone::Warn;
        }
    }
    Ok(visit.tell(tone, next, &message))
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
        .policies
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

fn judgement(judgement: &SimulatedVerdict) -> Markup {
    html! {
        (mode_badge(judgement.mode)) " "
        span.hint {
            (visible(&judgement.rule))
            @if judgement.over_budget { ", over its budget" }
            @if !judgement.ttl.is_zero() { ", TTL " (humantime::format_duration(judgement.ttl)) }
            @if judgement.approvals > 1 { ", " (judgement.approvals) " approvals" }
            @if !judgement.approvers.is_empty() { ", by " (visible(&judgement.approvers.join(" or "))) }
            @if judgement.bars_key_maker { ", not by the key's maker" }
            @if let Some(time) = judgement.cooldown { ", cooldown " (humantime::format_duration(time)) }
        }
    }
}
