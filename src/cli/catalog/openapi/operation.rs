//! One write operation as an action. An error is the reason for skipping it.

use std::collections::BTreeMap;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::{
    names::{Names, route},
    schema::{self, UrlField},
    specification::Specification,
};
use crate::{
    domain::{catalog, text},
    proto::Action,
};

const ESCAPED_IN_QUERY: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
/// Holdgate sends these, or the format says to ignore them.
const PROVIDED_HEADERS: [&str; 4] = ["accept", "authorization", "content-type", "idempotency-key"];

pub struct Operation<'a> {
    pub specification: &'a Specification,
    pub method: String,
    pub path: &'a str,
    pub item: &'a Value,
    pub fields: &'a Value,
}

impl<'a> Operation<'a> {
    /// The action, and what its user should know.
    pub fn draft(&self, names: &mut Names) -> Result<(Action, Vec<String>), String> {
        let mut notes = Vec::new();
        // First, so that a name does not depend on which operations are skipped.
        let name = self.name(names, &mut notes)?;
        let body = self.body(&mut notes)?;
        let (http_path, url_fields) = self.route(&mut notes)?;
        let checked = catalog::Action {
            name,
            description: self.description(),
            http_method: self.method.clone(),
            http_path,
            input_schema: schema::for_action(self.specification, &body, &url_fields, &mut notes)?,
            ..Default::default()
        }
        .checked()
        .map_err(|error| error.message)?;
        if self
            .fields
            .get("servers")
            .or(self.item.get("servers"))
            .is_some()
        {
            notes.push("it names a server of its own, but goes to the backend's URL".to_owned());
        }
        let action = Action {
            name: checked.name,
            description: checked.description,
            http_method: checked.http_method,
            http_path: checked.http_path,
            input_schema: checked.input_schema,
            ..Default::default()
        };
        Ok((action, notes))
    }

    fn name(&self, names: &mut Names, notes: &mut Vec<String>) -> Result<String, String> {
        let given = joined_words(
            self.fields["operationId"].as_str().unwrap_or_default(),
            "_-.:",
        );
        let derived = joined_words(&format!("{} {}", self.method, self.path), "");
        names
            .give([given, derived], &route(&self.method, self.path), notes)
            .ok_or_else(|| "another operation has the same name; give it an operationId".to_owned())
    }

    fn description(&self) -> String {
        let parts = ["summary", "description"]
            .iter()
            .filter_map(|key| self.fields[key].as_str());
        let mut parts: Vec<_> = parts
            .map(str::trim)
            .filter(|part| !part.is_empty())
            .collect();
        parts.dedup();
        text::clip(&parts.join("\n\n"), text::MAX_NOTE_BYTES).to_owned()
    }

    fn body(&self, notes: &mut Vec<String>) -> Result<Value, String> {
        let content =
            self.specification.resolve(&self.fields["requestBody"])?["content"].as_object();
        let Some(content) = content.filter(|content| !content.is_empty()) else {
            return Ok(json!({"additionalProperties": false}));
        };
        let find = |fits: fn(&str) -> bool| {
            let essence = |media: &str| {
                media
                    .split(';')
                    .next()
                    .unwrap_or_default()
                    .trim()
                    .to_lowercase()
            };
            content.iter().find(|(media, _)| fits(&essence(media)))
        };
        let plain = find(|media| media == "application/json")
            .or_else(|| find(|media| matches!(media, "*/*" | "application/*")));
        let Some((media, body)) = plain.or_else(|| find(|media| media.ends_with("json"))) else {
            let kinds: Vec<_> = content.keys().map(String::as_str).collect();
            return Err(format!("its body is {}, not JSON", kinds.join(" or ")));
        };
        if plain.is_none() {
            notes.push(format!(
                "it expects Content-Type: {media}, which the backend's headers must set"
            ));
        }
        Ok(body.get("schema").cloned().unwrap_or_else(|| json!({})))
    }

    /// The path template, and the fields that a body needs to fill it.
    fn route(&self, notes: &mut Vec<String>) -> Result<(String, Vec<UrlField<'a>>), String> {
        let parameters = self.parameters()?;
        // Documents add a fragment to tell apart operations on one path.
        let path = self.path.split('#').next().unwrap_or_default();
        let mut route = path.to_owned();
        let mut fields: Vec<UrlField> = Vec::new();
        for (name, _) in path
            .split('{')
            .skip(1)
            .filter_map(|rest| rest.split_once('}'))
        {
            let parameter = parameters
                .get(&("path", name))
                .copied()
                .unwrap_or(&Value::Null);
            let field = self.url_field(name, parameter)?;
            route = route.replace(&format!("{{{name}}}"), &format!("{{{}}}", field.name));
            fields.push(field);
        }
        let mut optional = Vec::new();
        for (&(place, name), &parameter) in &parameters {
            match (place, parameter["required"] == true) {
                ("query", true) => {
                    let field = self.url_field(name, parameter)?;
                    let joint = if route.contains('?') { '&' } else { '?' };
                    route += &format!(
                        "{joint}{}={{{}}}",
                        utf8_percent_encode(name, ESCAPED_IN_QUERY),
                        field.name
                    );
                    fields.push(field);
                }
                ("query", false) => optional.push(name),
                ("header" | "cookie", true)
                    if !PROVIDED_HEADERS.contains(&&*name.to_lowercase()) =>
                {
                    notes.push(format!(
                        "it needs the {place} {name}, which the backend's headers must set"
                    ));
                }
                _ => {}
            }
        }
        if !optional.is_empty() {
            notes.push(format!(
                "optional query parameters are left out: {}",
                optional.join(", ")
            ));
        }
        Ok((route, fields))
    }

    /// By place and name. The operation's own override its path's.
    fn parameters(&self) -> Result<BTreeMap<(&'a str, &'a str), &'a Value>, String> {
        let lists = [self.item, self.fields].map(|owner| owner["parameters"].as_array());
        let keyed = lists.into_iter().flatten().flatten().map(|parameter| {
            let parameter = self.specification.resolve(parameter)?;
            let text = |key: &str| parameter[key].as_str().unwrap_or_default();
            Ok(((text("in"), text("name")), parameter))
        });
        keyed.collect()
    }

    fn url_field(&self, name: &str, parameter: &'a Value) -> Result<UrlField<'a>, String> {
        let kind = &self.specification.resolve(&parameter["schema"])?["type"];
        if let Some(style @ ("matrix" | "label" | "deepObject")) = parameter["style"].as_str() {
            return Err(format!(
                "its parameter {name} has the style {style}, which a path cannot spell"
            ));
        }
        if let Some(kind @ ("array" | "object")) = kind.as_str() {
            return Err(format!(
                "its parameter {name} is an {kind}, and a path takes only strings and numbers"
            ));
        }
        Ok(UrlField {
            name: joined_words(name, "_-$@"),
            parameter,
            is_boolean: kind == "boolean",
        })
    }
}

/// The runs of letters, digits and `also`, joined by underscores.
fn joined_words(text: &str, also: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && !also.contains(c));
    words
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_")
}
