//! Who did something, as it goes on record.

use std::fmt;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Actor {
    #[serde(rename = "type")]
    pub kind: ActorKind,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id: Option<Uuid>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub name: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::IntoStaticStr)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum ActorKind {
    AgentKey,
    SecretKey,
    WorkerKey,
    Operator,
    Policy,
    System,
}

impl Actor {
    pub fn system() -> Self {
        Self {
            kind: ActorKind::System,
            id: None,
            name: String::new(),
        }
    }

    pub fn policy(rule: &str) -> Self {
        Self {
            kind: ActorKind::Policy,
            id: None,
            name: rule.to_owned(),
        }
    }

    /// Names can change, so only the id counts.
    pub fn is(&self, other: &Self) -> bool {
        self.id.is_some() && self.id == other.id
    }
}

impl fmt::Display for Actor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = &self.name;
        match self.kind {
            ActorKind::AgentKey => write!(f, "the agent key {name:?}"),
            ActorKind::SecretKey => write!(f, "the secret key {name:?}"),
            ActorKind::WorkerKey => write!(f, "the worker key {name:?}"),
            ActorKind::Operator => write!(f, "{}", name.escape_debug()),
            ActorKind::Policy => write!(f, "the policy rule {name:?}"),
            ActorKind::System => f.write_str("Holdgate"),
        }
    }
}
