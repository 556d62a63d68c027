//! Records as rows that a spreadsheet shows as text.

use super::record::{Link, Record};

pub const COLUMNS: [&str; 12] = [
    "position",
    "timestamp",
    "type",
    "actor_type",
    "actor_id",
    "actor_name",
    "subject",
    "action",
    "reason",
    "body_commitment",
    "details",
    "hash",
];

pub fn row(link: Link, Record { fact, .. }: Record) -> [String; COLUMNS.len()] {
    let details = match &fact.event {
        Some(event) => serde_json::json!(event).to_string(),
        None => fact.details.to_string(),
    };
    let event = fact.event.unwrap_or_default();
    let cells = [
        link.position.to_string(),
        fact.timestamp.to_rfc3339(),
        fact.kind,
        fact.actor.kind,
        fact.actor.id,
        fact.actor.name,
        fact.subject,
        event.action,
        event.reason,
        event.body_commitment,
        details,
        link.hash,
    ];
    cells.map(|cell| as_text(&cell))
}

/// Puts an apostrophe before whatever could start a formula. That is also after a semicolon, a tab
/// or a line break, where a spreadsheet in another locale starts a cell.
pub(super) fn as_text(cell: &str) -> String {
    let mut safe = String::with_capacity(cell.len());
    let mut at_start = true;
    for character in cell.chars() {
        if at_start && "=+-@＝＋－＠".contains(character) {
            safe.push('\'');
        }
        let separates = matches!(character, ';' | '\t' | '\n' | '\r');
        at_start = separates || at_start && (character.is_whitespace() || character == '"');
        if character.is_control() && character != '\n' {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}
