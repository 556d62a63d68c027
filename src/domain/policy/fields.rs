//! The values that a policy document's fields may take.

use std::{cell::RefCell, fmt, marker::PhantomData, time::Duration};

use serde::{
    Deserialize, Deserializer,
    de::{MapAccess, Visitor, value::MapAccessDeserializer},
};
use serde_json::Value;

use super::{
    BUILTIN_PREFIX, Mode,
    condition::{Condition, PatternAllowance},
    duration,
};
use crate::domain::{approvals::quorum, glob};

const MAX_NAME_BYTES: usize = 128;
const MIN_TTL: Duration = Duration::from_secs(1);
const MAX_TTL: Duration = Duration::from_secs(30 * 24 * 60 * 60);

thread_local! {
    /// What the document being read has spent; a derived `Deserialize` can pass no state.
    pub static PATTERNS: RefCell<PatternAllowance> = RefCell::default();
}

/// A struct written as an object. On its own, serde would take an array too.
pub struct Object<T>(pub T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Object<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(ObjectVisitor(PhantomData))
    }
}

struct ObjectVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for ObjectVisitor<T> {
    type Value = Object<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
        T::deserialize(MapAccessDeserializer::new(map)).map(Object)
    }
}

#[derive(Deserialize)]
#[serde(try_from = "Value")]
pub struct Ttl(pub Duration);

impl TryFrom<Value> for Ttl {
    type Error = &'static str;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        match value.as_str().and_then(duration::parse) {
            Some(ttl) if (MIN_TTL..=MAX_TTL).contains(&ttl) => Ok(Self(ttl)),
            Some(_) => Err("a duration runs from 1 second to 30 days"),
            None => Err(r#"expected a duration with its unit, such as "90s", "1h30m" or "7d""#),
        }
    }
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct ModeName(pub Mode);

impl TryFrom<String> for ModeName {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        match name.trim().to_lowercase().replace('_', "-").as_str() {
            "auto-execute" => Ok(Self(Mode::AutoExecute)),
            "pending-approval" => Ok(Self(Mode::PendingApproval)),
            "deny" => Ok(Self(Mode::Deny)),
            _ => Err(format!(
                "expected `auto-execute`, `pending-approval` or `deny`, not {name:?}"
            )),
        }
    }
}

#[derive(Deserialize)]
#[serde(try_from = "Value")]
pub struct PendingLimit(pub i64);

impl TryFrom<Value> for PendingLimit {
    type Error = &'static str;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        let whole = |limit: &f64| limit.fract() == 0.0 && (1.0..=1e9).contains(limit);
        let limit = value.as_f64().filter(whole).map(|limit| Self(limit as i64));
        limit.ok_or("expected a whole number from 1 to 1000000000")
    }
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct Name(pub String);

impl TryFrom<String> for Name {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        if name.len() > MAX_NAME_BYTES || name.contains(char::is_control) {
            return Err(format!(
                "a name is one line of at most {MAX_NAME_BYTES} bytes, without control characters"
            ));
        }
        let name = name.trim();
        if name.starts_with(BUILTIN_PREFIX) || name == "secret-key" {
            return Err(format!(
                "{name:?} has a meaning of its own in `matched_rule`; choose another name"
            ));
        }
        Ok(Self(name.to_owned()))
    }
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct ActionPattern(pub String);

impl TryFrom<String> for ActionPattern {
    type Error = String;

    fn try_from(pattern: String) -> Result<Self, String> {
        let pattern = pattern.trim_matches(' ');
        glob::check(pattern).map_err(|error| error.message)?;
        Ok(Self(pattern.to_owned()))
    }
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct When {
    pub condition: Condition,
    pub source: String,
}

impl TryFrom<String> for When {
    type Error = String;

    fn try_from(source: String) -> Result<Self, String> {
        let condition =
            PATTERNS.with_borrow_mut(|patterns| Condition::compile(&source, patterns))?;
        Ok(Self { condition, source })
    }
}

#[derive(Deserialize)]
#[serde(try_from = "Value")]
pub struct Approvals(pub u32);

impl TryFrom<Value> for Approvals {
    type Error = &'static str;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        let count = PendingLimit::try_from(value)
            .ok()
            .filter(|count| count.0 <= 20);
        count
            .map(|count| Self(count.0 as u32))
            .ok_or("expected a whole number from 1 to 20")
    }
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct ApproverName(pub String);

impl TryFrom<String> for ApproverName {
    type Error = &'static str;

    fn try_from(name: String) -> Result<Self, Self::Error> {
        let name = quorum::approver(&name).map(Self);
        name.ok_or("expected an email, or one of the roles that can decide: OWNER or ADMIN")
    }
}
