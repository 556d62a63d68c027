//! A policy document as the list of rules that is in effect, for people to read.

use std::collections::HashMap;

use sha2::{Digest, Sha256};

use super::{BUILTIN_DOCUMENT, BUILTIN_PREFIX, Mode, Policy, fields::ModeName};
use crate::domain::{
    body::{Body, Json, Kind, without_bom},
    error::{Error, Result},
    glob,
    patch::member,
};

pub struct Outline {
    /// The tenant's rules, and then the built-in ones if they apply.
    pub rules: Vec<RuleOutline>,
    pub has_builtin_rules: bool,
    pub default: Mode,
    pub ttl: String,
}

pub struct RuleOutline {
    /// Stays the same when other rules come and go, and when this one's mode changes.
    pub key: String,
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
        self.rules[..at].iter().position(|earlier| {
            let is_name = !rule.action.contains(['*', '?']);
            (earlier.when.is_empty() || earlier.when == rule.when)
                && (earlier.action == rule.action
                    || earlier.action == "*"
                    || is_name && glob::matches(&earlier.action, &rule.action))
        })
    }
}

impl RuleOutline {
    fn of(rule: Json<'_>, at: usize, is_builtin: bool) -> Result<Self> {
        let field = |name| text(rule, name).unwrap_or_default();
        let (name, action, when) = (field("name"), field("action"), field("when"));
        let extras = rule
            .members()
            .filter(|(_, value)| value.kind() != Kind::Null)
            .map(|(key, value)| (key.text().into_owned(), value.text().into_owned()))
            .filter(|(key, _)| !["name", "action", "when", "mode", "ttl"].contains(&key.as_str()));
        let identity = format!("{is_builtin} {name:?} {action:?} {when:?}");
        Ok(Self {
            key: hex::encode(&Sha256::digest(identity)[..8]),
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
