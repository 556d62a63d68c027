//! The people who review writes.

use chrono::{DateTime, Utc};

use crate::domain::{
    error::{Error, Result},
    ids::OperatorId,
    text,
};

const MAX_EMAIL_BYTES: usize = 254;

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::EnumString)]
#[strum(serialize_all = "snake_case")]
pub enum Role {
    Owner,
    Admin,
    Developer,
}

#[derive(Clone, Debug)]
pub struct Operator {
    pub id: OperatorId,
    pub email: String,
    pub role: Role,
    pub created_at: DateTime<Utc>,
}

/// An address in the one form in which it is stored and compared.
pub fn checked_email(typed: &str) -> Result<String> {
    let email = typed.trim().to_lowercase();
    text::check("email", &email, MAX_EMAIL_BYTES)?;
    let has_both_parts = email
        .rsplit_once('@')
        .is_some_and(|(name, host)| !name.is_empty() && !host.is_empty());
    if !has_both_parts || email.contains(|c: char| c.is_whitespace() || c.is_control()) {
        return Err(
            Error::invalid("email must be an address such as owner@example.com.").about("email"),
        );
    }
    Ok(email)
}
