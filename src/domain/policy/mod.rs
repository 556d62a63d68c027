//! Decides whether an agent's write runs, waits for a person or is denied.

mod amendment;
mod budget;
mod condition;
mod document;
pub mod duration;
mod fields;
mod outline;
#[cfg(test)]
mod tests;
mod verdict;

use std::{
    collections::BTreeMap,
    sync::{Arc, LazyLock},
    time::Duration,
};

use uuid::Uuid;

pub use self::{
    amendment::Amendment,
    budget::Charge,
    duration::parse as parse_duration,
    outline::{Outline, RuleOutline},
    verdict::Verdict,
};
use self::{budget::Budget, condition::Condition};
use super::{
    access::Operator,
    approvals::quorum::Quorum,
    body::Body,
    error::{Error, Reason, Result},
    glob,
};

pub const BUILTIN_DOCUMENT: &str = include_str!("builtin.json");
const MAX_POLICY_BYTES: usize = 256 * 1024;
const BUILTIN_PREFIX: &str = "builtin:";
const DEFAULT_RULE: &str = "default";

static BUILTIN_RULES: LazyLock<Vec<Rule>> = LazyLock::new(|| {
    let policy = Policy::parse(BUILTIN_DOCUMENT).expect("the built-in document is valid");
    let prefixed = |rule: &Rule| Rule {
        name: format!("{BUILTIN_PREFIX}{}", rule.name),
        ..rule.clone()
    };
    policy.rules.iter().map(prefixed).collect()
});

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mode {
    AutoExecute,
    PendingApproval,
    Deny,
}

/// What a rule can see of a submission.
#[derive(Clone, Copy, Debug)]
pub struct Write<'a> {
    pub action: &'a str,
    pub body: &'a Body,
    pub agent_id: Uuid,
    pub agent_name: &'a str,
    pub labels: &'a BTreeMap<String, String>,
}

#[derive(Clone, Debug)]
pub struct Policy {
    rules: Arc<[Rule]>,
    has_builtin_rules: bool,
    default: Mode,
    ttl: Duration,
    max_pending_per_key: i64,
    may_auto_execute: bool,
}

#[derive(Clone, Debug)]
struct Rule {
    name: String,
    action: String,
    when: Option<Arc<Condition>>,
    mode: Mode,
    ttl: Option<Duration>,
    quorum: Option<Quorum>,
    cooldown: Option<Duration>,
    budget: Option<Arc<Budget>>,
}

impl Default for Policy {
    fn default() -> Self {
        Self {
            rules: Arc::default(),
            has_builtin_rules: true,
            default: Mode::PendingApproval,
            ttl: Duration::from_secs(15 * 60),
            max_pending_per_key: 1000,
            may_auto_execute: true,
        }
    }
}

impl Policy {
    pub fn parse(document: &str) -> Result<Self> {
        document::parse(document, MAX_POLICY_BYTES)
    }

    /// For text read back from `jsonb`, which adds a space after each comma and colon.
    pub fn parse_stored(document: &str) -> Result<Self> {
        document::parse(document, MAX_POLICY_BYTES + MAX_POLICY_BYTES / 4)
    }

    pub fn max_pending_per_key(&self) -> i64 {
        self.max_pending_per_key
    }

    /// Whether any write at all could be denied.
    pub fn can_deny(&self) -> bool {
        self.default == Mode::Deny || self.all_rules().any(|rule| rule.mode == Mode::Deny)
    }

    pub fn has_quorums(&self) -> bool {
        self.rules.iter().any(|rule| rule.quorum.is_some())
    }

    /// Whether judging a write of this action may evaluate a condition that is not a built-in one.
    pub fn has_own_conditions(&self, action: &str) -> bool {
        let conditional = |rule: &&Rule| rule.when.is_some();
        let mut rules = self.rules.iter().filter(conditional);
        rules.any(|rule| glob::matches_in_any_case(&rule.action, action))
    }

    /// Refuses a quorum that these operators could never meet.
    pub fn check_quorums(&self, operators: &[Operator]) -> Result<()> {
        for (at, rule) in self.rules.iter().enumerate() {
            let Some(quorum) = rule.quorum.as_ref().filter(|quorum| quorum.operators_only) else {
                continue;
            };
            let able = operators
                .iter()
                .filter(|operator| quorum.admits(operator))
                .count();
            if able < quorum.approvals as usize {
                let message = format!(
                    "The policy is invalid at `rules[{at}]`: it needs {} approvals, but {able} of the \
                     tenant's OWNERs and ADMINs could give one. Add operators, or ask for less.",
                    quorum.approvals
                );
                return Err(Error::new(Reason::InvalidPolicy, message));
            }
        }
        Ok(())
    }

    /// Whether any write of this action could be held.
    pub fn may_hold(&self, action: &str) -> bool {
        let holds = |mode| match mode {
            Mode::AutoExecute => !self.may_auto_execute,
            mode => mode == Mode::PendingApproval,
        };
        for rule in self.rules_for(action) {
            let may_hold = holds(rule.mode) || rule.budget.is_some();
            if may_hold || rule.when.is_none() {
                return may_hold;
            }
        }
        holds(self.default)
    }

    /// The same policy, holding whatever it would have run.
    pub fn without_auto_execute(self) -> Self {
        Self {
            may_auto_execute: false,
            ..self
        }
    }

    /// Many routers ignore letter case, so a rule that holds or denies does too.
    fn rules_for(&self, action: &str) -> impl Iterator<Item = &Rule> {
        self.all_rules().filter(move |rule| match rule.mode {
            Mode::AutoExecute => glob::matches(&rule.action, action),
            _ => glob::matches_in_any_case(&rule.action, action),
        })
    }

    fn all_rules(&self) -> impl Iterator<Item = &Rule> {
        let builtin = BUILTIN_RULES.iter().filter(|_| self.has_builtin_rules);
        self.rules.iter().chain(builtin)
    }
}
