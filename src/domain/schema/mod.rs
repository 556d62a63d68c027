//! An action's JSON Schema.

mod cost;
mod references;
pub mod subschemas;
#[cfg(test)]
mod tests;

use std::{fmt, thread};

use jsonschema::{ValidationError, Validator, error::ValidationErrorKind};
use serde_json::{Number, Value};

use super::{
    body::{self, Body, Json, Kind, names, without_bom},
    error::{Error, Reason, Result},
};

pub const MAX_SCHEMA_BYTES: usize = 256 * 1024;
const MAX_DETAIL_BYTES: usize = 400;
/// The compiler recurses, and a deeply nested schema would overflow a runtime thread.
const COMPILER_STACK_BYTES: usize = 64 * 1024 * 1024;

pub struct Schema {
    source: Value,
    validator: Validator,
}

impl Schema {
    pub fn compile(text: &str) -> Result<Self> {
        if text.len() > MAX_SCHEMA_BYTES {
            return Err(Error::new(
                Reason::LimitExceeded,
                format!(
                    "`input_schema` is {} bytes, and the limit is 256 KiB.",
                    text.len()
                ),
            ));
        }
        let schema: Value = serde_json::from_str(without_bom(text)).map_err(|error| {
            Error::invalid(format!("`input_schema` is not valid JSON: {error}."))
        })?;
        references::check(&schema)
            .map_err(|fault| Error::invalid(format!("`input_schema` {}.", shorten(fault))))?;
        let validator = thread::scope(|scope| {
            let builder = thread::Builder::new().stack_size(COMPILER_STACK_BYTES);
            let compiler = builder.spawn_scoped(scope, || build(&schema));
            let joined = compiler.map_err(Error::internal)?.join();
            joined.map_err(|_| Error::internal("the schema compiler panicked"))?
        })?;
        Ok(Self {
            source: schema,
            validator,
        })
    }

    pub fn check(&self, body: &Body) -> Result<()> {
        let instance = to_value(body.root());
        if self.validator.is_valid(&instance) {
            return Ok(());
        }
        if !cost::can_explain(&self.source, body.root()) {
            return Err(body::invalid(
                "The body does not fit the action's schema, and is too large or deep to say \
                 where. Try a smaller part of it.",
            ));
        }
        self.validator.validate(&instance).map_err(|error| {
            body::invalid(format!(
                "The body does not fit the action's schema at {}: {} (rule #{}).",
                shorten(place(&instance, error.instance_path().as_str())),
                shorten(broken_rule(&error)),
                shorten(error.schema_path().to_string()),
            ))
        })
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Schema").finish_non_exhaustive()
    }
}

fn build(schema: &Value) -> Result<Validator> {
    let built = jsonschema::options().offline().build(schema);
    built.map_err(|error| {
        let detail = shorten(format!("at #{}, {error}", error.instance_path()));
        Error::invalid(format!(
            "`input_schema` is not a valid JSON Schema: {detail}."
        ))
    })
}

fn to_value(json: Json<'_>) -> Value {
    match json.kind() {
        Kind::Null => Value::Null,
        Kind::Boolean => (json.raw() == "true").into(),
        Kind::String => json.text().into(),
        Kind::Array => json.items().map(to_value).collect(),
        Kind::Object => json
            .members()
            .map(|(key, value)| (key.text(), to_value(value)))
            .collect(),
        Kind::Number => match json.raw().parse::<Number>() {
            Ok(number) => number.into(),
            // Too large for a double, and so past any bound that a schema can state.
            Err(_) if json.raw().starts_with('-') => f64::MIN.into(),
            Err(_) => f64::MAX.into(),
        },
    }
}

/// The pointer, with `*` for each name that may be personal data.
fn place(instance: &Value, pointer: &str) -> String {
    if pointer.is_empty() {
        return "its top level".to_owned();
    }
    let mut parent = Some(instance);
    let mut place = String::new();
    for step in pointer.split('/').skip(1) {
        let safe = parent.is_some_and(Value::is_array) || names::is_identifier(step);
        place = place + "/" + if safe { step } else { "*" };
        parent = parent.and_then(|parent| parent.pointer(&format!("/{step}")));
    }
    place
}

/// Uses the library's sentence only where that is made from the schema alone.
fn broken_rule(error: &ValidationError<'_>) -> String {
    use ValidationErrorKind as Broken;
    match error.kind() {
        Broken::AdditionalProperties { unexpected }
        | Broken::UnevaluatedProperties { unexpected } => {
            match unexpected.iter().find(|name| names::is_identifier(name)) {
                Some(name) => format!("the field `{name}` is not allowed"),
                None => "it has a field that is not allowed".to_owned(),
            }
        }
        Broken::Constant { .. }
        | Broken::Enum { .. }
        | Broken::ExclusiveMaximum { .. }
        | Broken::ExclusiveMinimum { .. }
        | Broken::Format { .. }
        | Broken::MaxItems { .. }
        | Broken::MaxLength { .. }
        | Broken::Maximum { .. }
        | Broken::MinItems { .. }
        | Broken::MinLength { .. }
        | Broken::Minimum { .. }
        | Broken::MultipleOf { .. }
        | Broken::Pattern { .. }
        | Broken::Required { .. }
        | Broken::Type { .. } => error.masked_with("the value").to_string(),
        other => format!("the value breaks `{}`", other.keyword()),
    }
}

fn shorten(mut text: String) -> String {
    if text.len() > MAX_DETAIL_BYTES {
        text.truncate(text.floor_char_boundary(MAX_DETAIL_BYTES));
        text.push('…');
    }
    text
}
