//! An action's JSON Schema. The jsonschema crate knows the drafts and the formats, and this module
//! applies the keywords: the crate's own validator has no cost limit, and cannot be stopped.

mod assertions;
mod budget;
mod check;
mod compile;
mod explain;
mod meta;
mod order;
mod pattern;
mod references;
mod rule;
pub mod subschemas;
#[cfg(test)]
mod tests;

use std::{fmt, thread};

use serde_json::{Number, Value};

use self::{
    budget::{Budget, CompileError, Spent},
    rule::Subschema,
};
use crate::domain::{
    body::{self, Body, Json, Kind, without_bom},
    error::{Error, Reason, Result},
};

pub const MAX_SCHEMA_BYTES: usize = 256 * 1024;
const MAX_DETAIL_BYTES: usize = 400;
/// The meta-schema's check recurses, and a deeply nested schema would overflow a runtime thread.
const COMPILER_STACK_BYTES: usize = 64 * 1024 * 1024;

pub struct Schema {
    /// Boxed, since the subschemas know their places in it by address.
    source: Box<Value>,
    subschemas: Vec<Subschema>,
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
        let source: Box<Value> = serde_json::from_str(without_bom(text)).map_err(|error| {
            Error::invalid(format!("`input_schema` is not valid JSON: {error}."))
        })?;
        references::check(&source)
            .map_err(|fault| Error::invalid(format!("`input_schema` {}.", shorten(fault))))?;
        let subschemas = thread::scope(|scope| {
            let builder = thread::Builder::new().stack_size(COMPILER_STACK_BYTES);
            let compiler = builder.spawn_scoped(scope, || build(&source));
            let joined = compiler.map_err(Error::internal)?.join();
            joined.map_err(|_| Error::internal("the schema compiler panicked"))?
        })?;
        Ok(Self { source, subschemas })
    }

    pub fn check(&self, body: &Body) -> Result<()> {
        let instance = to_value(body.root());
        match check::check(&self.subschemas, &instance) {
            Ok(None) => Ok(()),
            Ok(Some(fault)) => {
                let message = explain::explain(fault, &self.subschemas, &self.source, &instance);
                Err(body::invalid(message))
            }
            Err(Spent) => Err(body::invalid(
                "Checking the body against the action's schema takes more work than the limit \
                 allows. Send fewer or shorter values, or simplify the schema and its patterns.",
            )),
        }
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Schema").finish_non_exhaustive()
    }
}

fn build(schema: &Value) -> Result<Vec<Subschema>> {
    let mut budget = Budget::default();
    let built = meta::check(schema, &mut budget).and_then(|()| compile::compile(schema, budget));
    built.map_err(|unusable| match unusable {
        CompileError::Invalid(fault) => Error::invalid(format!(
            "`input_schema` is not a valid JSON Schema: {}.",
            shorten(fault)
        )),
        CompileError::TooCostly => Error::invalid(
            "`input_schema` takes more work to compile than the limit allows. Use fewer or \
             shorter patterns, with smaller repeat counts.",
        ),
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

fn shorten(mut text: String) -> String {
    if text.len() > MAX_DETAIL_BYTES {
        text.truncate(text.floor_char_boundary(MAX_DETAIL_BYTES));
        text.push('…');
    }
    text
}
