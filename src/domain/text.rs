//! Checks on the short texts that callers send.

use std::collections::BTreeMap;

use super::error::{Error, Reason, Result};

pub const MAX_NAME_BYTES: usize = 128;
pub const MAX_NOTE_BYTES: usize = 4096;
const MAX_LABELS: usize = 32;
const MAX_LABEL_VALUE_BYTES: usize = 1024;

pub type Labels = BTreeMap<String, String>;

/// Any text that Postgres can store, up to a size.
pub fn check(field: &str, text: &str, max_bytes: usize) -> Result<()> {
    if text.len() > max_bytes {
        return Err(Error::new(
            Reason::LimitExceeded,
            format!(
                "{field} is {} bytes, and the limit is {max_bytes}. Shorten it.",
                text.len()
            ),
        )
        .about(field));
    }
    if text.contains('\0') {
        return Err(
            Error::invalid(format!("{field} contains a NUL character. Remove it.")).about(field),
        );
    }
    Ok(())
}

pub fn check_count(things: &str, count: usize, max: usize) -> Result<()> {
    if count > max {
        return Err(Error::new(
            Reason::LimitExceeded,
            format!("There are {count} {things}, and the limit is {max}. Send fewer."),
        )
        .about(things));
    }
    Ok(())
}

/// An action's or a backend's name, which goes into URLs and headers as it is.
pub fn identifier(field: &str, text: &str) -> Result<String> {
    let name = text.trim();
    if name.is_empty() {
        return Err(Error::invalid(format!("Set `{field}`.")).about(field));
    }
    check(field, name, MAX_NAME_BYTES)?;
    let allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"_-.:".contains(&byte);
    if !name.bytes().all(allowed) || name.bytes().all(|byte| byte == b'.') {
        return Err(Error::invalid(format!(
            "{field} must be made of ASCII letters, digits and _ - . : such as create_voucher."
        ))
        .about(field));
    }
    Ok(name.to_owned())
}

/// A name that people read.
pub fn display_name(field: &str, text: &str) -> Result<String> {
    let name = text.trim();
    check(field, name, MAX_NAME_BYTES)?;
    Ok(name.to_owned())
}

pub fn check_labels(labels: &Labels) -> Result<()> {
    check_count("labels", labels.len(), MAX_LABELS)?;
    labels.iter().try_for_each(|(name, value)| {
        check("A label's name", name, MAX_NAME_BYTES)?;
        check("A label's value", value, MAX_LABEL_VALUE_BYTES)
    })
}

/// The start of a text, cut between characters.
pub fn clip(text: &str, max_bytes: usize) -> &str {
    &text[..text.floor_char_boundary(max_bytes)]
}

/// Parses a field that may be left out.
pub fn unless_blank<T>(text: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
    (!text.trim().is_empty()).then(|| parse(text)).transpose()
}
