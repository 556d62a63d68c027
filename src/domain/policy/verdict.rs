//! Finds the rule for a write, and what follows from it.

use std::time::Duration;

use super::{Charge, DEFAULT_RULE, Mode, Policy, Rule, Write, condition::Evaluator};
use crate::domain::approvals::quorum::{self, Quorum};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    pub mode: Mode,
    /// The rule's name or place, `builtin:` and a name, or `default`.
    pub rule: String,
    /// How long the write may wait for a decision.
    pub ttl: Duration,
    /// Who must approve it if it is held. Without any, one approval is enough.
    pub quorums: Vec<Quorum>,
    /// For how long after a rejection the same write is rejected at once.
    pub cooldown: Option<Duration>,
    /// What running it at once costs. It is held if that does not fit.
    pub charge: Option<Charge>,
}

impl Policy {
    /// Where conditions have no answer, the verdict is as strict as that of any rule that could have
    /// matched, so that an agent gains nothing by making a value unreadable.
    pub fn judge(&self, write: &Write<'_>) -> Verdict {
        let mut evaluator = Evaluator::new(write);
        let default = self.default_rule();
        let mut possible = Vec::new();
        for rule in self.rules_for(write.action).chain([&default]) {
            let answer = rule.test(&mut evaluator);
            if answer == Some(false) {
                continue;
            }
            if rule.mode == Mode::Deny {
                return self.verdict(Mode::Deny, rule, &[rule]);
            }
            possible.push(rule);
            if answer == Some(true) {
                break;
            }
        }

        let holders = Vec::from_iter(possible.iter().copied().filter(|rule| rule.can_hold()));
        let hold = |rule| self.verdict(Mode::PendingApproval, rule, &holders);
        if let Some(rule) = holders.iter().find(|it| it.mode == Mode::PendingApproval) {
            return hold(rule);
        }
        // Every rule that is left would run the write, and the holders are those with a budget.
        let (rule, charge) = match holders[..] {
            [] => (possible[possible.len() - 1], None),
            [only] => match only.charge(&mut evaluator) {
                None => return hold(only),
                charge => (only, charge),
            },
            [first, ..] => return hold(first),
        };
        if !self.may_auto_execute {
            return self.verdict(Mode::PendingApproval, rule, &[rule]);
        }
        Verdict {
            charge,
            ..self.verdict(Mode::AutoExecute, rule, &[rule])
        }
    }

    /// In the name of `rule`, on the strictest terms of all of `binding`.
    fn verdict(&self, mode: Mode, rule: &Rule, binding: &[&Rule]) -> Verdict {
        let mut quorums = Vec::new();
        quorum::add(
            &mut quorums,
            binding.iter().filter_map(|it| it.quorum.clone()),
        );
        let ttls = binding.iter().map(|it| it.ttl.unwrap_or(self.ttl));
        Verdict {
            mode,
            rule: rule.name.clone(),
            ttl: ttls.min().unwrap_or(self.ttl),
            quorums,
            cooldown: binding.iter().filter_map(|it| it.cooldown).max(),
            charge: None,
        }
    }

    fn default_rule(&self) -> Rule {
        Rule {
            name: DEFAULT_RULE.to_owned(),
            action: String::new(),
            when: None,
            mode: self.default,
            ttl: None,
            quorum: None,
            cooldown: None,
            budget: None,
        }
    }
}

impl Rule {
    /// `None` if the condition has no answer.
    fn test(&self, evaluator: &mut Evaluator<'_>) -> Option<bool> {
        self.when
            .as_ref()
            .map_or(Some(true), |condition| evaluator.test(condition).ok())
    }

    fn can_hold(&self) -> bool {
        self.mode == Mode::PendingApproval || self.budget.is_some()
    }

    fn charge(&self, evaluator: &mut Evaluator<'_>) -> Option<Charge> {
        self.budget.as_ref()?.charge(evaluator)
    }
}
