//! Events, and the cursors that name a place among them.

pub mod data;

use std::fmt;

use base64::prelude::*;
use chrono::{DateTime, Utc};
use strum::VariantArray;
use uuid::Uuid;

use super::{
    access::Actor,
    approvals::{Status, patch::FieldChange, summary::Summary},
    error::{Error, Reason, Result},
    glob,
    ids::{EntryId, KeyId},
    text,
};

pub const TYPE_PREFIX: &str = "agent.action.";
const MAX_TYPE_PATTERNS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum EventKind {
    PendingApproval,
    Approved,
    Executed,
    Rejected,
    Expired,
    Failed,
    Cancelled,
    PartiallyApproved,
    Edited,
    Reconciled,
}

impl EventKind {
    pub fn as_str(self) -> &'static str {
        self.into()
    }
}

#[derive(Clone, Debug)]
pub struct Event {
    pub id: Uuid,
    pub sequence: i64,
    /// The type without its prefix.
    pub name: String,
    pub timestamp: DateTime<Utc>,
    pub approval_id: EntryId,
    pub key_id: KeyId,
    pub action: String,
    pub status: Status,
    pub actor: Actor,
    pub reason: String,
    /// Only on `pending_approval`, as `expires_at` is. It has no digest.
    pub summary: Option<Summary>,
    pub expires_at: Option<DateTime<Utc>>,
    /// Only on `edited`.
    pub changes: Vec<FieldChange>,
}

impl Event {
    pub fn full_type(&self) -> String {
        format!("{TYPE_PREFIX}{}", self.name)
    }

    pub fn cursor(&self) -> Cursor {
        Cursor {
            after: self.sequence,
            witness: self.id,
        }
    }

    pub fn cursor_before(&self) -> Cursor {
        Cursor {
            after: self.sequence - 1,
            witness: self.id,
        }
    }
}

/// Event types or globs. None means all.
#[derive(Clone, Debug, Default)]
pub struct TypeFilter(Vec<String>);

impl TypeFilter {
    /// Refuses a pattern that matches no type, since a typo would otherwise be silence.
    pub fn parse(patterns: &[String]) -> Result<Self> {
        text::check_count("event types", patterns.len(), MAX_TYPE_PATTERNS)?;
        let names = || EventKind::VARIANTS.iter().map(|kind| kind.as_str());
        let checked = |pattern: &String| {
            text::check("An event type", pattern, text::MAX_NAME_BYTES)?;
            let pattern = pattern.trim().to_ascii_lowercase();
            if names().any(|name| Self::matches(&pattern, name)) {
                return Ok(pattern);
            }
            Err(Error::invalid(format!(
                "{pattern:?} matches no event type. The types are {TYPE_PREFIX} followed by one of: {}.",
                names().collect::<Vec<_>>().join(", ")
            )))
        };
        patterns
            .iter()
            .map(checked)
            .collect::<Result<_>>()
            .map(Self)
    }

    pub fn into_patterns(self) -> Vec<String> {
        self.0
    }

    pub fn admits(&self, event: &Event) -> bool {
        self.0.is_empty()
            || self
                .0
                .iter()
                .any(|pattern| Self::matches(pattern, &event.name))
    }

    fn matches(pattern: &str, name: &str) -> bool {
        glob::matches(pattern, name) || glob::matches(pattern, &format!("{TYPE_PREFIX}{name}"))
    }
}

/// A place in a tenant's events.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor {
    /// The last sequence number that is behind it.
    pub after: i64,
    /// The id of the event on either side of it, or the tenant's id where there was none. After a
    /// restore the numbers are used again but the ids are not, so a gap cannot pass unseen.
    pub witness: Uuid,
}

impl Cursor {
    const FORMAT: u8 = 1;

    pub fn parse(text: &str) -> Result<Self> {
        let decode = || {
            let bytes = BASE64_URL_SAFE_NO_PAD.decode(text.trim()).ok()?;
            let (after, witness) = bytes.strip_prefix(&[Self::FORMAT])?.split_first_chunk()?;
            Some(Self {
                after: i64::from_be_bytes(*after),
                witness: Uuid::from_slice(witness).ok()?,
            })
        };
        decode()
            .filter(|cursor| (0..i64::MAX).contains(&cursor.after))
            .ok_or_else(|| {
                Error::invalid("cursor is malformed. Pass one exactly as a stream gave it.")
            })
    }

    pub fn out_of_range() -> Error {
        Error::new(
            Reason::CursorOutOfRange,
            "The stream cannot resume from this cursor without a gap: it is pruned, from the \
             future, or from before a database restore. Read the entries' current state, then \
             watch without a cursor.",
        )
    }
}

impl fmt::Display for Cursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let after = self.after.to_be_bytes();
        let bytes = [&[Self::FORMAT], &after[..], self.witness.as_bytes()].concat();
        f.write_str(&BASE64_URL_SAFE_NO_PAD.encode(bytes))
    }
}
