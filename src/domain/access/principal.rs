//! Who is acting, and how they proved it. One principal may have several credentials.

use super::{
    Actor, ActorKind, KeyType, Role,
    token::{self, TokenHash},
};
use crate::domain::{
    error::Result,
    ids::{KeyId, OperatorId, TenantId},
};

#[derive(Debug)]
pub struct Principal {
    pub tenant: TenantId,
    /// The key's name or the operator's email.
    pub name: String,
    pub identity: Identity,
}

#[derive(Debug)]
pub enum Identity {
    Key {
        id: KeyId,
        kind: KeyType,
        submit_only: bool,
        scopes: Vec<String>,
    },
    Operator {
        id: OperatorId,
        role: Role,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Credential {
    KeyToken(TokenHash),
    SessionToken(TokenHash),
}

impl Credential {
    pub fn of_token(token: &str) -> Result<Self> {
        if token.starts_with(token::SESSION_PREFIX) {
            Ok(Self::SessionToken(TokenHash::of(token)))
        } else if token.starts_with("vf_") {
            Ok(Self::KeyToken(TokenHash::of(token)))
        } else {
            Err(token::refused())
        }
    }
}

impl Principal {
    pub fn key(&self) -> Option<(KeyId, KeyType)> {
        match self.identity {
            Identity::Key { id, kind, .. } => Some((id, kind)),
            Identity::Operator { .. } => None,
        }
    }

    pub fn key_id(&self) -> Option<KeyId> {
        self.key().map(|(id, _)| id)
    }

    pub fn scopes(&self) -> &[String] {
        match &self.identity {
            Identity::Key { scopes, .. } => scopes,
            Identity::Operator { .. } => &[],
        }
    }

    pub fn actor(&self) -> Actor {
        let (kind, id) = match self.identity {
            Identity::Key { id, kind, .. } => match kind {
                KeyType::Agent => (ActorKind::AgentKey, id.0),
                KeyType::Secret => (ActorKind::SecretKey, id.0),
                KeyType::Worker => (ActorKind::WorkerKey, id.0),
            },
            Identity::Operator { id, .. } => (ActorKind::Operator, id.0),
        };
        Actor {
            kind,
            id: Some(id),
            name: self.name.clone(),
        }
    }
}
