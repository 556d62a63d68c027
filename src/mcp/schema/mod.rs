//! An action's schema in the shape that model providers take, since they refuse a whole list of tools
//! for one odd schema. It only guides a model: a call is checked against the real one.

mod merge;
mod real_names;
#[cfg(test)]
mod tests;

use std::{collections::BTreeMap, mem};

use rmcp::model::JsonObject;
use serde_json::{Value, json};

pub use self::real_names::{may_have_aliases, with_real_names};
use crate::{
    domain::{
        body::without_bom,
        catalog::{
            alias::Aliases,
            schema::{MAX_SCHEMA_BYTES, subschemas},
        },
    },
    outbound::mcp::HEADER_ANNOTATION,
};

/// Keywords whose value is a schema, or a list of them.
const HOLD_SCHEMAS: [&str; 16] = [
    "additionalItems",
    "additionalProperties",
    "allOf",
    "anyOf",
    "contains",
    "contentSchema",
    "else",
    "if",
    "items",
    "not",
    "oneOf",
    "prefixItems",
    "propertyNames",
    "then",
    "unevaluatedItems",
    "unevaluatedProperties",
];
/// Keywords whose value has a schema under each name.
const NAME_SCHEMAS: [&str; 6] = [
    "$defs",
    "definitions",
    "dependencies",
    "dependentSchemas",
    "patternProperties",
    "properties",
];
/// Keywords whose value has the names of properties as its keys.
const KEYED_BY_PROPERTY: [&str; 4] = [
    "dependencies",
    "dependentRequired",
    "dependentSchemas",
    "properties",
];

pub struct Offered {
    pub schema: JsonObject,
    /// Sentences on the alternatives that the schema no longer shows.
    pub notes: Vec<String>,
}

pub fn offered(text: &str) -> Offered {
    let real = parse(text);
    let aliases = aliases(&real);
    let (mut schema, notes) = merge::into_one_object(&real, &aliases);
    settle_references(&mut schema, &real);
    let mut is_rewritten = false;
    each_schema(&mut schema, &mut |keywords| {
        rename(keywords, &aliases);
        is_rewritten |= modernise(keywords);
        tidy(keywords);
    });
    let mut schema: JsonObject = serde_json::from_value(schema).unwrap_or_default();
    if is_rewritten {
        schema.remove("$schema");
    }
    Offered { schema, notes }
}

fn parse(text: &str) -> Value {
    serde_json::from_str(without_bom(text)).unwrap_or(Value::Bool(true))
}

/// One set for the whole schema, since a `$ref` can put one property in many places.
fn aliases(schema: &Value) -> Aliases {
    let (mut names, mut waiting) = (Vec::new(), vec![schema]);
    while let Some(value) = waiting.pop() {
        let properties = value["properties"].as_object().into_iter().flatten();
        names.extend(properties.map(|(name, _)| name.as_str()));
        waiting.extend(subschemas::by_name(value));
        waiting.extend(value.as_array().into_iter().flatten());
    }
    Aliases::among(names)
}

/// Visits a schema, and then those within it.
fn each_schema(schema: &mut Value, visit: &mut impl FnMut(&mut JsonObject)) {
    match schema {
        Value::Array(list) => list.iter_mut().for_each(|it| each_schema(it, visit)),
        Value::Object(keywords) => {
            visit(keywords);
            for (keyword, value) in keywords {
                if HOLD_SCHEMAS.contains(&keyword.as_str()) {
                    each_schema(value, visit);
                } else if NAME_SCHEMAS.contains(&keyword.as_str()) {
                    let named = value.as_object_mut().into_iter().flatten();
                    named.for_each(|(_, it)| each_schema(it, visit));
                }
            }
        }
        _ => {}
    }
}

/// Copies to `$defs` what a `$ref` finds anywhere else, since that may be moved or renamed.
fn settle_references(schema: &mut Value, real: &Value) {
    let (mut names, mut waiting) = (BTreeMap::new(), Vec::new());
    let (mut room, mut number) = (MAX_SCHEMA_BYTES, 0);
    let mut settle = |schema: &mut Value, waiting: &mut Vec<(String, Value)>| {
        each_schema(schema, &mut |keywords| {
            let Some(Value::String(pointer)) = keywords.get_mut("$ref") else {
                return;
            };
            if let ["#"] | ["#", "$defs" | "definitions", _] =
                Vec::from_iter(pointer.split('/'))[..]
            {
                return;
            }
            let name = names.entry(pointer.clone()).or_insert_with(|| {
                let name = loop {
                    number += 1;
                    let name = format!("part{number}");
                    if real["$defs"].get(&name).is_none() {
                        break name;
                    }
                };
                let target = subschemas::referred_to(real, &json!({"$ref": pointer}));
                let target = target.filter(|_| room > 0).cloned().unwrap_or(json!({}));
                room = room.saturating_sub(target.to_string().len());
                waiting.push((name.clone(), target));
                name
            });
            *pointer = format!("#/$defs/{name}");
        });
    };
    settle(schema, &mut waiting);
    while let Some((name, mut target)) = waiting.pop() {
        settle(&mut target, &mut waiting);
        if !schema["$defs"].is_object() {
            schema["$defs"] = json!({});
        }
        schema["$defs"][name] = target;
    }
}

fn rename(keywords: &mut JsonObject, aliases: &Aliases) {
    let rename_all = |names: &mut Value| {
        for name in names.as_array_mut().into_iter().flatten() {
            if let Value::String(name) = name {
                *name = aliases.offered(name).to_owned();
            }
        }
    };
    keywords.get_mut("required").map(rename_all);
    let mut has_alias = false;
    for keyword in KEYED_BY_PROPERTY {
        let Some(Value::Object(members)) = keywords.get_mut(keyword) else {
            continue;
        };
        for (name, mut value) in mem::take(members) {
            let offered = aliases.offered(&name);
            if offered != name && keyword == "properties" && value.is_object() {
                // Errors and a reviewer's edits use the real name.
                let own = value["description"].as_str().unwrap_or_default();
                value["description"] = format!("Stands for `{name}`. {own}").trim_end().into();
            }
            has_alias |= offered != name;
            rename_all(&mut value);
            members.insert(offered.to_owned(), value);
        }
    }
    if has_alias {
        keywords.remove("propertyNames");
    }
}

/// Rewrites the forms of older drafts that 2020-12 forbids, and says whether there were any.
fn modernise(keywords: &mut JsonObject) -> bool {
    let mut moves = Vec::new();
    if keywords.get("items").is_some_and(Value::is_array) {
        moves.extend([("items", "prefixItems"), ("additionalItems", "items")]);
    }
    let mut is_rewritten = false;
    for (bound, flag) in [
        ("minimum", "exclusiveMinimum"),
        ("maximum", "exclusiveMaximum"),
    ] {
        if let Some(&Value::Bool(is_exclusive)) = keywords.get(flag) {
            keywords.remove(flag);
            moves.extend(is_exclusive.then_some((bound, flag)));
            is_rewritten = true;
        }
    }
    for &(old, new) in &moves {
        if let Some(value) = keywords.remove(old) {
            keywords.insert(new.into(), value);
        }
    }
    is_rewritten || !moves.is_empty()
}

fn tidy(keywords: &mut JsonObject) {
    // It is for the hop to the upstream. Here it would put arguments into proxies' logs.
    keywords.remove(HEADER_ANNOTATION);
    let is_array = match keywords.get("type") {
        Some(Value::Array(kinds)) => kinds.iter().any(|kind| kind == "array"),
        kind => kind.is_some_and(|kind| kind == "array"),
    };
    if is_array {
        as_object(keywords.entry("items").or_insert(true.into()));
    }
    if let Some(Value::Object(properties)) = keywords.get_mut("properties") {
        properties.values_mut().for_each(as_object);
    }
}

fn as_object(schema: &mut Value) {
    match schema {
        Value::Bool(true) => *schema = json!({}),
        Value::Bool(false) => *schema = json!({"not": {}}),
        _ => {}
    }
}
