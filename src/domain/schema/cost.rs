//! Whether the validator can afford to say why a body fails.
//!
//! To answer yes or no it remembers what it has seen. To explain, it goes down every branch of
//! an `anyOf` afresh and with larger stack frames, which on a recursive schema is exponential.

use serde_json::Value;

use super::subschemas;
use crate::domain::body::Json;

const MAX_VISITS: usize = 200_000;
const MAX_DEPTH: usize = 100;
/// An error may keep a copy of its value.
const BYTES_PER_VISIT: usize = 64;

pub fn can_explain(schema: &Value, body: Json<'_>) -> bool {
    let mut visits = 0;
    let mut waiting = vec![(schema, body, 0)];
    while let Some((subschema, json, depth)) = waiting.pop() {
        let before = waiting.len();
        let target = subschemas::referred_to(schema, subschema);
        let same = subschemas::for_same_value(subschema).chain(target);
        waiting.extend(same.map(|next| (next, json, depth + 1)));
        let for_any_part: Vec<_> = subschemas::for_any_part(subschema).collect();
        let members = json.members().map(|(key, value)| (Some(key), value));
        for (key, part) in members.chain(json.items().map(|item| (None, item))) {
            let named = key.and_then(|key| subschema["properties"].get(key.text().as_ref()));
            let inner = for_any_part.iter().copied().chain(named);
            waiting.extend(inner.map(|next| (next, part, depth + 1)));
            if waiting.len() > MAX_VISITS {
                return false;
            }
        }
        visits += waiting.len() - before + json.raw().len() / BYTES_PER_VISIT;
        if visits > MAX_VISITS || depth > MAX_DEPTH {
            return false;
        }
    }
    true
}
