//! Identifiers, each a type of its own so that none can stand in for another.

use std::fmt;

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::error::{Error, Result};

macro_rules! ids {
    ($($name:ident),+) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
        pub struct $name(pub Uuid);

        impl From<Uuid> for $name {
            fn from(id: Uuid) -> Self {
                Self(id)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    )+};
}

ids!(TenantId, EntryId, KeyId, OperatorId, ClaimId, WebhookId);

/// Time-ordered, so that new rows land together in an index.
pub fn generate<Id: From<Uuid>>() -> Id {
    Uuid::now_v7().into()
}

pub fn parse<Id: From<Uuid>>(field: &str, text: &str) -> Result<Id> {
    parse_optional(field, text)?.ok_or_else(|| Error::invalid(format!("Set {field}.")))
}

pub fn parse_optional<Id: From<Uuid>>(field: &str, text: &str) -> Result<Option<Id>> {
    match text.trim() {
        "" => Ok(None),
        text => Uuid::try_parse(text)
            .map(|id| Some(id.into()))
            .map_err(|_| {
                Error::invalid(format!(
                    "{field} must be a UUID, such as 0193b3a2-7c1e-7d40-9f6b-2a8c5e1d4f70."
                ))
            }),
    }
}
