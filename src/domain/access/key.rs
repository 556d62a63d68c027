//! API keys.

use std::time::Duration;

use chrono::{DateTime, Utc};

use super::Permission;
use crate::domain::{
    error::{Error, Reason, Result},
    glob,
    ids::KeyId,
    text,
};

const DAY: u64 = 24 * 60 * 60;
const MAX_SCOPES: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::IntoStaticStr, strum::EnumString)]
#[strum(serialize_all = "snake_case")]
pub enum KeyType {
    Agent,
    Secret,
    Worker,
}

impl KeyType {
    pub fn prefix(self) -> &'static str {
        match self {
            Self::Agent => "vf_ak_",
            Self::Secret => "vf_sk_",
            Self::Worker => "vf_wk_",
        }
    }

    pub fn needed_to_change(self) -> Permission {
        match self {
            Self::Agent => Permission::Manage,
            Self::Secret | Self::Worker => Permission::Administer,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Key {
    pub id: KeyId,
    pub kind: KeyType,
    pub name: String,
    pub scopes: Vec<String>,
    pub submit_only: bool,
    pub token_suffix: String,
    pub pending_count: i64,
    pub created_at: DateTime<Utc>,
    pub expires_at: Option<DateTime<Utc>>,
    pub revoked_at: Option<DateTime<Utc>>,
}

#[derive(Debug)]
pub struct NewKey {
    pub kind: KeyType,
    pub name: String,
    pub scopes: Vec<String>,
    pub ttl: Option<Duration>,
    pub submit_only: bool,
}

impl NewKey {
    /// Refuses what is wrong and fills in the defaults.
    pub fn checked(self) -> Result<Self> {
        if self.submit_only && self.kind != KeyType::Secret {
            return Err(Error::invalid(
                "submit_only applies to secret keys alone. Leave it out.",
            ));
        }
        let (default_ttl, max_days) = match self.kind {
            KeyType::Agent => (Some(Duration::from_secs(7 * DAY)), 90),
            KeyType::Secret | KeyType::Worker => (None, 36_500),
        };
        let ttl = self.ttl.or(default_ttl);
        if ttl.is_some_and(|ttl| ttl > Duration::from_secs(max_days * DAY)) {
            return Err(Error::new(
                Reason::LimitExceeded,
                format!("This kind of key lives {max_days} days at most. Shorten `ttl`."),
            )
            .about("ttl"));
        }
        Ok(Self {
            name: text::display_name("name", &self.name)?,
            scopes: check_scopes(&self.scopes)?,
            ttl,
            ..self
        })
    }
}

pub fn check_scopes(scopes: &[String]) -> Result<Vec<String>> {
    text::check_count("scopes", scopes.len(), MAX_SCOPES)?;
    scopes
        .iter()
        .map(|scope| glob::check(scope.trim()).map(|()| scope.trim().to_owned()))
        .collect::<Result<_>>()
        .map_err(|error| error.about("scopes"))
}
