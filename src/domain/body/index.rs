//! Finds where each value lies in JSON text whose grammar has been checked.
//!
//! `serde_json::Value` will not do: it rounds or refuses large numbers and drops duplicate keys.

use std::collections::HashSet;

use super::{Json, MAX_BODY_LEVELS, invalid};
use crate::domain::error::{Error, Reason, Result};

/// Up to this many keys, comparing each pair is quicker than hashing.
const FEW_KEYS: usize = 16;

/// A key or a value. Nodes are in text order, so a container's contents follow it.
#[derive(Clone)]
pub struct Node {
    pub start: u32,
    pub end: u32,
    /// How many nodes this one and its contents take.
    pub extent: u32,
    /// A container's keys and values, or a string's escapes.
    pub parts: u32,
}

pub fn build(text: &str) -> Result<Vec<Node>> {
    let bytes = text.as_bytes();
    let mut nodes: Vec<Node> = Vec::with_capacity(64);
    let mut open: Vec<usize> = Vec::new();
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        let start = at;
        at += 1;
        let mut parts = 0;
        match byte {
            b' ' | b'\t' | b'\r' | b'\n' | b',' | b':' => continue,
            b'}' | b']' => {
                if let Some(first) = open.pop() {
                    nodes[first].end = at as u32;
                    nodes[first].extent = (nodes.len() - first) as u32;
                    if byte == b'}' {
                        refuse_duplicates(text, Json::root(text, &nodes[first..]))?;
                    }
                }
                continue;
            }
            b'{' | b'[' => {}
            b'"' => (at, parts) = end_of_string(bytes, at),
            _ => at += bytes[at..].iter().take_while(in_scalar).count(),
        }
        if let Some(&parent) = open.last() {
            nodes[parent].parts += 1;
        }
        if matches!(byte, b'{' | b'[') {
            if open.len() == MAX_BODY_LEVELS {
                return Err(too_deep(text, start));
            }
            open.push(nodes.len());
        }
        nodes.push(Node {
            start: start as u32,
            end: at as u32,
            extent: 1,
            parts,
        });
    }
    Ok(nodes)
}

fn in_scalar(byte: &&u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'.' | b'+' | b'-')
}

/// The offset after the closing quote, and the number of escapes before it.
fn end_of_string(bytes: &[u8], mut at: usize) -> (usize, u32) {
    let mut escapes = 0;
    while bytes[at] != b'"' {
        if bytes[at] == b'\\' {
            escapes += 1;
            at += 1;
        }
        at += 1;
    }
    (at + 1, escapes)
}

fn refuse_duplicates(text: &str, object: Json<'_>) -> Result<()> {
    if object.len() < 2 {
        return Ok(());
    }
    let mut keys = object.members().map(|(key, _)| key);
    let repeated = if object.len() <= FEW_KEYS {
        let mut seen = Vec::with_capacity(object.len());
        keys.find(|key| {
            let name = key.text();
            let known = seen.contains(&name);
            seen.push(name);
            known
        })
    } else {
        let mut seen = HashSet::with_capacity(object.len());
        keys.find(|key| !seen.insert(key.text()))
    };
    repeated.map_or(Ok(()), |key| {
        Err(invalid(format!(
            "The body has a duplicate key at {}. Give each field once.",
            place(text, key.offset())
        )))
    })
}

fn too_deep(text: &str, offset: usize) -> Error {
    Error::new(
        Reason::LimitExceeded,
        format!(
            "The body is nested deeper than the limit of {MAX_BODY_LEVELS} levels at {}. \
             Flatten it.",
            place(text, offset)
        ),
    )
}

fn place(text: &str, offset: usize) -> String {
    let before = &text[..offset];
    let line = before.matches('\n').count() + 1;
    let column = offset - before.rfind('\n').map_or(0, |at| at + 1) + 1;
    format!("line {line} column {column}")
}
