//! The policy document as JSON.

use maud::{Markup, html};

use super::{
    buttons, etag_field, has_conflict,
    simulation::{Proposal, propose, sample_fields},
    unchanged_policy,
};
use crate::{
    dashboard::{Reply, text::paragraphs, visit::Visit},
    domain::{
        access::can,
        body::without_bom,
        error::{Reason, Result},
        text,
    },
};

const EXCERPT_BYTES: usize = 120;

pub async fn show(visit: Visit) -> Reply {
    render(visit, html! {}).await
}

async fn render(visit: Visit, simulation: Markup) -> Reply {
    let policy = visit.service.get_policy(&visit.permit()?).await?;
    let stored = html! { pre { (paragraphs(&policy.document)) } };
    if !visit.may::<can::Manage>() {
        return Ok(super::page(&visit, &policy, stored));
    }
    let lines = visit.typed("document", &policy.document).lines().count();
    let hint = "A rule has action and mode, and may have name, when, ttl, approvals, approvers, \
                self_approval, cooldown and budget. The built-in rules follow yours.";
    let content = html! {
        (simulation)
        @if has_conflict(&visit) {
            section.panel.stack {
                h2 { "Their version" }
                (stored)
                p.hint { "Bring what should stay into your text below. Saving replaces their version, which remains under Versions." }
            }
        }
        (visit.post(html! { div.stack {
            (etag_field(&visit, &policy))
            (fault(&visit).unwrap_or_default())
            (visit.control("document", "Policy document").hint(hint).lines(&policy.document, (lines + 2).clamp(12, 32)))
            (sample_fields(&visit))
            (buttons())
        } }))
    };
    Ok(super::page(&visit, &policy, content))
}

/// The line at fault, with the place marked.
fn fault(visit: &Visit) -> Option<Markup> {
    let error = visit
        .problem
        .as_ref()
        .filter(|error| error.reason == Reason::InvalidPolicy)?;
    let (position, _) = error.message.split_once(" line ")?.1.split_once(':')?;
    let (line, column) = position.split_once(" column ")?;
    let (line, column): (usize, usize) = (line.parse().ok()?, column.parse().ok()?);
    let source = without_bom(visit.form.get("document"))
        .split('\n')
        .nth(line.checked_sub(1)?)?;
    let (before, rest) = source.split_at(source.floor_char_boundary(column.saturating_sub(1)));
    let (spot, after) = rest.split_at(rest.ceil_char_boundary(1));
    let lead = &before[before.ceil_char_boundary(before.len().saturating_sub(EXCERPT_BYTES))..];
    Some(html! {
        pre #fault data-line=(line) {
            span.hint { "Line " (line) " " }
            (paragraphs(lead))
            mark { @if spot.is_empty() { " " } @else { (paragraphs(spot)) } }
            (paragraphs(text::clip(after, EXCERPT_BYTES)))
        }
    })
}

pub async fn change(visit: Visit) -> Reply {
    match submit(&visit).await {
        Ok(Proposal::Saved(next)) => Ok(next),
        Ok(Proposal::Simulated(report)) => render(visit, report).await,
        Err(error) => visit.answer(Err(error), show).await,
    }
}

async fn submit(visit: &Visit) -> Result<Proposal> {
    visit.permit::<can::Manage>()?;
    unchanged_policy(visit).await?;
    propose(visit, visit.form.get("document")).await
}
