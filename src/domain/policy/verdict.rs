//! Finds the rule for a write, and what follows from it.

use std::time::Duration;

use super::{Charge, DEFAULT_RULE, Mode, Policy, Rule, Write, condition::Evaluator};
use crate::domain::quorum::{self, Quorum};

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
    pub fn judge(&self, write: &Write<'_>) -> Verdict {
        let mut evaluator = Evaluator::new(write);
        let mut rules = self.rules_for(write.action);
        let mut held_in_doubt = false;
        // Leaving a field out must not get a write past its budget, to a laxer rule.
        let mut passed_budgets = Vec::new();
        let mut rule = rules.find(|&rule| {
            rule.test(&mut evaluator).unwrap_or_else(|| {
                passed_budgets.extend(rule.budget.is_some().then_some(rule));
                held_in_doubt = rule.mode == Mode::PendingApproval;
                rule.mode != Mode::AutoExecute
            })
        });
        let mut mode = rule.map_or(self.default, |rule| rule.mode);
        let mut charge = None;
        if mode == Mode::AutoExecute {
            let budgeted = passed_budgets
                .into_iter()
                .chain(rule.filter(|it| it.budget.is_some()));
            let budgeted = Vec::from_iter(budgeted);
            if let [only] = budgeted[..] {
                charge = only
                    .budget
                    .as_ref()
                    .and_then(|it| it.charge(&mut evaluator));
            }
            if !self.may_auto_execute || !budgeted.is_empty() && charge.is_none() {
                (mode, charge) = (Mode::PendingApproval, None);
            }
            rule = budgeted.first().copied().or(rule);
        }
        let mut quorums = Vec::from_iter(rule.and_then(|rule| rule.quorum.clone()));
        if held_in_doubt {
            quorum::add(&mut quorums, possible_quorums(rules, &mut evaluator));
        }
        Verdict {
            mode,
            rule: rule.map_or(DEFAULT_RULE, |rule| &rule.name).to_owned(),
            ttl: rule.and_then(|rule| rule.ttl).unwrap_or(self.ttl),
            quorums,
            cooldown: rule.and_then(|rule| rule.cooldown),
            charge,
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
}

/// The quorums that `later` rules could have asked for. An unreadable value must not lower a quorum
/// by stopping at a laxer hold rule.
fn possible_quorums<'a>(
    later: impl Iterator<Item = &'a Rule>,
    evaluator: &mut Evaluator<'_>,
) -> Vec<Quorum> {
    let mut quorums = Vec::new();
    for rule in later {
        let answer = rule.test(evaluator);
        if answer != Some(false) && rule.mode == Mode::PendingApproval {
            quorums.extend(rule.quorum.clone());
        }
        if answer == Some(true) {
            break;
        }
    }
    quorums
}
