//! Bounds how far a schema can lead the validator, which recurses without a limit of its own.

use std::collections::{HashMap, HashSet};

use percent_encoding::percent_decode_str;
use serde_json::Value;

/// Subschemas that apply to one value, each by way of the last.
const MAX_CHAIN: usize = 12;
/// Subschemas that apply to one value, counting each way of reaching them.
const MAX_FAN_OUT: usize = 4096;

const SAME_VALUE: &[&str] = &["allOf", "anyOf", "oneOf", "not", "if", "then", "else"];
const SAME_VALUE_BY_NAME: &[&str] = &["dependentSchemas", "dependencies"];
const INNER_VALUE: &[&str] = &[
    "additionalItems",
    "additionalProperties",
    "contains",
    "contentSchema",
    "items",
    "prefixItems",
    "propertyNames",
    "unevaluatedItems",
    "unevaluatedProperties",
];
const INNER_VALUE_BY_NAME: &[&str] = &["properties", "patternProperties"];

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
        self.waiting
            .extend(subschemas(schema, INNER_VALUE, INNER_VALUE_BY_NAME));
        let mut reach = Reach {
            chain: 1,
            fan_out: 1,
        };
        let target = self.target(schema)?;
        for next in subschemas(schema, SAME_VALUE, SAME_VALUE_BY_NAME).chain(target) {
            let further = self.measure(next, depth + 1)?;
            reach.chain = reach.chain.max(further.chain + 1);
            reach.fan_out += further.fan_out;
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
        let pointer = reference.strip_prefix('#').map(percent_decode_str);
        let target = pointer.and_then(|pointer| self.root.pointer(&pointer.decode_utf8_lossy()));
        target.map(Some).ok_or_else(|| {
            format!(
                "has a `$ref` that is not a pointer to a part of itself, such as \
                 \"#/$defs/name\", and nothing is fetched: {reference:?}"
            )
        })
    }
}

fn subschemas<'a>(
    schema: &'a Value,
    direct: &'a [&str],
    by_name: &'a [&str],
) -> impl Iterator<Item = &'a Value> {
    let direct = direct.iter().flat_map(|keyword| match &schema[keyword] {
        Value::Array(list) => list.as_slice(),
        one => std::slice::from_ref(one),
    });
    let maps = by_name.iter().filter_map(|key| schema[key].as_object());
    direct
        .chain(maps.flat_map(|map| map.values()))
        .filter(|value| value.is_object())
}
