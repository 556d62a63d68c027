//! Reads a policy's JSON. Each field is checked as it is read, so that a fault has a place.

use std::sync::Arc;

use serde::Deserialize;

use super::{
    Policy, Rule,
    fields::{ActionPattern, ModeName, Name, Object, PATTERNS, PendingLimit, Ttl, When},
};
use crate::domain::{
    body::without_bom,
    error::{Error, Reason, Result},
};

const MAX_MESSAGE_BYTES: usize = 600;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Document {
    ttl: Option<Ttl>,
    default: Option<ModeName>,
    max_pending_per_key: Option<PendingLimit>,
    rules: Option<Vec<Object<RuleEntry>>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RuleEntry {
    name: Option<Name>,
    action: ActionPattern,
    when: Option<When>,
    mode: ModeName,
    ttl: Option<Ttl>,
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
    let mut json = serde_json::Deserializer::from_str(without_bom(text));
    let document: Option<Object<Document>> = serde_path_to_error::deserialize(&mut json)
        .map_err(|error| invalid(&error.path().to_string(), error.inner()))?;
    json.end().map_err(|error| invalid(".", &error))?;
    let document = document.map_or_else(Document::default, |object| object.0);
    let entries = document.rules.unwrap_or_default().into_iter();
    let defaults = Policy::default();
    Ok(Policy {
        rules: entries.enumerate().map(rule).collect(),
        default: document.default.map_or(defaults.default, |mode| mode.0),
        ttl: document.ttl.map_or(defaults.ttl, |ttl| ttl.0),
        max_pending_per_key: document
            .max_pending_per_key
            .map_or(defaults.max_pending_per_key, |limit| limit.0),
        ..defaults
    })
}

fn rule((at, Object(entry)): (usize, Object<RuleEntry>)) -> Rule {
    let name = entry.name.map(|name| name.0).filter(|n| !n.is_empty());
    Rule {
        name: name.unwrap_or_else(|| format!("rules[{at}]")),
        action: entry.action.0,
        when: entry.when.map(|when| Arc::new(when.0)),
        mode: entry.mode.0,
        ttl: entry.ttl.map(|ttl| ttl.0),
    }
}

fn invalid(path: &str, error: &serde_json::Error) -> Error {
    let position = format!("line {} column {}", error.line(), error.column());
    let text = error.to_string();
    let fault = text
        .strip_suffix(&format!(" at {position}"))
        .unwrap_or(&text);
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

/// The message is logged and travels in a header, and it may quote the document.
fn printable(text: &str) -> String {
    text[..text.floor_char_boundary(MAX_MESSAGE_BYTES)].replace(char::is_control, "\u{fffd}")
}
