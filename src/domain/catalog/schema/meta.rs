//! Checks a schema against its draft's meta-schema, which the library does.

use jsonschema::Draft;
use serde_json::{Value, json};

use super::budget::{Budget, CompileError, Spent};

const STEPS_PER_VALUE: usize = 50;

pub fn check(schema: &Value, budget: &mut Budget) -> Result<(), CompileError> {
    let draft = Draft::default().detect(schema);
    let is_mixed = survey(schema, draft, false, budget)?;
    if draft == Draft::Unknown {
        let dialect = jsonschema::options()
            .offline()
            .build(&json!({"$schema": schema["$schema"]}));
        let fault = "its `$schema` is none of drafts 4, 6, 7, 2019-09 and 2020-12";
        return dialect
            .map(drop)
            .map_err(|_| CompileError::Invalid(fault.into()));
    }
    // No one meta-schema describes a mix of drafts, so that is left to the compiler's own checks.
    if is_mixed {
        return Ok(());
    }
    jsonschema::meta::validate(schema)
        .map_err(|error| CompileError::Invalid(format!("at #{}, {error}", error.instance_path())))
}

/// Pays for the library's work in advance, and says whether a part names another draft.
fn survey(value: &Value, draft: Draft, is_set: bool, budget: &mut Budget) -> Result<bool, Spent> {
    budget.spend(STEPS_PER_VALUE)?;
    let mut is_mixed = ![draft, Draft::Unknown].contains(&draft.detect(value));
    match value {
        Value::Array(items) => {
            // To find repeats the library hashes, and containers can be made to collide.
            let containers = items.iter().filter(|it| it.is_array() || it.is_object());
            budget.spend(if is_set {
                containers.count().pow(2) * 4
            } else {
                0
            })?;
            for item in items {
                is_mixed |= survey(item, draft, false, budget)?;
            }
        }
        Value::Object(members) => {
            for (name, member) in members {
                budget.spend(cost_as_pattern(name))?;
                let holds_sets = [
                    "enum",
                    "required",
                    "type",
                    "dependencies",
                    "dependentRequired",
                ];
                let is_set = is_set && member.is_array() || holds_sets.contains(&name.as_str());
                is_mixed |= survey(member, draft, is_set, budget)?;
            }
        }
        Value::String(text) => budget.spend(cost_as_pattern(text))?,
        _ => {}
    }
    Ok(is_mixed)
}

/// The library compares each of a pattern's named groups with each other one.
fn cost_as_pattern(text: &str) -> usize {
    text.matches("(?<").count().pow(2)
}
