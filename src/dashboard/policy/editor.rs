//! The policy document as JSON.

use std::ops::Range;

use axum::response::{IntoResponse, Response};
use maud::{Markup, html};

use super::{
    buttons, laid_out,
    simulation::{Proposal, propose, sample_fields},
    unchanged_policy,
};
use crate::{
    dashboard::{Reply, fields::testimony, text::paragraphs, visit::Visit},
    domain::{
        access::can,
        approvals::patch,
        body::{Body, without_bom},
        error::{Reason, Result},
        text,
    },
};

const EXCERPT_BYTES: usize = 120;

pub async fn show(visit: Visit) -> Reply {
    render(visit, html! {}).await
}

async fn render(mut visit: Visit, simulation: Markup) -> Reply {
    let fault = Fault::of(&visit);
    if let (Some(problem), Some(fault)) = (&mut visit.problem, &fault) {
        problem.message.clone_from(&fault.message);
    }
    let policy = visit.service.policies.get_policy(&visit.permit()?).await?;
    let document = laid_out(&policy.document);
    let stored = html! { pre { (paragraphs(&document)) } };
    if !visit.may::<can::Manage>() {
        return Ok(super::page(&visit, &policy, stored));
    }
    let lines = visit.typed("document", &document).lines().count();
    let hint = "A rule has action and mode, and may have name, when, ttl, approvals, approvers, \
                self_approval, cooldown and budget. The built-in rules follow yours.";
    let content = html! {
        (simulation)
        (visit.post(html! { div.stack {
            @if let Some(fault) = &fault { (fault.markup) }
            (visit.control("document", "Policy document").hint(hint).lines(&document, (lines + 2).clamp(12, 32)))
            (sample_fields(&visit))
            (buttons())
        } }))
    };
    Ok(super::page(&visit, &policy, content))
}

/// What is wrong with the document that was typed, and where.
struct Fault {
    markup: Markup,
    message: String,
}

impl Fault {
    fn of(visit: &Visit) -> Option<Self> {
        let error = visit
            .problem
            .as_ref()
            .filter(|error| error.reason == Reason::InvalidPolicy)?;
        let document = without_bom(visit.form.get("document"));
        let (place, cause) = error.message.split_once(": ")?;
        let path = place.split('`').nth(1);
        // The parser notices a bad value only once it is past it, which can be a line later.
        let span = path
            .and_then(|path| span_of_value(document, path))
            .or_else(|| span_at(document, place))?;
        let (before, rest) = document.split_at(span.start);
        let line = before.split('\n').count();
        let lead = before.rsplit('\n').next()?;
        let lead = &lead[lead.ceil_char_boundary(lead.len().saturating_sub(EXCERPT_BYTES))..];
        let rest = text::clip(rest.split('\n').next()?, 2 * EXCERPT_BYTES);
        let (spot, after) = rest.split_at(rest.ceil_char_boundary(span.len()));
        let path = path.map(|path| format!(", at {path}")).unwrap_or_default();
        Some(Self {
            message: format!("The policy is invalid on line {line}{path}: {cause}"),
            markup: html! {
                pre #fault data-line=(line) {
                    span.hint { "Line " (line) " " }
                    (paragraphs(lead))
                    mark { @if spot.is_empty() { " " } @else { (paragraphs(spot)) } }
                    (paragraphs(after))
                }
            },
        })
    }
}

/// `path` is such as `rules[0].mode`.
fn span_of_value(document: &str, path: &str) -> Option<Range<usize>> {
    let body = Body::parse(document.to_owned()).ok()?;
    let pointer = format!("/{}", path.replace(['.', '['], "/").replace(']', ""));
    let value = patch::find(body.root(), &pointer)?;
    Some(value.offset()..value.offset() + value.raw().len())
}

/// `place` ends in such as `line 3 column 7`.
fn span_at(document: &str, place: &str) -> Option<Range<usize>> {
    let (line, column) = place.rsplit_once("line ")?.1.split_once(" column ")?;
    let (line, column): (usize, usize) = (line.parse().ok()?, column.parse().ok()?);
    let earlier = document.split_inclusive('\n').take(line.saturating_sub(1));
    let start = document
        .floor_char_boundary(earlier.map(str::len).sum::<usize>() + column.saturating_sub(1));
    Some(start..start + 1)
}

pub async fn change(visit: Visit) -> Result<Response> {
    visit.permit::<can::Manage>()?;
    let policy = visit.service.policies.get_policy(&visit.permit()?).await?;
    let stored = laid_out(&policy.document);
    // A script names the version that it read. The page names the text that it showed.
    if visit.form.has("etag")
        || visit.pressed() == "save" && visit.form.conflicts("document", &testimony(&stored, None))
    {
        unchanged_policy(&visit).await?;
    }
    Ok(
        match propose(&visit, &policy, visit.typed("document", &stored)).await? {
            Proposal::Saved(next) => next,
            Proposal::Simulated(report) => render(visit, report).await.into_response(),
        },
    )
}
