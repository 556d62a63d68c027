//! A policy in a file, whose faults are reported at the file's own lines.

use anyhow::{Result, anyhow, bail};
use tonic::Status;

use crate::{
    cli::{
        retry::reason,
        yaml::{Content, Document},
    },
    domain::policy::Policy,
    proto::ErrorReason,
};

/// Left empty or commented out by mistake, one of these would make its rule laxer than it looks.
const LIMITS: [&str; 6] = [
    "when",
    "budget",
    "approvals",
    "approvers",
    "self_approval",
    "cooldown",
];

pub struct PolicyFile(Document);

impl PolicyFile {
    pub fn read(file: &str) -> Result<Self> {
        let document = Document::read(file)?;
        if let Some(root) = &document.yaml {
            let rules = match root.get("rules").map(|rules| &rules.content) {
                Some(Content::List(rules)) => rules.as_slice(),
                _ => &[],
            };
            let limits = rules
                .iter()
                .flat_map(|rule| LIMITS.map(|name| (rule, name)));
            for (owner, name) in limits.chain([(root, "builtin_rules")]) {
                if let Some(value) = owner.get(name).filter(|value| value.is_null()) {
                    bail!(
                        "{}, line {}: `{name}` is empty. Give it a value, or remove it.",
                        document.name,
                        value.line
                    );
                }
            }
        }
        Ok(Self(document))
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub fn json(&self) -> String {
        self.0.json.clone()
    }

    pub fn check(&self) -> Result<()> {
        Policy::parse(&self.0.json)
            .map(drop)
            .map_err(|error| self.locate(&error.message))
    }

    /// The server's refusal of this document.
    pub fn refusal(&self, status: Status) -> anyhow::Error {
        match reason(&status) {
            Some(ErrorReason::InvalidPolicy) => self.locate(status.message()),
            _ => status.into(),
        }
    }

    fn locate(&self, message: &str) -> anyhow::Error {
        let name = self.name();
        let place_and_fault = message
            .strip_prefix("The policy is invalid at ")
            .and_then(|rest| rest.split_once(": "));
        let Some((place, fault)) = place_and_fault else {
            return anyhow!("{name}: {message}");
        };
        let path = place.split('`').nth(1).unwrap_or_default();
        match self.0.line_of(path) {
            Some(line) if path.is_empty() => anyhow!("{name}, line {line}: {fault}"),
            Some(line) => anyhow!("{name}, line {line}, at `{path}`: {fault}"),
            None => anyhow!("{name}, at {place}: {fault}"),
        }
    }
}
