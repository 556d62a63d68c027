//! A rule's `budget`: how much one key may auto-execute within a window.

use std::time::Duration;

use rust_decimal::Decimal;
use serde::Deserialize;
use sha2::{Digest, Sha256};
use uuid::Uuid;

use super::{
    condition::{Amount, Evaluator},
    fields::{Object, PATTERNS, Ttl},
};

#[derive(Debug, Deserialize)]
#[serde(try_from = "Object<Fields>")]
pub struct Budget {
    id: Uuid,
    limit: Decimal,
    window: Duration,
    /// Without one, each write counts as 1.
    sum: Option<Amount>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Fields {
    limit: serde_json::Number,
    window: Ttl,
    sum: Option<String>,
}

/// What one write takes from a budget.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Charge {
    /// Stays the same when the limit or the window changes, so that what was spent stays spent.
    pub budget: Uuid,
    pub amount: Decimal,
    pub limit: Decimal,
    pub window: Duration,
}

impl TryFrom<Object<Fields>> for Budget {
    type Error = String;

    fn try_from(Object(fields): Object<Fields>) -> Result<Self, String> {
        let limit = fields.limit.to_string();
        let limit = Decimal::from_str_exact(&limit).or_else(|_| Decimal::from_scientific(&limit));
        let compile = |source: &str| {
            PATTERNS
                .with_borrow_mut(|patterns| Amount::compile(source, patterns))
                .map_err(|fault| format!("in `sum`, {fault}"))
        };
        Ok(Self {
            id: digest(&[fields.sum.as_deref().unwrap_or_default().as_bytes()]),
            limit: limit
                .ok()
                .filter(|limit| *limit >= Decimal::ZERO)
                .ok_or("`limit` must be a number from 0 up, of at most 28 digits")?,
            window: fields.window.0,
            sum: fields.sum.as_deref().map(compile).transpose()?,
        })
    }
}

impl Budget {
    pub fn of_rule(self, identity: &str) -> Self {
        Self {
            id: digest(&[self.id.as_bytes(), identity.as_bytes()]),
            ..self
        }
    }

    /// `None` if the amount cannot be read, or is negative and would refill the budget.
    pub fn charge(&self, evaluator: &mut Evaluator<'_>) -> Option<Charge> {
        let amount = match &self.sum {
            Some(sum) => evaluator.amount(sum).ok()?,
            None => Decimal::ONE,
        };
        (amount >= Decimal::ZERO).then_some(Charge {
            budget: self.id,
            amount,
            limit: self.limit,
            window: self.window,
        })
    }
}

fn digest(parts: &[&[u8]]) -> Uuid {
    crate::domain::approvals::fingerprint::shorten(Sha256::new_with_prefix(parts.concat()))
}
