//! Records as rows that a spreadsheet shows as text.

use super::record::{Link, Record};
use crate::domain::cell;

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

/// Control characters are spelled out, apart from a line break.
pub(super) fn as_text(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in cell::inert(text).chars() {
        if character.is_control() && character != '\n' {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe
}
