//! Settings → Security → Agent Approval Policy.

pub mod editor;
mod orphans;
mod rivals;
mod simulation;
pub mod table;
pub mod versions;

use axum::response::Response;
use maud::{Markup, html};

use super::{
    controls::{Tone, badge, tabs},
    text::{paragraphs, visible},
    visit::Visit,
};
use crate::{
    admission,
    domain::{
        body::{Body, Json},
        error::{Error, Reason, Result},
        policy::{Mode, Outline, RuleOutline},
    },
    service::PolicyState,
};

pub const TABLE: &str = "/settings/policy";
pub const EDITOR: &str = "/settings/policy/json";
pub const VERSIONS: &str = "/settings/policy/versions";

fn page(visit: &Visit, policy: &PolicyState, content: Markup) -> Response {
    let views = [(TABLE, "Rules"), (EDITOR, "JSON"), (VERSIONS, "Versions")];
    let content = html! {
        @if let Some(error) = &policy.error {
            p.notice.warn {
                "The stored policy is invalid, so the last valid one is shown, and nothing auto-executes for agents until one is saved. "
                (visible(error))
            }
        }
        (tabs("Policy views", &views, &visit.path))
        (content)
    };
    let lede = "Which of an agent's writes run at once, wait for a person, or are denied.";
    visit.settings_page("Agent Approval Policy", lede, None, content)
}

/// A document that a program or SQL stored on one line, with a line for each field and rule.
fn laid_out(document: &str) -> String {
    let body = Body::parse(document.to_owned()).ok();
    let Some(body) = body.filter(|body| body.root().len() > 0 && !document.trim().contains('\n'))
    else {
        return document.to_owned();
    };
    let field = |(key, value): (Json<'_>, Json<'_>)| {
        let items: Vec<_> = value.items().map(Json::raw).collect();
        match items.is_empty() {
            true => format!("  {}: {}", key.raw(), value.raw()),
            false => format!("  {}: [\n    {}\n  ]", key.raw(), items.join(",\n    ")),
        }
    };
    let fields: Vec<_> = body.root().members().map(field).collect();
    format!("{{\n{}\n}}", fields.join(",\n"))
}

fn mode_name(mode: Mode) -> &'static str {
    match mode {
        Mode::AutoExecute => "Auto-execute",
        Mode::PendingApproval => "Hold for approval",
        Mode::Deny => "Deny",
    }
}

/// A rule in words, for a question about it.
fn described(mode: Mode, action: &str, when: &str, ttl: &str) -> Markup {
    html! {
        strong { (mode_name(mode)) } " for " strong { (visible(action)) }
        @if !when.is_empty() { " when " code { (paragraphs(when)) } }
        @if !ttl.is_empty() { ", with the TTL " (visible(ttl)) }
    }
}

fn mode_badge(mode: Mode) -> Markup {
    let tone = match mode {
        Mode::AutoExecute => Tone::Good,
        Mode::PendingApproval => Tone::Warn,
        Mode::Deny => Tone::Bad,
    };
    badge(tone, mode_name(mode))
}

/// A built-in rule under a copy of itself has been changed, which is no mistake.
fn is_hidden(rule: &RuleOutline, shadow: Option<usize>) -> bool {
    shadow.is_some() && !(rule.is_builtin && rule.is_covered)
}

/// The rules, and for each the place of one that hides it. Every pair is compared.
async fn shadows(document: &str) -> Result<(Outline, Vec<Option<usize>>)> {
    let outline = Outline::of(document)?;
    admission::off_runtime(move || {
        let shadows = (0..outline.rules.len())
            .map(|at| outline.shadow_of(at))
            .collect();
        (outline, shadows)
    })
    .await
}

/// The version that the form was made from. It moves on only once the conflict has been shown.
fn etag_field(visit: &Visit, policy: &PolicyState) -> Markup {
    let current = policy.version.to_string();
    let etag = if has_conflict(visit) {
        &current
    } else {
        visit.typed("etag", &current)
    };
    html! { input type="hidden" name="etag" value=(etag) data-basis; }
}

fn has_conflict(visit: &Visit) -> bool {
    visit
        .problem
        .as_ref()
        .is_some_and(|error| error.reason == Reason::EtagMismatch)
}

/// The policy, if it is still the one that the form was made from.
async fn unchanged_policy(visit: &Visit) -> Result<PolicyState> {
    let policy = visit.service.policies.get_policy(&visit.permit()?).await?;
    if visit.form.get("etag") != policy.version.to_string() {
        let advice = match visit.path.as_str() {
            VERSIONS => "nothing is restored. The page now compares each version with theirs",
            _ => {
                "nothing of yours is saved yet. The page now shows their version, with your changes"
            }
        };
        let message = format!(
            "Somebody saved the policy while you were on this page, so {advice}. Check it, then try again."
        );
        return Err(Error::new(Reason::EtagMismatch, message));
    }
    Ok(policy)
}

/// The first is what Enter presses, and it changes nothing.
fn buttons() -> Markup {
    html! {
        div.buttons {
            button name="do" value="simulate" { "Simulate" }
            button.primary name="do" value="save" { "Save policy" }
            span.hint { "Simulate shows which recent writes would have gone another way." }
        }
    }
}
