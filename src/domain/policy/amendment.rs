//! Changes to single settings of a policy document. Every other byte of it stays as it was.

use std::ops::Range;

use serde_json::Value;

use super::{
    Mode,
    outline::{Outline, RuleOutline, parse, rules_of},
};
use crate::domain::{
    approvals::patch::member,
    body::{Json, Kind},
    error::{Error, Reason, Result},
};

/// A rule is named by its key in the [`Outline`].
pub enum Amendment {
    Default(Mode),
    BuiltinRules(bool),
    /// Empty for the default.
    Ttl(String),
    Rule {
        key: String,
        mode: Option<Mode>,
        /// Empty for the policy's.
        ttl: Option<String>,
    },
    Remove {
        key: String,
    },
    /// It goes first, so that it holds whatever the other rules say.
    Add {
        action: String,
        /// Empty for none.
        when: String,
        mode: Mode,
        ttl: String,
    },
}

impl Amendment {
    pub fn apply(&self, document: &str) -> Result<String> {
        let outline = Outline::of(document)?;
        let place = |key: &str| {
            outline
                .rules
                .iter()
                .position(|rule| rule.key == key)
                .ok_or_else(|| {
                    Error::new(
                        Reason::EtagMismatch,
                        "A rule that you changed is no longer in the policy.",
                    )
                })
        };
        match self {
            Self::Default(mode) => set(document, "default", mode.as_str()),
            Self::BuiltinRules(apply) => {
                set_json(document, "builtin_rules", Some(apply.to_string()))
            }
            Self::Ttl(ttl) => set(document, "ttl", ttl),
            Self::Rule { key, mode, ttl } => {
                change_rule(document, &outline, place(key)?, *mode, ttl.as_deref())
            }
            Self::Remove { key } => replace_rule(document, place(key)?, None),
            Self::Add {
                action,
                when,
                mode,
                ttl,
            } => insert_rule(document, 0, &plain_rule(action, when, *mode, ttl)?),
        }
    }
}

fn change_rule(
    document: &str,
    outline: &Outline,
    at: usize,
    mode: Option<Mode>,
    ttl: Option<&str>,
) -> Result<String> {
    let rule = &outline.rules[at];
    let new_mode = mode.filter(|mode| *mode != rule.mode);
    let with_ttl =
        |source: &str| ttl.map_or_else(|| Ok(source.to_owned()), |ttl| set(source, "ttl", ttl));
    let changed = match new_mode {
        // A quorum or a budget fits one mode only, so it waits under a plain rule of the new one.
        Some(mode) if !rule.extras.is_empty() => {
            let cover = plain_rule(&rule.action, &rule.when, mode, ttl.unwrap_or(&rule.ttl))?;
            return insert_rule(document, at, &cover);
        }
        Some(mode) => match outline
            .rules
            .get(at + 1)
            .filter(|under| is_cover_of(rule, under, mode))
        {
            Some(under) => {
                let document = replace_rule(document, at + 1, Some(&with_ttl(&under.source)?))?;
                return replace_rule(&document, at, None);
            }
            None => with_ttl(&set(&rule.source, "mode", mode.as_str())?)?,
        },
        None => with_ttl(&rule.source)?,
    };
    if !rule.is_builtin {
        return replace_rule(document, at, Some(&changed));
    }
    // The tenant's copy comes before all built-in rules, so it must not overtake this one's elders.
    let elders = outline.rules[..at]
        .iter()
        .enumerate()
        .filter(|(place, elder)| {
            elder.is_builtin && elder.action == rule.action && outline.shadow_of(*place).is_none()
        });
    let mut copies = elders.map(|(_, elder)| &elder.source).chain([&changed]);
    copies.try_fold(document.to_owned(), |document, copy| {
        insert_rule(&document, usize::MAX, copy)
    })
}

fn is_cover_of(rule: &RuleOutline, under: &RuleOutline, mode: Mode) -> bool {
    !under.extras.is_empty()
        && under.mode == mode
        && (&under.action, &under.when) == (&rule.action, &rule.when)
}

fn plain_rule(action: &str, when: &str, mode: Mode, ttl: &str) -> Result<String> {
    let fields = [
        ("action", action),
        ("when", when),
        ("mode", mode.as_str()),
        ("ttl", ttl),
    ];
    fields
        .iter()
        .try_fold("{}".to_owned(), |rule, (name, value)| {
            set(&rule, name, value)
        })
}

/// Sets a member of an object to a string, or removes it if that is empty.
fn set(object: &str, name: &str, value: &str) -> Result<String> {
    let json = Some(value.trim()).filter(|value| !value.is_empty());
    set_json(
        object,
        name,
        json.map(|value| Value::from(value).to_string()),
    )
}

fn set_json(object: &str, name: &str, json: Option<String>) -> Result<String> {
    let body = parse(object)?;
    let (list, text) = (List::of(body.root()), body.text());
    let found = body
        .root()
        .members()
        .enumerate()
        .find(|(_, (key, _))| key.text() == name);
    Ok(match (found, json) {
        (Some((_, (_, old))), Some(json)) => spliced(text, span(old), &json),
        (Some((at, _)), None) => list.without(text, at),
        (None, Some(json)) => list.with(text, usize::MAX, &format!("\"{name}\": {json}")),
        (None, None) => text.to_owned(),
    })
}

fn insert_rule(document: &str, at: usize, rule: &str) -> Result<String> {
    let body = parse(document)?;
    let only = format!("[\n    {rule}\n  ]");
    match member(body.root(), "rules").filter(|rules| rules.kind() == Kind::Array) {
        Some(rules) => Ok(List::of(rules).with(body.text(), at, rule)),
        None if body.root().len() == 0 => Ok(format!("{{\n  \"rules\": {only}\n}}")),
        None => set_json(document, "rules", Some(only)),
    }
}

fn replace_rule(document: &str, at: usize, new: Option<&str>) -> Result<String> {
    let body = parse(document)?;
    let found = member(body.root(), "rules").zip(rules_of(&body).nth(at));
    let (rules, old) = found.ok_or_else(|| Error::invalid("A built-in rule cannot be removed."))?;
    Ok(match new {
        Some(new) => spliced(body.text(), span(old), new),
        None => List::of(rules).without(body.text(), at),
    })
}

/// Where an array's items or an object's members are in their document.
struct List {
    inside: Range<usize>,
    parts: Vec<Range<usize>>,
}

impl List {
    fn of(container: Json<'_>) -> Self {
        let members = container
            .members()
            .map(|(key, value)| key.offset()..span(value).end);
        Self {
            inside: container.offset() + 1..span(container).end - 1,
            parts: container.items().map(span).chain(members).collect(),
        }
    }

    /// The new part is indented as the first one is.
    fn with(&self, text: &str, at: usize, part: &str) -> String {
        let (Some(first), Some(last)) = (self.parts.first(), self.parts.last()) else {
            return spliced(text, self.inside.clone(), part);
        };
        let gap = match &text[self.inside.start..first.start] {
            "" => " ",
            gap => gap,
        };
        match self.parts.get(at) {
            Some(next) => spliced(text, next.start..next.start, &format!("{part},{gap}")),
            None => spliced(text, last.end..last.end, &format!(",{gap}{part}")),
        }
    }

    fn without(&self, text: &str, at: usize) -> String {
        let gone = match (self.parts[..at].last(), self.parts.get(at + 1)) {
            (_, Some(next)) => self.parts[at].start..next.start,
            (Some(previous), None) => previous.end..self.parts[at].end,
            (None, None) => self.inside.clone(),
        };
        spliced(text, gone, "")
    }
}

fn span(json: Json<'_>) -> Range<usize> {
    json.offset()..json.offset() + json.raw().len()
}

fn spliced(text: &str, old: Range<usize>, new: &str) -> String {
    [&text[..old.start], new, &text[old.end..]].concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::policy::Policy;

    const DOCUMENT: &str = r#"{
  "max_pending_per_key": 7,
  "rules": [
    {"action": "refund", "mode": "auto-execute", "budget": {"limit": 1e3, "window": "1h"}},
    {"name": "pay", "ttl": "1h", "action": "pay_*",   "when": "body.n > 1", "mode": "deny"}
  ]
}"#;

    fn change(document: &str, label: &str, mode: Option<Mode>, ttl: Option<&str>) -> String {
        let mut rules = Outline::of(document).unwrap().rules.into_iter();
        let key = rules.find(|rule| rule.label == label).unwrap().key;
        let ttl = ttl.map(str::to_owned);
        let changed = Amendment::Rule { key, mode, ttl }.apply(document).unwrap();
        Policy::parse(&changed).unwrap();
        changed
    }

    #[test]
    fn only_the_changed_value_differs() {
        assert_eq!(
            change(DOCUMENT, "pay", Some(Mode::PendingApproval), None),
            DOCUMENT.replace("deny", "pending-approval")
        );
        assert_eq!(
            change(DOCUMENT, "pay", None, Some("")),
            DOCUMENT.replace(r#""ttl": "1h", "#, "")
        );
    }

    #[test]
    fn a_budget_outlasts_a_spell_in_another_mode() {
        let denied = change(DOCUMENT, "rules[0]", Some(Mode::Deny), None);
        assert_eq!(Outline::of(&denied).unwrap().rules[0].mode, Mode::Deny);
        assert_eq!(
            change(&denied, "rules[0]", Some(Mode::AutoExecute), None),
            DOCUMENT
        );
    }

    #[test]
    fn built_in_rules_stay_off_through_other_changes() {
        let off = Amendment::BuiltinRules(false).apply(DOCUMENT).unwrap();
        let off = change(&off, "pay", Some(Mode::AutoExecute), None);
        let outline = Outline::of(&off).unwrap();
        assert!(!outline.has_builtin_rules && outline.rules.len() == 2);
        let on = Amendment::BuiltinRules(true).apply(&off).unwrap();
        assert!(Outline::of(&on).unwrap().rules[2].is_builtin);
    }

    #[test]
    fn a_changed_built_in_rule_keeps_its_turn() {
        for document in ["{}", "null", r#"{"rules": null}"#, r#"{"rules": [ ]}"#] {
            let changed = change(document, "builtin:few-vouchers", Some(Mode::Deny), None);
            let rules = Outline::of(&changed).unwrap().rules;
            let own = rules.iter().filter(|rule| !rule.is_builtin);
            assert_eq!(
                Vec::from_iter(own.map(|rule| (rule.label.as_str(), rule.mode))),
                [
                    ("bulk-vouchers", Mode::PendingApproval),
                    ("few-vouchers", Mode::Deny)
                ]
            );
        }
    }
}
