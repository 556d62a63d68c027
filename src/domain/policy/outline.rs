//! A policy document as the list of rules that is in effect, for people to read.

use std::{collections::HashMap, sync::OnceLock};

use sha2::{Digest, Sha256};

use super::{
    BUILTIN_DOCUMENT, BUILTIN_PREFIX, Mode, Policy,
    condition::{Claim, Condition, PatternAllowance},
    fields::ModeName,
};
use crate::domain::{
    approvals::patch::member,
    body::{Body, Json, Kind, without_bom},
    error::{Error, Result},
    glob,
};

pub struct Outline {
    /// The tenant's rules, and then the built-in ones if they apply.
    pub rules: Vec<RuleOutline>,
    pub has_builtin_rules: bool,
    pub default: Mode,
    pub ttl: String,
}

pub struct RuleOutline {
    /// Stands for the writes that it matches, so a rule that takes another's place takes its key too.
    pub key: String,
    /// An earlier rule has the very same action and condition.
    pub is_covered: bool,
    /// What `matched_rule` calls it.
    pub label: String,
    pub action: String,
    /// Empty if it has none, as `ttl` is.
    pub when: String,
    pub mode: Mode,
    pub ttl: String,
    /// Its other fields, with their values as written.
    pub extras: Vec<(String, String)>,
    pub has_budget: bool,
    pub is_builtin: bool,
    /// The rule as it was written.
    pub(super) source: String,
    claim: OnceLock<Claim>,
}

impl Outline {
    pub fn of(document: &str) -> Result<Self> {
        let own = parse(document)?;
        let has_builtin_rules = text(own.root(), "builtin_rules").as_deref() != Some("false");
        let builtin = parse(if has_builtin_rules {
            BUILTIN_DOCUMENT
        } else {
            "{}"
        })?;
        let mut seen = HashMap::new();
        let mut rules = Vec::new();
        for (body, is_builtin) in [(&own, false), (&builtin, true)] {
            for (at, json) in rules_of(body).enumerate() {
                let mut rule = RuleOutline::of(json, at, is_builtin)?;
                let twins: &mut usize = seen.entry(rule.key.clone()).or_default();
                rule.key = format!("{}-{twins}", rule.key);
                rule.is_covered = *twins > 0;
                *twins += 1;
                rules.push(rule);
            }
        }
        let defaults = Policy::default();
        Ok(Self {
            rules,
            has_builtin_rules,
            default: text(own.root(), "default")
                .map_or(Ok(defaults.default), |name| name.parse())?,
            ttl: text(own.root(), "ttl")
                .unwrap_or_else(|| humantime::format_duration(defaults.ttl).to_string()),
        })
    }

    /// The place of an earlier rule that plainly takes every write that this one would match.
    pub fn shadow_of(&self, at: usize) -> Option<usize> {
        let rule = &self.rules[at];
        self.rules[..at]
            .iter()
            .position(|earlier| earlier.hides(rule))
    }
}

impl RuleOutline {
    fn hides(&self, later: &Self) -> bool {
        // A `?` would take the other pattern's `*` for one character.
        let is_comparable = !self.action.contains('?') || !later.action.contains('*');
        let covers_action = match self.mode {
            Mode::AutoExecute => glob::matches(&self.action, &later.action),
            _ => glob::matches_in_any_case(&self.action, &later.action),
        };
        (self.action == later.action || is_comparable && covers_action)
            && (self.when.is_empty()
                || self.when == later.when
                || later.claim().implies(self.claim()))
    }

    fn claim(&self) -> &Claim {
        self.claim.get_or_init(|| {
            let condition = Condition::compile(&self.when, &mut PatternAllowance::default());
            condition.map_or(Claim::Opaque, |condition| condition.claim())
        })
    }

    /// Changes with anything in the rule.
    pub fn digest(&self) -> String {
        hex::encode(&Sha256::digest(&self.source)[..8])
    }

    fn of(rule: Json<'_>, at: usize, is_builtin: bool) -> Result<Self> {
        let field = |name| text(rule, name).unwrap_or_default();
        let (name, action, when) = (field("name"), field("action"), field("when"));
        let extras = rule
            .members()
            .filter(|(_, value)| value.kind() != Kind::Null)
            .map(|(key, value)| (key.text().into_owned(), value.text().into_owned()))
            .filter(|(key, _)| !["name", "action", "when", "mode", "ttl"].contains(&key.as_str()));
        let identity = format!("{action:?} {when:?}");
        Ok(Self {
            key: hex::encode(&Sha256::digest(identity)[..8]),
            is_covered: false,
            label: match name {
                name if is_builtin => format!("{BUILTIN_PREFIX}{name}"),
                name if name.is_empty() => format!("rules[{at}]"),
                name => name,
            },
            action,
            when,
            mode: field("mode").parse()?,
            ttl: field("ttl"),
            extras: extras.collect(),
            has_budget: text(rule, "budget").is_some(),
            is_builtin,
            source: rule.raw().to_owned(),
            claim: OnceLock::new(),
        })
    }
}

impl Mode {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::AutoExecute => "auto-execute",
            Self::PendingApproval => "pending-approval",
            Self::Deny => "deny",
        }
    }
}

impl std::str::FromStr for Mode {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let mode = ModeName::try_from(name.to_owned());
        mode.map(|mode| mode.0)
            .map_err(|fault| Error::invalid(format!("For a mode, {fault}.")))
    }
}

pub(super) fn parse(document: &str) -> Result<Body> {
    let document = without_bom(document);
    Body::parse(
        if document.trim() == "null" {
            "{}"
        } else {
            document
        }
        .to_owned(),
    )
}

pub(super) fn rules_of(document: &Body) -> impl Iterator<Item = Json<'_>> {
    member(document.root(), "rules")
        .into_iter()
        .flat_map(Json::items)
}

fn text(object: Json<'_>, name: &str) -> Option<String> {
    let value = member(object, name).filter(|value| value.kind() != Kind::Null);
    value.map(|value| value.text().trim().to_owned())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_rule_is_hidden_where_an_earlier_one_takes_all_its_writes() {
        for ([first, first_when], [second, second_when], is_hidden) in [
            (["pay", "body.n > 1000"], ["pay", "body.n > 5000"], true),
            (["pay", "body.n > 5000"], ["pay", "body.n > 1000"], false),
            (["pay", "body.n > 1000"], ["pay", "body.n >= 1000"], false),
            (
                ["pay", "1000 <= body.n"],
                ["pay", "body.n == 1000 && has(body.x)"],
                true,
            ),
            (["pay", "body.n > 1000"], ["pay", "body.m > 5000"], false),
            (
                ["pay", "body.n > 1 && body.m > 1"],
                ["pay", "body.n > 2"],
                false,
            ),
            (
                ["pay", "body.n < 0 || body.n > 9"],
                ["pay", "body.n < -5 || body.n > 10"],
                true,
            ),
            (
                ["pay", "body.c in ['a', 'b']"],
                ["pay", "body.c == 'a'"],
                true,
            ),
            (
                ["pay", "body.c.matches('a')"],
                ["pay", "body.c.matches('b')"],
                false,
            ),
            (["pay", "body.n > 1"], ["pay", ""], false),
            (["Redeem_*", ""], ["redeem_voucher", ""], true),
            (["re*", ""], ["refund_*", "body.n > 1"], true),
            (["refund_?", ""], ["refund_*", ""], false),
        ] {
            let rules = json!({"rules": [
                {"action": first, "when": first_when, "mode": "deny"},
                {"action": second, "when": second_when, "mode": "auto-execute"},
            ]});
            let outline = Outline::of(&rules.to_string()).unwrap();
            assert_eq!(outline.shadow_of(1).is_some(), is_hidden, "{rules}");
        }
    }
}
