//! Whose approvals an entry needs.

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::domain::access::{Actor, ActorKind, Operator, Role, checked_email};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Quorum {
    pub approvals: u32,
    /// Emails in lower case and roles in upper case. Empty means whoever may decide.
    pub approvers: Vec<String>,
    pub operators_only: bool,
    pub self_approval: bool,
    /// Makers of the agent's key who had approved before this quorum applied.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub barred: Vec<Uuid>,
}

/// An entry of `approvers` in the form in which it is compared.
pub fn approver(typed: &str) -> Option<String> {
    let role = typed.trim().to_ascii_uppercase();
    match role.strip_prefix("ROLE_").unwrap_or(&role) {
        role @ ("OWNER" | "ADMIN") => Some(role.to_owned()),
        _ => checked_email(typed).ok(),
    }
}

pub fn add(quorums: &mut Vec<Quorum>, others: impl IntoIterator<Item = Quorum>) {
    for another in others {
        if !another.is_among(quorums) {
            quorums.push(another);
        }
    }
}

impl Quorum {
    /// Whether one of them asks for the same.
    pub fn is_among(&self, quorums: &[Self]) -> bool {
        let terms = |it: &Self| (it.approvals, it.operators_only, it.self_approval);
        let same = |other: &Self| terms(other) == terms(self) && other.approvers == self.approvers;
        quorums.iter().any(same)
    }

    pub fn bars(&self, actor: &Actor) -> bool {
        actor.id.is_some_and(|id| self.barred.contains(&id))
    }

    pub fn admits(&self, operator: &Operator) -> bool {
        let role: &str = operator.role.into();
        let named = |name: &String| *name == operator.email || name.eq_ignore_ascii_case(role);
        operator.role != Role::Developer
            && (self.approvers.is_empty() || self.approvers.iter().any(named))
    }

    /// Whether this actor's approval counts, given the tenant's operators as they are now.
    pub fn counts(&self, actor: &Actor, operators: &[Operator]) -> bool {
        if self.bars(actor) {
            return false;
        }
        if actor.kind != ActorKind::Operator {
            return !self.operators_only;
        }
        let person = operators
            .iter()
            .find(|operator| Some(operator.id.0) == actor.id);
        person.is_some_and(|person| self.admits(person))
    }

    pub fn received(&self, approvers: &[&Actor], operators: &[Operator]) -> u32 {
        approvers
            .iter()
            .filter(|actor| self.counts(actor, operators))
            .count() as u32
    }

    pub fn missing(&self, approvers: &[&Actor], operators: &[Operator]) -> u32 {
        self.approvals
            .saturating_sub(self.received(approvers, operators))
    }
}

/// How far an entry is from being approved.
#[derive(Clone, Debug)]
pub struct Tally {
    /// The one of the entry's quorums that is furthest from being met.
    pub quorum: Quorum,
    pub received: u32,
}
