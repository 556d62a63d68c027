//! Makes one self-contained JSON Schema from an operation's body and the parameters in its URL.

use std::collections::HashMap;

use serde_json::{Map, Value, json};

use super::specification::Specification;
use crate::domain::catalog::schema::MAX_SCHEMA_BYTES;

/// Keywords that are copied as they are. Any that no list names says nothing about a request.
const PLAIN: &[&str] = &[
    "const",
    "default",
    "dependentRequired",
    "enum",
    "exclusiveMaximum",
    "exclusiveMinimum",
    "format",
    "maxContains",
    "maxItems",
    "maxLength",
    "maxProperties",
    "maximum",
    "minContains",
    "minItems",
    "minLength",
    "minProperties",
    "minimum",
    "multipleOf",
    "pattern",
    "type",
    "uniqueItems",
];
const ALTERNATIVES: &[&str] = &["allOf", "anyOf", "oneOf", "then", "else"];
const SUBSCHEMAS: &[&str] = &[
    "additionalProperties",
    "contains",
    "if",
    "items",
    "not",
    "prefixItems",
    "propertyNames",
    "unevaluatedItems",
    "unevaluatedProperties",
];
const NAMED_SUBSCHEMAS: &[&str] = &["dependentSchemas", "patternProperties", "properties"];
const MAX_INLINED: usize = 64;

/// A field of the body that fills a part of the URL.
pub struct UrlField<'a> {
    pub name: String,
    pub parameter: &'a Value,
    pub is_boolean: bool,
}

pub fn for_action(
    specification: &Specification,
    body: &Value,
    url_fields: &[UrlField],
    notes: &mut Vec<String>,
) -> Result<String, String> {
    let kinds = &specification.resolve(body)?["type"];
    let kinds = kinds
        .as_array()
        .map_or(std::slice::from_ref(kinds), Vec::as_slice);
    if let Some(kind) = kinds[..]
        .first()
        .and_then(Value::as_str)
        .filter(|_| !kinds.contains(&json!("object")))
    {
        return Err(format!(
            "its body is of type {kind}, and a write's body must be an object"
        ));
    }
    let convert = |keeps_prose| {
        let mut converter = Converter {
            specification,
            url_fields,
            keeps_prose,
            names: HashMap::new(),
            waiting: Vec::new(),
            inlined: 0,
            notes: Vec::new(),
        };
        converter
            .whole(body)
            .map(|schema| (schema.to_string(), converter.notes))
    };
    let (schema, found) = match convert(true)? {
        (schema, _) if schema.len() > MAX_SCHEMA_BYTES => convert(false)?,
        fitting => fitting,
    };
    notes.extend(found);
    Ok(schema)
}

struct Converter<'a> {
    specification: &'a Specification,
    url_fields: &'a [UrlField<'a>],
    keeps_prose: bool,
    /// Each `$ref`'s name under `$defs`.
    names: HashMap<String, String>,
    waiting: Vec<(String, &'a Value)>,
    inlined: usize,
    notes: Vec<String>,
}

impl Converter<'_> {
    fn whole(&mut self, body: &Value) -> Result<Value, String> {
        let mut root = match self.convert(body, true)? {
            root @ Value::Object(_) => root,
            other => json!({"allOf": [other]}),
        };
        root["type"] = json!("object");
        for field in self.url_fields {
            if root["properties"][&field.name].is_null() || root["properties"][&field.name] == true
            {
                root["properties"][&field.name] = self.url_field(field)?;
            }
            let mut required = root["required"].as_array().cloned().unwrap_or_default();
            if !required.contains(&json!(field.name)) {
                required.push(json!(field.name));
            }
            root["required"] = required.into();
        }
        while let Some((name, schema)) = self.waiting.pop() {
            root["$defs"][name] = self.convert(schema, false)?;
        }
        Ok(root)
    }

    fn url_field(&mut self, field: &UrlField) -> Result<Value, String> {
        let mut schema = match &field.parameter["schema"] {
            _ if field.is_boolean => json!({"type": "string", "enum": ["true", "false"]}),
            schema @ Value::Object(_) => self.convert(schema, false)?,
            _ => json!({"type": ["string", "number"]}),
        };
        if let (true, Some(description)) = (
            self.keeps_prose && schema.is_object(),
            field.parameter["description"].as_str(),
        ) {
            schema["description"] = description.into();
        }
        Ok(schema)
    }

    /// `is_top` holds for schemas of the body itself. Those are inlined, since they must admit the
    /// URL's fields where other uses of the same schema must not.
    fn convert(&mut self, schema: &Value, is_top: bool) -> Result<Value, String> {
        let Some(source) = schema.as_object() else {
            return Ok(schema.as_bool().unwrap_or(true).into());
        };
        let reference = schema["$ref"].as_str();
        let mut result = match reference {
            Some(_) if self.specification.is_3_0 => json!({}),
            _ => self.keywords(source, is_top)?.into(),
        };
        if is_top {
            self.admit_url_fields(&mut result);
        }
        match reference {
            Some(reference) if is_top => {
                self.inlined += 1;
                if self.inlined > MAX_INLINED {
                    return Err(
                        "its body's schema refers to itself, or to too many others".to_owned()
                    );
                }
                let target = self.convert(self.specification.target(reference)?, true)?;
                result = if result == json!({}) {
                    target
                } else {
                    json!({"allOf": [target, result]})
                };
            }
            Some(reference) => {
                result["$ref"] = format!("#/$defs/{}", self.define(reference)?).into()
            }
            None => {}
        }
        Ok(if schema["nullable"] == true && !is_top {
            or_null(result)
        } else {
            result
        })
    }

    fn keywords(
        &mut self,
        source: &Map<String, Value>,
        is_top: bool,
    ) -> Result<Map<String, Value>, String> {
        let mut result = Map::new();
        for (keyword, value) in source {
            let converted = match keyword.as_str() {
                "$dynamicRef" | "$recursiveRef" => {
                    return Err(format!("its schema uses {keyword}"));
                }
                "title" | "description" if self.keeps_prose && value.is_string() => value.clone(),
                "required" if value.is_array() => self.required(value, source.get("properties")),
                "const" => value.clone(),
                _ if value.is_null() => continue,
                keyword if PLAIN.contains(&keyword) => value.clone(),
                keyword if ALTERNATIVES.contains(&keyword) => self.one_or_many(value, is_top)?,
                keyword if SUBSCHEMAS.contains(&keyword) => self.one_or_many(value, false)?,
                keyword if NAMED_SUBSCHEMAS.contains(&keyword) => {
                    let members = value.as_object().into_iter().flatten();
                    let members = members
                        .map(|(name, schema)| Ok((name.clone(), self.convert(schema, false)?)));
                    members.collect::<Result<Map<_, _>, String>>()?.into()
                }
                _ => continue,
            };
            result.insert(keyword.clone(), converted);
        }
        // In 3.0 these are flags on the bound beside them.
        for (exclusive, bound) in [
            ("exclusiveMinimum", "minimum"),
            ("exclusiveMaximum", "maximum"),
        ] {
            if result.get(exclusive).is_some_and(Value::is_boolean)
                && result.remove(exclusive) == Some(true.into())
                && let Some(limit) = result.remove(bound)
            {
                result.insert(exclusive.to_owned(), limit);
            }
        }
        // A discriminator picks the branch, so a body may well fit several.
        if source.contains_key("discriminator")
            && !result.contains_key("anyOf")
            && let Some(branches) = result.remove("oneOf")
        {
            result.insert("anyOf".to_owned(), branches);
        }
        Ok(result)
    }

    fn one_or_many(&mut self, value: &Value, is_top: bool) -> Result<Value, String> {
        match value {
            Value::Array(schemas) => schemas
                .iter()
                .map(|schema| self.convert(schema, is_top))
                .collect(),
            schema => self.convert(schema, is_top),
        }
    }

    /// A read-only property is required only in answers.
    fn required(&self, names: &Value, properties: Option<&Value>) -> Value {
        let is_read_only = |name: &str| {
            let property = properties.map_or(&Value::Null, |properties| &properties[name]);
            property["readOnly"] == true
                || self
                    .specification
                    .resolve(property)
                    .is_ok_and(|it| it["readOnly"] == true)
        };
        let names = names
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(Value::as_str);
        let names: std::collections::BTreeSet<_> =
            names.filter(|name| !is_read_only(name)).collect();
        names.into_iter().collect()
    }

    fn admit_url_fields(&mut self, schema: &mut Value) {
        let restricts = ["additionalProperties", "unevaluatedProperties"]
            .iter()
            .any(|keyword| schema.get(keyword).is_some_and(|others| others != true));
        let has_fields = schema.get("properties").is_some();
        for UrlField { name, .. } in self.url_fields {
            let note = if schema["properties"].get(name).is_some() {
                format!("one `{name}` fills both the URL and the body")
            } else if restricts {
                schema["properties"][name] = true.into();
                format!("the API also gets `{name}` in the body, which its schema does not allow")
            } else {
                continue;
            };
            if has_fields && !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
    }

    fn define(&mut self, reference: &str) -> Result<String, String> {
        if let Some(name) = self.names.get(reference) {
            return Ok(name.clone());
        }
        let last = reference.rsplit('/').next().unwrap_or_default();
        let mut name = last.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        while self.names.values().any(|taken| *taken == name) {
            name.push('_');
        }
        self.names.insert(reference.to_owned(), name.clone());
        self.waiting
            .push((name.clone(), self.specification.target(reference)?));
        Ok(name)
    }
}

fn or_null(mut schema: Value) -> Value {
    let only_its_type_refuses_null = ["$ref", "enum", "const", "not"]
        .iter()
        .chain(ALTERNATIVES)
        .all(|keyword| schema.get(keyword).is_none());
    match schema["type"].as_str() {
        Some(kind) if only_its_type_refuses_null => {
            schema["type"] = json!([kind, "null"]);
            schema
        }
        _ => json!({"anyOf": [schema, {"type": "null"}]}),
    }
}
