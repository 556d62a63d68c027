//! Reads a policy's JSON. Each field is checked as it is read, so that a fault has a place.

use std::sync::Arc;

use serde::Deserialize;

use super::{
    Mode, Policy, Rule,
    budget::Budget,
    fields::{
        ActionPattern, Approvals, ApproverName, ModeName, Name, Object, PATTERNS, PendingLimit,
        Ttl, When,
    },
};
use crate::domain::{
    approvals::quorum::Quorum,
    body::without_bom,
    error::{Error, Reason, Result},
};

const MAX_MESSAGE_BYTES: usize = 600;
const MAX_APPROVERS: usize = 100;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    ttl: Option<Ttl>,
    default: Option<ModeName>,
    max_pending_per_key: Option<PendingLimit>,
    builtin_rules: Option<bool>,
    rules: Option<Vec<CheckedRule>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RuleEntry {
    name: Option<Name>,
    action: ActionPattern,
    when: Option<When>,
    mode: ModeName,
    ttl: Option<Ttl>,
    approvals: Option<Approvals>,
    approvers: Option<Vec<ApproverName>>,
    self_approval: Option<bool>,
    cooldown: Option<Ttl>,
    budget: Option<Budget>,
}

/// A rule whose fields fit its mode.
#[derive(Deserialize)]
#[serde(try_from = "Object<RuleEntry>")]
struct CheckedRule(RuleEntry);

impl TryFrom<Object<RuleEntry>> for CheckedRule {
    type Error = &'static str;

    fn try_from(Object(entry): Object<RuleEntry>) -> Result<Self, Self::Error> {
        if entry.budget.is_some() && entry.mode.0 != Mode::AutoExecute {
            return Err("only an auto-execute rule may have a `budget`");
        }
        let can_hold = entry.mode.0 == Mode::PendingApproval || entry.budget.is_some();
        if !can_hold && (entry.quorum().is_some() || entry.cooldown.is_some()) {
            return Err(
                "`approvals`, `approvers`, `self_approval` and `cooldown` need a rule that holds writes: \
                 a pending-approval rule, or one with a `budget`",
            );
        }
        if entry
            .approvers
            .as_ref()
            .is_some_and(|names| !(1..=MAX_APPROVERS).contains(&names.len()))
        {
            return Err("`approvers` takes from 1 to 100 emails or roles");
        }
        Ok(Self(entry))
    }
}

impl RuleEntry {
    fn quorum(&self) -> Option<Quorum> {
        let quorum = Quorum {
            approvals: self.approvals.as_ref().map_or(1, |approvals| approvals.0),
            approvers: self
                .approvers
                .iter()
                .flatten()
                .map(|name| name.0.clone())
                .collect(),
            operators_only: self.approvals.is_some() || self.approvers.is_some(),
            self_approval: self.self_approval.unwrap_or(true),
            barred: Vec::new(),
        };
        (quorum.operators_only || !quorum.self_approval).then_some(quorum)
    }
}

pub fn parse(text: &str, max_bytes: usize) -> Result<Policy> {
    if text.len() > max_bytes {
        return Err(Error::new(
            Reason::LimitExceeded,
            format!(
                "The policy is {} bytes, and the limit is 256 KiB. Merge rules, or drop some.",
                text.len()
            ),
        ));
    }
    PATTERNS.take();
    let text = without_bom(text);
    let mut json = serde_json::Deserializer::from_str(text);
    let document: Option<Object<Document>> = serde_path_to_error::deserialize(&mut json)
        .map_err(|error| invalid(text, &error.path().to_string(), error.inner()))?;
    json.end().map_err(|error| invalid(text, ".", &error))?;
    let document = document.map_or_else(Document::default, |object| object.0);
    let entries = document.rules.unwrap_or_default().into_iter();
    let defaults = Policy::default();
    Ok(Policy {
        rules: entries.enumerate().map(rule).collect(),
        has_builtin_rules: document.builtin_rules.unwrap_or(defaults.has_builtin_rules),
        default: document.default.map_or(defaults.default, |mode| mode.0),
        ttl: document.ttl.map_or(defaults.ttl, |ttl| ttl.0),
        max_pending_per_key: document
            .max_pending_per_key
            .map_or(defaults.max_pending_per_key, |limit| limit.0),
        ..defaults
    })
}

fn rule((at, CheckedRule(entry)): (usize, CheckedRule)) -> Rule {
    let quorum = entry.quorum();
    let name = entry.name.map(|name| name.0).filter(|n| !n.is_empty());
    // Not its place, or adding a rule above it would refill its budget.
    let identity = name.clone().unwrap_or_else(|| {
        let when = entry.when.as_ref().map_or("", |when| &when.source);
        format!("{}\n{when}", entry.action.0)
    });
    Rule {
        name: name.unwrap_or_else(|| format!("rules[{at}]")),
        action: entry.action.0,
        when: entry.when.map(|when| Arc::new(when.condition)),
        mode: entry.mode.0,
        ttl: entry.ttl.map(|ttl| ttl.0),
        quorum,
        cooldown: entry.cooldown.map(|cooldown| cooldown.0),
        budget: entry
            .budget
            .map(|budget| Arc::new(budget.of_rule(&identity))),
    }
}

fn invalid(document: &str, path: &str, error: &serde_json::Error) -> Error {
    let text = error.to_string();
    let fault = text
        .strip_suffix(&format!(
            " at line {} column {}",
            error.line(),
            error.column()
        ))
        .unwrap_or(&text);
    let (line, column) = last_member(document, error).unwrap_or((error.line(), error.column()));
    let position = format!("line {line} column {column}");
    let place = match path.trim_end_matches(['.', '?']) {
        "" => position,
        path => format!("`{}`, {position}", printable(path)),
    };
    let fault = printable(fault.trim_end_matches('.'));
    Error::new(
        Reason::InvalidPolicy,
        format!("The policy is invalid at {place}: {fault}."),
    )
}

/// serde puts a last member's bad value at the bracket that follows it, often on the next line.
fn last_member(document: &str, error: &serde_json::Error) -> Option<(usize, usize)> {
    let earlier_lines = document
        .split_inclusive('\n')
        .take(error.line().checked_sub(1)?);
    let read = document.get(..earlier_lines.map(str::len).sum::<usize>() + error.column())?;
    let before = read.strip_suffix(['}', ']']).filter(|_| error.is_data())?;
    let (index, line) = before.trim_end().lines().enumerate().last()?;
    Some((index + 1, line.len()))
}

/// The message is logged and travels in a header, and it may quote the document.
fn printable(text: &str) -> String {
    text[..text.floor_char_boundary(MAX_MESSAGE_BYTES)].replace(char::is_control, "\u{fffd}")
}
