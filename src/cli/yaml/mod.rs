//! Files that may be JSON or YAML. Either becomes JSON text, with every number as it was written.

mod parse;
#[cfg(test)]
mod tests;

use anyhow::{Result, anyhow};
use serde::{Serialize, Serializer, de::IgnoredAny};
use serde_json::{Value, value::RawValue};

use super::input;

pub struct Document {
    /// What to call the file in a message.
    pub name: String,
    pub json: String,
    /// Set if the file is YAML.
    pub yaml: Option<Node>,
}

#[derive(Clone)]
pub struct Node {
    /// For a member of a mapping, its key's.
    pub line: usize,
    pub content: Content,
}

#[derive(Clone)]
pub enum Content {
    Text(String),
    /// A number, a boolean or null.
    Literal(Box<RawValue>),
    List(Vec<Node>),
    Mapping(Vec<(String, Node)>),
}

impl Document {
    pub fn read(file: &str) -> Result<Self> {
        let (name, text) = (input::name(file).to_owned(), input::read(file)?);
        let ending = file.rsplit('.').next().unwrap_or_default().to_lowercase();
        let meant_as_json =
            !matches!(&*ending, "yaml" | "yml") && text.trim_start().starts_with(['{', '[']);
        match serde_json::from_str::<IgnoredAny>(&text) {
            Ok(_) => Ok(Self {
                name,
                json: text,
                yaml: None,
            }),
            Err(error) if meant_as_json || ending == "json" => {
                // Reading the values gives the better message, such as for a trailing comma.
                let error = serde_json::from_str::<Value>(&text).err().unwrap_or(error);
                let message = error.to_string();
                let fault = message
                    .rsplit_once(" at line ")
                    .map_or(&*message, |(fault, _)| fault);
                let (line, column) = (error.line(), error.column());
                let comment = text
                    .lines()
                    .nth(line.saturating_sub(1))
                    .is_some_and(|it| it.trim_start().starts_with(['/', '#']));
                let fault = if comment {
                    "JSON has no comments, but YAML does"
                } else {
                    fault
                };
                Err(anyhow!(
                    "{name}, line {line}, column {column}: this is not JSON: {fault}"
                ))
            }
            Err(_) => {
                let root = parse::parse(&text).map_err(|fault| {
                    let pasted = text
                        .lines()
                        .take(fault.line)
                        .position(|line| line.contains('\u{a0}'));
                    let advice = pasted.map(|at| {
                        format!(
                            " Line {} has a no-break space, which YAML does not take for a space.",
                            at + 1
                        )
                    });
                    anyhow!(
                        "{name}, line {}: {}{}",
                        fault.line,
                        fault.message,
                        advice.unwrap_or_default()
                    )
                })?;
                Ok(Self {
                    name,
                    json: serde_json::to_string(&root)?,
                    yaml: Some(root),
                })
            }
        }
    }

    /// The line of a path such as `rules[2].when`, or of as much of it as there is.
    pub fn line_of(&self, path: &str) -> Option<usize> {
        // JSON is YAML too, which gives its members lines.
        let root = self
            .yaml
            .clone()
            .or_else(|| parse::parse(&self.json).ok())?;
        let mut node = &root;
        for step in path.split(['.', '[', ']']).filter(|step| !step.is_empty()) {
            match node.get(step) {
                Some(next) => node = next,
                None => break,
            }
        }
        Some(node.line)
    }
}

/// JSON text laid out for reading, with its keys in the same order.
pub fn indented(json: &str) -> String {
    let laid_out = parse::parse(json)
        .ok()
        .and_then(|root| serde_json::to_string_pretty(&root).ok());
    laid_out.unwrap_or_else(|| json.to_owned())
}

impl Node {
    /// A member by its key, or an item by its index.
    pub fn get(&self, step: &str) -> Option<&Self> {
        match &self.content {
            Content::List(items) => items.get(step.parse::<usize>().ok()?),
            Content::Mapping(members) => members
                .iter()
                .find(|(key, _)| key == step)
                .map(|(_, node)| node),
            _ => None,
        }
    }

    pub fn is_null(&self) -> bool {
        matches!(&self.content, Content::Literal(literal) if literal.get() == "null")
    }
}

impl Serialize for Node {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.content {
            Content::Text(text) => text.serialize(serializer),
            Content::Literal(literal) => literal.serialize(serializer),
            Content::List(items) => items.serialize(serializer),
            Content::Mapping(members) => {
                serializer.collect_map(members.iter().map(|(key, node)| (key, node)))
            }
        }
    }
}
