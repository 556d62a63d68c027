//! The start of a shown value.

use crate::domain::body::{Json, Kind};

/// The value's text, cut to `limit` stored bytes, and whether it was cut.
pub fn of(json: Json<'_>, limit: usize) -> (String, bool) {
    let text = if json.kind() == Kind::String {
        json.text()
    } else {
        let mut compact = String::new();
        write_compact(json, &mut compact, limit);
        compact.into()
    };
    let mut size = 0;
    let cut = text.char_indices().find(|&(_, c)| {
        size += stored_width(c);
        size > limit
    });
    match cut {
        Some((at, _)) => (text[..at].to_owned(), true),
        None => (text.into_owned(), false),
    }
}

/// The most bytes that `text` takes inside a JSON string.
pub fn stored_size(text: &str) -> usize {
    text.chars().map(stored_width).sum()
}

fn stored_width(c: char) -> usize {
    match c {
        '"' | '\\' | '\n' | '\r' | '\t' => 2,
        ..' ' => 6,
        _ => c.len_utf8(),
    }
}

/// Drops white space and needless escapes, which could otherwise push content past the cut or
/// disguise it. Stops once `out` is longer than `limit`.
fn write_compact(json: Json<'_>, out: &mut String, limit: usize) {
    let (open, close) = match json.kind() {
        Kind::Array => ('[', ']'),
        Kind::Object => ('{', '}'),
        Kind::String => return out.push_str(&serde_json::Value::from(json.text()).to_string()),
        _ => return out.push_str(json.raw()),
    };
    out.push(open);
    let items = json.items().map(|item| (None, item));
    let members = json.members().map(|(key, value)| (Some(key), value));
    for (at, (key, value)) in items.chain(members).enumerate() {
        if out.len() > limit {
            return;
        }
        if at > 0 {
            out.push(',');
        }
        if let Some(key) = key {
            write_compact(key, out, limit);
            out.push(':');
        }
        write_compact(value, out, limit);
    }
    out.push(close);
}
