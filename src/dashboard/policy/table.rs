//! The rules in effect, with a mode and a TTL that can be changed without writing JSON.

use axum::response::{IntoResponse, Response};
use maud::{Markup, html};

use super::{
    buttons, etag_field, is_hidden, mode_badge, mode_name, orphans,
    rivals::{self, NEW_ACTION},
    shadows,
    simulation::{Proposal, propose, sample_fields},
    unchanged_policy,
};
use crate::{
    admission,
    dashboard::{
        Reply,
        controls::{Tone, badge, table},
        fields::{Fields, THEIRS, choice_name},
        text::{paragraphs, spelled_out, visible},
        visit::Visit,
    },
    domain::{
        access::can,
        error::{Error, Reason, Result},
        glob,
        page::PageRequest,
        policy::{Amendment, Mode, Outline, Policy, RuleOutline},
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
    let policy = visit.service.policies.get_policy(&visit.permit()?).await?;
    let (outline, shadows) = shadows(&policy.document).await?;
    let rows = outline.rules.iter().zip(shadows);
    let mut rows =
        Vec::from_iter(rows.map(|(rule, shadow)| rule_row(&visit, &outline, rule, shadow)));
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
                @for orphan in orphans::of(&visit, &outline) { (orphan.question(&visit)) }
                (rivals::question(&visit, &outline))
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

fn rule_row(
    visit: &Visit,
    outline: &Outline,
    rule: &RuleOutline,
    shadow: Option<usize>,
) -> [Markup; 3] {
    let name = spelled_out(&format!("{} ({})", rule.action, rule.label));
    let description = html! {
        div.shadowed[shadow.is_some()] {
            span.name { (visible(&rule.action)) }
            @if is_hidden(rule, shadow) { " " (badge(Tone::Warn, "Hidden")) }
            @if !rule.when.is_empty() { p.hint { "when " code { (paragraphs(&rule.when)) } } }
            @for (field, value) in &rule.extras { p.hint { (visible(field)) " " code { (paragraphs(value)) } } }
            p.hint {
                (visible(&rule.label))
                @if let Some(earlier) = shadow { " · Not reached: " (visible(&outline.rules[earlier].label)) " matches first" }
                @if !rule.is_builtin && visit.may::<can::Manage>() { (removal(visit, rule, &name)) }
            }
        }
    };
    // A changed built-in rule is copied below whatever hides it, so the change would do nothing.
    let is_edited = |cell| visit.form.edited(&format!("{cell}-{}", rule.key)).is_some();
    let is_futile = rule.is_builtin && shadow.is_some() && !is_edited("mode") && !is_edited("ttl");
    if rule.is_covered || is_futile {
        return [
            description,
            html! { span.hint { (mode_name(rule.mode)) } },
            html! {},
        ];
    }
    [
        html! { (description) (orphans::subject_field(rule)) },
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

/// The box names the rule as it was shown, so that nobody removes one that they have not seen.
fn removal(visit: &Visit, rule: &RuleOutline, label: &str) -> Markup {
    let name = format!("remove-{}", rule.key);
    let is_outdated = visit.form.has(&name) && !is_to_go(&visit.form, rule);
    if is_outdated {
        visit.findings.note_conflict();
    }
    html! {
        label.remove {
            input type="checkbox" name=(name) value=(rule.digest()) checked[is_to_go(&visit.form, rule)] aria-label={ "Remove " (label) };
            "Remove"
        }
        @if is_outdated { span.error { "You ticked Remove, but somebody else has changed this rule since. Tick it again if it should still go." } }
    }
}

fn is_to_go(form: &Fields, rule: &RuleOutline) -> bool {
    !rule.is_builtin && form.get(&format!("remove-{}", rule.key)) == rule.digest()
}

fn builtin_row(visit: &Visit, apply: bool) -> [Markup; 3] {
    let state = if apply { "On" } else { "Off" };
    let switch = html! {
        @if visit.may::<can::Manage>() {
            (visit.control(BUILTIN_SWITCH, "Built-in rules").in_cell().select(&[("On", "On"), ("Off", "Off")], state))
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
    visit
        .control(&name, &label)
        .in_cell()
        .select(&mode_choices(), mode.as_str())
}

fn ttl_cell(visit: &Visit, key: &str, label: &str, ttl: &str, inherited: &str) -> Markup {
    if !visit.may::<can::Manage>() {
        return visible(if ttl.is_empty() { inherited } else { ttl });
    }
    visit
        .control(&format!("ttl-{key}"), label)
        .in_cell()
        .placeholder(inherited)
        .text(ttl)
}

async fn new_rule(visit: &Visit) -> Result<Markup> {
    let all = PageRequest::parse(i32::MAX, "")?;
    let actions = visit
        .service
        .catalog
        .list_actions(&visit.permit()?, &all)
        .await?;
    Ok(html! {
        fieldset.panel.new-rule {
            legend { "Add a rule, above all the others" }
            (visit.control(NEW_ACTION, "Action or pattern").placeholder("refund_*").text_from("actions", ""))
            datalist #actions { @for action in &actions.items { option value=(action.name) {} } }
            (visit.control("new-mode", "Mode").select(&mode_choices(), Mode::PendingApproval.as_str()))
            (visit.control("new-ttl", "TTL").text(""))
        }
    })
}

pub async fn change(visit: Visit) -> Result<Response> {
    visit.permit::<can::Manage>()?;
    let policy = unchanged_policy(&visit).await?;
    let (amendments, document) = (
        amendments(&visit, &Outline::of(&policy.document)?)?,
        policy.document.clone(),
    );
    // Each reads the whole document again, which takes a while if it is large.
    let apply = move || {
        amendments
            .iter()
            .try_fold(document, |document, next| next.apply(&document))
    };
    let amended = admission::off_runtime(apply).await??;
    match propose(&visit, &policy, &amended).await {
        Ok(Proposal::Saved(next)) => Ok(next),
        Ok(Proposal::Simulated(report)) => Ok(render(visit, report).await.into_response()),
        Err(error) if error.reason == Reason::InvalidPolicy => Err(by_action(&error, &amended)),
        Err(error) => Err(error),
    }
}

fn amendments(visit: &Visit, outline: &Outline) -> Result<Vec<Amendment>> {
    let form = &visit.form;
    let mode = |key: &str| {
        form.edited(&format!("mode-{key}"))
            .map(str::parse)
            .transpose()
    };
    let ttl = |key: &str| {
        form.if_edited(&format!("ttl-{key}"), checked_ttl)
            .transpose()
    };
    let mut amendments = Vec::new();
    // The tenant's rules from the last up, so that none changes the key of one that is still to come.
    let (builtin, own): (Vec<_>, Vec<_>) = outline.rules.iter().partition(|rule| rule.is_builtin);
    for rule in own.into_iter().rev().chain(builtin) {
        let (key, mode, ttl) = (rule.key.clone(), mode(&rule.key)?, ttl(&rule.key)?);
        if is_to_go(form, rule) {
            amendments.push(Amendment::Remove { key });
        } else if mode.is_some() || ttl.is_some() {
            amendments.push(Amendment::Rule { key, mode, ttl });
        }
    }
    let orphans = orphans::of(visit, outline).into_iter();
    amendments.extend(orphans.filter_map(|orphan| orphan.amendment(visit)));
    amendments.extend(
        form.edited(BUILTIN_SWITCH)
            .map(|state| Amendment::BuiltinRules(state == "On")),
    );
    amendments.extend(mode(DEFAULT)?.map(Amendment::Default));
    amendments.extend(ttl(DEFAULT)?.map(Amendment::Ttl));
    if form.get(&choice_name(NEW_ACTION)) == THEIRS {
        return Ok(amendments);
    }
    let action = form.get(NEW_ACTION).trim();
    if !action.is_empty() {
        glob::check(action).map_err(|error| error.about(NEW_ACTION))?;
        amendments.push(Amendment::Add {
            action: action.to_owned(),
            when: String::new(),
            mode: form.get("new-mode").parse()?,
            ttl: checked_ttl(form, "new-ttl")?,
        });
    } else if form
        .edited_names()
        .iter()
        .any(|name| name.starts_with("new-"))
    {
        let message = "The new rule has no action. Name one, or put its mode and TTL back.";
        return Err(Error::invalid(message).about(NEW_ACTION));
    }
    Ok(amendments)
}

fn checked_ttl(form: &Fields, name: &str) -> Result<String> {
    let typed = form.get(name).trim();
    if form.duration(name)?.is_some() {
        Policy::parse(&serde_json::json!({"ttl": typed}).to_string())
            .map_err(|error| Error::invalid(cause_of(&error)).about(name))?;
    }
    Ok(typed.to_owned())
}

/// The policy's own errors begin with a place in JSON, which this page does not show.
fn cause_of(error: &Error) -> &str {
    error
        .message
        .split_once(": ")
        .map_or(&error.message, |(_, cause)| cause)
}

fn by_action(error: &Error, document: &str) -> Error {
    let place = error
        .message
        .split_once("rules[")
        .and_then(|(_, rest)| rest.split_once(']'));
    let rule = place.and_then(|(at, _)| {
        Outline::of(document)
            .ok()?
            .rules
            .into_iter()
            .nth(at.parse().ok()?)
    });
    let subject = rule.map_or("The policy".to_owned(), |rule| {
        format!("The rule for {}", rule.action)
    });
    Error::new(
        error.reason,
        format!("{subject} cannot be saved: {}", cause_of(error)),
    )
}
