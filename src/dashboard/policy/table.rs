//! The rules in effect, with a mode and a TTL that can be changed without writing JSON.

use maud::{Markup, html};

use super::{
    buttons, etag_field, mode_badge, mode_name,
    simulation::{Proposal, propose, sample_fields},
    unchanged_policy,
};
use crate::{
    dashboard::{
        Reply,
        controls::{options, table},
        fields::Fields,
        text::{paragraphs, spelled_out, visible},
        visit::Visit,
    },
    domain::{
        access::can,
        error::{Error, Result},
        page::PageRequest,
        policy::{Amendment, Mode, Outline, parse_duration},
    },
};

const MODES: [Mode; 3] = [Mode::AutoExecute, Mode::PendingApproval, Mode::Deny];
/// The key of the last row, which is the policy's own `default` and `ttl`.
const DEFAULT: &str = "default";
const BUILTIN_SWITCH: &str = "builtin-rules";

pub async fn show(visit: Visit) -> Reply {
    render(visit, html! {}).await
}

async fn render(visit: Visit, simulation: Markup) -> Reply {
    let policy = visit.service.get_policy(&visit.permit()?).await?;
    let outline = Outline::of(&policy.document)?;
    let mut rows =
        Vec::from_iter((0..outline.rules.len()).map(|at| rule_row(&visit, &outline, at)));
    let own_rules = outline.rules.partition_point(|rule| !rule.is_builtin);
    rows.insert(own_rules, builtin_row(&visit, outline.has_builtin_rules));
    let default = [
        html! { strong { "Any other action" } p.hint { "The default. Its TTL is for every rule that has none." } },
        mode_cell(&visit, DEFAULT, "any other action", outline.default),
        ttl_cell(&visit, DEFAULT, "Default TTL", &outline.ttl, ""),
    ];
    let rules = table(
        ["Rule: the first match wins", "Mode", "TTL"],
        rows.into_iter().chain([default]),
    );
    let content = html! {
        (simulation)
        @if visit.may::<can::Manage>() {
            (visit.post(html! { div.stack.rules {
                (etag_field(&visit, &policy))
                (rules)
                (new_rule(&visit).await?)
                (sample_fields(&visit))
                (buttons())
            } }))
        } @else {
            div.rules { (rules) }
        }
    };
    Ok(super::page(&visit, &policy, content))
}

fn rule_row(visit: &Visit, outline: &Outline, at: usize) -> [Markup; 3] {
    let (rule, shadow) = (&outline.rules[at], outline.shadow_of(at));
    let name = spelled_out(&format!("{} ({})", rule.action, rule.label));
    let removal = format!("remove-{}", rule.key);
    let description = html! {
        div.shadowed[shadow.is_some()] {
            span.name { (visible(&rule.action)) }
            @if !rule.when.is_empty() { p.hint { "when " code { (paragraphs(&rule.when)) } } }
            @for (field, value) in &rule.extras { p.hint { (visible(field)) " " code { (paragraphs(value)) } } }
            p.hint {
                (visible(&rule.label))
                @if let Some(earlier) = shadow { " · Not reached: " (visible(&outline.rules[earlier].label)) " matches first" }
                @if !rule.is_builtin && visit.may::<can::Manage>() {
                    label.remove {
                        input type="checkbox" name=(removal) checked[visit.form.has(&removal)] aria-label={ "Remove " (name) };
                        "Remove"
                    }
                }
            }
        }
    };
    if shadow.is_some() {
        return [
            description,
            html! { span.hint { (mode_name(rule.mode)) } },
            html! {},
        ];
    }
    [
        description,
        mode_cell(visit, &rule.key, &name, rule.mode),
        ttl_cell(
            visit,
            &rule.key,
            &format!("TTL for {name}"),
            &rule.ttl,
            &outline.ttl,
        ),
    ]
}

fn builtin_row(visit: &Visit, apply: bool) -> [Markup; 3] {
    let state = if apply { "On" } else { "Off" };
    let switch = html! {
        @if visit.may::<can::Manage>() {
            (choice(visit, BUILTIN_SWITCH, "Built-in rules", &[("On", "On"), ("Off", "Off")], state))
        } @else { (state) }
    };
    let description = html! {
        strong { "Built-in rules" }
        p.hint { "For vouchers, campaigns and webhooks. While on, they come before the default." }
    };
    [description, switch, html! {}]
}

fn mode_choices() -> [(&'static str, &'static str); 3] {
    MODES.map(|mode| (mode.as_str(), mode_name(mode)))
}

fn mode_cell(visit: &Visit, key: &str, subject: &str, mode: Mode) -> Markup {
    if !visit.may::<can::Manage>() {
        return mode_badge(mode);
    }
    let (name, label) = (format!("mode-{key}"), format!("Mode for {subject}"));
    choice(visit, &name, &label, &mode_choices(), mode.as_str())
}

fn choice(
    visit: &Visit,
    name: &str,
    label: &str,
    choices: &[(&str, &str)],
    stored: &str,
) -> Markup {
    html! {
        input type="hidden" name={ "was-" (name) } value=(stored);
        select name=(name) aria-label=(label) {
            (options(choices, edited(&visit.form, name).unwrap_or(stored)))
        }
    }
}

fn ttl_cell(visit: &Visit, key: &str, label: &str, ttl: &str, inherited: &str) -> Markup {
    if !visit.may::<can::Manage>() {
        return visible(if ttl.is_empty() { inherited } else { ttl });
    }
    let name = format!("ttl-{key}");
    html! {
        input type="hidden" name={ "was-" (name) } value=(ttl);
        input name=(name) value=(edited(&visit.form, &name).unwrap_or(ttl)) placeholder=(inherited)
            aria-label=(label) autocomplete="off" autocapitalize="off";
    }
}

/// Only what differs from the page as it was shown counts, so it can be laid over a newer policy.
fn edited<'a>(form: &'a Fields, name: &str) -> Option<&'a str> {
    form.sent(name)
        .filter(|typed| *typed != form.get(&format!("was-{name}")))
}

async fn new_rule(visit: &Visit) -> Result<Markup> {
    let all = PageRequest::parse(i32::MAX, "")?;
    let actions = visit.service.list_actions(&visit.permit()?, &all).await?;
    Ok(html! {
        fieldset.panel.new-rule {
            legend { "Add a rule, above all the others" }
            div.field {
                label for="new-action" { "Action or pattern" }
                input #new-action name="new-action" value=(visit.form.get("new-action")) list="actions"
                    placeholder="refund_*" autocomplete="off" autocapitalize="off";
                datalist #actions { @for action in &actions.items { option value=(action.name) {} } }
            }
            (visit.control("new-mode", "Mode").select(&mode_choices(), Mode::PendingApproval.as_str()))
            (visit.control("new-ttl", "TTL").text(""))
        }
    })
}

pub async fn change(visit: Visit) -> Reply {
    match amend(&visit).await {
        Ok(Proposal::Saved(next)) => Ok(next),
        Ok(Proposal::Simulated(report)) => render(visit, report).await,
        Err(error) => visit.answer(Err(error), show).await,
    }
}

async fn amend(visit: &Visit) -> Result<Proposal> {
    visit.permit::<can::Manage>()?;
    let document = unchanged_policy(visit).await?.document;
    let amendments = amendments(&visit.form, &Outline::of(&document)?)?;
    // Each reads the whole document again, which takes a while if it is large.
    let apply = move || {
        amendments
            .iter()
            .try_fold(document, |document, next| next.apply(&document))
    };
    let amended = tokio::task::spawn_blocking(apply)
        .await
        .map_err(Error::internal)??;
    propose(visit, &amended).await
}

fn amendments(form: &Fields, outline: &Outline) -> Result<Vec<Amendment>> {
    let mode = |key: &str| {
        edited(form, &format!("mode-{key}"))
            .map(str::parse)
            .transpose()
    };
    let ttl = |key: &str| {
        edited(form, &format!("ttl-{key}"))
            .map(checked_ttl)
            .transpose()
    };
    let mut amendments = Vec::new();
    // The tenant's rules from the last up, so that none changes the key of one that is still to come.
    let (builtin, own): (Vec<_>, Vec<_>) = outline.rules.iter().partition(|rule| rule.is_builtin);
    for rule in own.into_iter().rev().chain(builtin) {
        let (key, mode, ttl) = (rule.key.clone(), mode(&rule.key)?, ttl(&rule.key)?);
        if form.has(&format!("remove-{key}")) {
            amendments.push(Amendment::Remove { key });
        } else if mode.is_some() || ttl.is_some() {
            amendments.push(Amendment::Rule { key, mode, ttl });
        }
    }
    let switched = edited(form, BUILTIN_SWITCH);
    amendments.extend(switched.map(|state| Amendment::BuiltinRules(state == "On")));
    amendments.extend(mode(DEFAULT)?.map(Amendment::Default));
    amendments.extend(ttl(DEFAULT)?.map(Amendment::Ttl));
    if !form.get("new-action").trim().is_empty() {
        amendments.push(Amendment::Add {
            action: form.get("new-action").to_owned(),
            mode: form.get("new-mode").parse()?,
            ttl: checked_ttl(form.get("new-ttl"))?,
        });
    }
    Ok(amendments)
}

/// The policy's own check would point at a line of JSON that this page does not show.
fn checked_ttl(typed: &str) -> Result<String> {
    if typed.trim().is_empty() || parse_duration(typed).is_some() {
        return Ok(typed.to_owned());
    }
    Err(Error::invalid(format!(
        "{typed:?} is not a TTL. Write a number with its unit, such as 90s, 15m or 7d."
    )))
}
