//! Rules that somebody else has added or changed meanwhile, and that the table's new rule would overrule.

use maud::{Markup, html};

use super::described;
use crate::{
    dashboard::{
        fields::{choice_name, testimony},
        text::{paragraphs, visible},
        visit::Visit,
    },
    domain::{
        glob,
        policy::{Mode, Outline, RuleOutline},
    },
};

pub const NEW_ACTION: &str = "new-action";
/// The digests of the rules that the form's sender has been shown.
const SEEN: &str = "seen";

/// Asks about them, if there are any, and notes which rules the page shows.
pub fn question(visit: &Visit, outline: &Outline) -> Markup {
    let form = &visit.form;
    let (action, ttl) = (
        form.edited(NEW_ACTION).unwrap_or_default().trim(),
        form.get("new-ttl").trim(),
    );
    let mode = form.get("new-mode").parse::<Mode>().ok();
    let mode = mode.filter(|_| glob::check(action).is_ok());
    let is_rival = |rule: &&RuleOutline| {
        mode.is_some_and(|mode| mode != rule.mode || ttl != rule.ttl || !rule.extras.is_empty())
            && form
                .sent(SEEN)
                .is_some_and(|seen| !seen.contains(&rule.digest()))
            && !rule.is_covered
            && glob::overlap(action, &rule.action)
    };
    let (rivals, others): (Vec<_>, Vec<_>) = outline.rules.iter().partition(is_rival);
    let mine = testimony(&digests(rivals.iter().copied()), None);
    let is_open = !rivals.is_empty() && form.get(&choice_name(NEW_ACTION)) != mine;
    html! {
        // Until it is answered, the rivals go on counting as unseen.
        input type="hidden" name=(SEEN) value=(if is_open { digests(others) } else { digests(&outline.rules) }) data-basis;
        @if let Some(mode) = mode.filter(|_| is_open) {
            (visit.question(NEW_ACTION, "Somebody else has saved a rule for the same writes as your new one", html! {
                @for rule in rivals {
                    p {
                        "Theirs: " (described(rule.mode, &rule.action, &rule.when, &rule.ttl))
                        @for (field, value) in &rule.extras { ", " (visible(field)) " " code { (paragraphs(value)) } }
                    }
                }
                p { "Yours: " (described(mode, action, "", ttl)) ". It would go first, and overrule theirs." }
            }, &mine))
        }
    }
}

fn digests<'a>(rules: impl IntoIterator<Item = &'a RuleOutline>) -> String {
    Vec::from_iter(rules.into_iter().map(RuleOutline::digest)).join(" ")
}
