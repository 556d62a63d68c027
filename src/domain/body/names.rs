//! Field names: which ones a backend may take for the same, and which are safe to repeat.

use std::borrow::Cow;

use super::{Json, Kind, invalid};
use crate::domain::error::Result;

/// What is left of a name for the most lenient JSON libraries. Go ignores letter case, Unicode
/// folds included; protobuf and Go's v2 mix snake, kebab and camel case; C stops at a NUL.
pub fn fold(name: &str) -> String {
    if name.bytes().all(|b| b.is_ascii_alphanumeric()) {
        return name.to_ascii_lowercase();
    }
    folded_chars(name).collect()
}

/// Whether `key` folds to `folded`. Most keys are told apart by their first letter.
pub fn folds_to(key: &str, folded: &str) -> bool {
    match (key.bytes().next(), folded.bytes().next()) {
        (Some(a), Some(b)) if a.is_ascii_alphanumeric() && !a.eq_ignore_ascii_case(&b) => false,
        _ => folded_chars(key).eq(folded.chars()),
    }
}

fn folded_chars(name: &str) -> impl Iterator<Item = char> {
    let ignored = |c: char| {
        c.is_whitespace() || c.is_control() || matches!(c, '_' | '-' | '\u{feff}' | '\u{fffd}')
    };
    // The round trip brings ſ, K, ı and ẞ home, and splits İ into i and a dot.
    name.chars()
        .take_while(|&c| c != '\0')
        .filter(move |&c| !ignored(c))
        .flat_map(char::to_lowercase)
        .flat_map(char::to_uppercase)
        .flat_map(char::to_lowercase)
        .filter(|&c| c != '\u{307}')
}

/// Whether a name looks like a programmer's, not like an address, an account number or a token.
pub fn is_identifier(name: &str) -> bool {
    name.len() <= 64
        && name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name
            .bytes()
            .all(|b| b.is_ascii_alphanumeric() || matches!(b, b'_' | b'-'))
        && name.bytes().filter(u8::is_ascii_digit).count() <= 4
}

/// What a path led to.
pub struct Found<'a> {
    pub value: Json<'a>,
    /// The path as the body spells it.
    pub spelling: Vec<Cow<'a, str>>,
}

/// Follows `path`, in whatever letter case the body spells it. Two spellings of one step are
/// refused, naming `label`, since Holdgate could read one and the backend the other.
pub fn find<'a>(root: Json<'a>, path: &[String], label: &str) -> Result<Option<Found<'a>>> {
    let mut value = root;
    let mut spelling = Vec::new();
    for step in path {
        let next = if value.kind() == Kind::Array {
            let item = step.parse().ok().and_then(|at| value.items().nth(at));
            item.map(|item| (step.clone().into(), item))
        } else {
            only_spelling(value, step, label)?
        };
        let Some((name, inner)) = next else {
            return Ok(None);
        };
        spelling.push(name);
        value = inner;
    }
    Ok(Some(Found { value, spelling }))
}

fn only_spelling<'a>(
    object: Json<'a>,
    name: &str,
    label: &str,
) -> Result<Option<(Cow<'a, str>, Json<'a>)>> {
    let folded = fold(name);
    // `id` beside `_id` is too ordinary to refuse.
    let mut spellings = object
        .members()
        .map(|(key, value)| (key.text(), value))
        .filter(|(key, _)| key.starts_with('_') == name.starts_with('_') && folds_to(key, &folded));
    let first = spellings.next();
    let disguised = |(key, _): &(Cow<'_, str>, _)| key != name && !is_identifier(key);
    if spellings.next().is_some() || first.as_ref().is_some_and(disguised) {
        return Err(invalid(format!(
            "The body has a field that differs from {label} only in letter case or separators, \
             and a backend could take one for the other. Send it once, spelled that way."
        )));
    }
    Ok(first)
}
