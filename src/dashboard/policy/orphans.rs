//! Changes in the table to a rule that somebody else has removed meanwhile, or has given another
//! action or condition.

use maud::{Markup, html};
use serde::{Deserialize, Serialize};

use super::described;
use crate::{
    dashboard::{
        fields::{THEIRS, choice_name, witness_name},
        visit::Visit,
    },
    domain::policy::{Amendment, Mode, Outline, RuleOutline},
};

const PREFIX: &str = "rule-";
const MINE: &str = "mine";

/// What a row was about, since its key alone would not tell once the rule is gone.
#[derive(Serialize, Deserialize)]
struct Subject {
    action: String,
    when: String,
}

pub struct Orphan<'a> {
    key: &'a str,
    subject: Subject,
    mode: Mode,
    ttl: &'a str,
}

pub fn subject_field(rule: &RuleOutline) -> Markup {
    let subject = serde_json::json!(Subject {
        action: rule.action.clone(),
        when: rule.when.clone()
    });
    html! { input type="hidden" name={ (PREFIX) (rule.key) } value=(subject); }
}

/// Leaves out those that the sender has chosen to drop.
pub fn of<'a>(visit: &'a Visit, outline: &Outline) -> Vec<Orphan<'a>> {
    let form = &visit.form;
    let orphan = |key: &'a str| {
        let (name, mode, ttl) = (
            format!("{PREFIX}{key}"),
            format!("mode-{key}"),
            format!("ttl-{key}"),
        );
        let is_orphan = (form.edited(&mode).is_some() || form.edited(&ttl).is_some())
            && !outline.rules.iter().any(|rule| rule.key == key)
            && form.get(&choice_name(&name)) != THEIRS;
        is_orphan.then_some(Orphan {
            key,
            subject: serde_json::from_str(form.get(&name)).ok()?,
            mode: form.get(&mode).parse().ok()?,
            ttl: form.get(&ttl),
        })
    };
    form.names_after(PREFIX)
        .into_iter()
        .filter_map(orphan)
        .collect()
}

impl Orphan<'_> {
    pub fn question(&self, visit: &Visit) -> Markup {
        let (Subject { action, when }, form) = (&self.subject, &visit.form);
        let (name, mode, ttl) = (
            format!("{PREFIX}{}", self.key),
            format!("mode-{}", self.key),
            format!("ttl-{}", self.key),
        );
        let yours = described(self.mode, action, when, self.ttl);
        let carried = [
            name.clone(),
            witness_name(&mode),
            witness_name(&ttl),
            mode,
            ttl,
        ];
        html! {
            @for name in &carried { input type="hidden" name=(name) value=(form.get(name)); }
            @if form.get(&choice_name(&name)) == MINE {
                input type="hidden" name=(choice_name(&name)) value=(MINE);
                p.notice { "Saving adds your rule again, above the others: " (yours) }
            } @else {
                (visit.question(&name, "Somebody else has removed or rewritten a rule that you changed", html! {
                    p { "Theirs: " strong { "no such rule" } ". The table shows the rules that they left." }
                    p { "Yours: " (yours) ". It would go above the others." }
                }, MINE))
            }
        }
    }

    /// `None` until the sender has chosen to keep it.
    pub fn amendment(self, visit: &Visit) -> Option<Amendment> {
        let choice = visit
            .form
            .get(&choice_name(&format!("{PREFIX}{}", self.key)));
        (choice == MINE).then(|| Amendment::Add {
            action: self.subject.action,
            when: self.subject.when,
            mode: self.mode,
            ttl: self.ttl.to_owned(),
        })
    }
}
