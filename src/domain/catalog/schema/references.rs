//! Bounds how far a schema can lead the check, which recurses without a limit of its own.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::subschemas;

/// Subschemas that apply to one value, each by way of the last.
const MAX_CHAIN: usize = 12;
/// Subschemas that apply to one value, counting each way of reaching them.
const MAX_FAN_OUT: usize = 4096;
/// `unevaluated*` keywords in one chain, each of which validates the rest of it again.
const MAX_UNEVALUATED: usize = 4;

/// The error completes a sentence about the schema.
pub fn check(root: &Value) -> Result<(), String> {
    let mut walk = Walk {
        root,
        reach: HashMap::new(),
        waiting: vec![root],
        refers: false,
        rebases: false,
    };
    let mut started = HashSet::new();
    while let Some(schema) = walk.waiting.pop() {
        if started.insert(std::ptr::from_ref(schema)) {
            walk.measure(schema, 1)?;
        }
    }
    if walk.refers && walk.rebases {
        return Err("has both `$ref` and an `$id` below its top level; remove the `$id`".into());
    }
    Ok(())
}

#[derive(Clone, Copy)]
struct Reach {
    chain: usize,
    fan_out: usize,
    unevaluated: usize,
}

struct Walk<'a> {
    root: &'a Value,
    reach: HashMap<*const Value, Reach>,
    /// Subschemas for values further into the body.
    waiting: Vec<&'a Value>,
    refers: bool,
    rebases: bool,
}

impl<'a> Walk<'a> {
    fn measure(&mut self, schema: &'a Value, depth: usize) -> Result<Reach, String> {
        let known = self.reach.get(&std::ptr::from_ref(schema)).copied();
        if depth + known.map_or(0, |reach| reach.chain - 1) > MAX_CHAIN {
            return Err(format!(
                "refers to itself in a loop, or chains more than {MAX_CHAIN} subschemas on one value"
            ));
        }
        if let Some(reach) = known {
            return Ok(reach);
        }
        let has_id = ["$id", "id"].iter().any(|key| {
            let id = schema[key].as_str();
            id.is_some_and(|id| !id.starts_with('#'))
        });
        self.rebases |= has_id && !std::ptr::eq(schema, self.root);
        self.waiting.extend(subschemas::for_any_part(schema));
        self.waiting
            .extend(subschemas::by_name(&schema["properties"]));
        let mut reach = Reach {
            chain: 1,
            fan_out: 1,
            unevaluated: 0,
        };
        let target = self.target(schema)?;
        for next in subschemas::for_same_value(schema).chain(target) {
            let further = self.measure(next, depth + 1)?;
            reach.chain = reach.chain.max(further.chain + 1);
            reach.fan_out += further.fan_out;
            reach.unevaluated = reach.unevaluated.max(further.unevaluated);
        }
        let unevaluated = schema
            .get("unevaluatedProperties")
            .or(schema.get("unevaluatedItems"));
        reach.unevaluated += usize::from(unevaluated.is_some());
        if reach.unevaluated > MAX_UNEVALUATED {
            return Err(format!(
                "nests `unevaluatedProperties` or `unevaluatedItems` more than \
                 {MAX_UNEVALUATED} times on one value"
            ));
        }
        if reach.fan_out > MAX_FAN_OUT {
            return Err(format!(
                "applies more than {MAX_FAN_OUT} subschemas to one value"
            ));
        }
        self.reach.insert(schema, reach);
        Ok(reach)
    }

    fn target(&mut self, schema: &Value) -> Result<Option<&'a Value>, String> {
        if schema["$dynamicRef"].is_string() || schema["$recursiveRef"].is_string() {
            return Err("has a `$dynamicRef` or `$recursiveRef`; use `$ref`".into());
        }
        let Some(reference) = schema["$ref"].as_str() else {
            return Ok(None);
        };
        self.refers = true;
        let target = subschemas::referred_to(self.root, schema);
        target.map(Some).ok_or_else(|| {
            format!(
                "has a `$ref` that is not a pointer to a part of itself, such as \
                 \"#/$defs/name\", and nothing is fetched: {reference:?}"
            )
        })
    }
}
