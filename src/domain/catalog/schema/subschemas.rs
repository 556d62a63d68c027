//! Where one schema leads to others.

use percent_encoding::percent_decode_str;
use serde_json::Value;

const SAME_VALUE: &[&str] = &["allOf", "anyOf", "oneOf", "not", "if", "then", "else"];
const SAME_VALUE_BY_NAME: &[&str] = &["dependentSchemas", "dependencies"];
const ANY_PART: &[&str] = &[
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

/// Those that apply to the value that `schema` applies to, apart from a `$ref`.
pub fn for_same_value(schema: &Value) -> impl Iterator<Item = &Value> {
    let named = SAME_VALUE_BY_NAME
        .iter()
        .flat_map(|key| by_name(&schema[key]));
    under(schema, SAME_VALUE).chain(named)
}

/// Those that may apply to any item or member, which leaves out `properties`.
pub fn for_any_part(schema: &Value) -> impl Iterator<Item = &Value> {
    under(schema, ANY_PART).chain(by_name(&schema["patternProperties"]))
}

pub fn by_name(map: &Value) -> impl Iterator<Item = &Value> {
    map.as_object().into_iter().flat_map(|map| map.values())
}

pub fn referred_to<'a>(root: &'a Value, schema: &Value) -> Option<&'a Value> {
    let pointer = schema["$ref"].as_str()?.strip_prefix('#')?;
    root.pointer(&percent_decode_str(pointer).decode_utf8_lossy())
}

fn under<'a>(schema: &'a Value, keywords: &'a [&str]) -> impl Iterator<Item = &'a Value> {
    let present = keywords.iter().filter_map(|keyword| schema.get(keyword));
    present.flat_map(|value| match value {
        Value::Array(list) => list.as_slice(),
        one => std::slice::from_ref(one),
    })
}
