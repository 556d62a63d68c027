//! Reads YAML 1.2, and refuses whatever would lose or change something on the way to JSON.

use std::collections::{HashMap, HashSet};

use saphyr_parser::{Event, Parser, ScalarStyle, StrInput, Tag};
use serde_json::value::RawValue;

use super::{Content, Node};

const MAX_DEPTH: usize = 100;
/// Aliases of aliases can make a few lines into gigabytes.
const MAX_COPIED_BYTES: usize = 64 * 1024 * 1024;
const QUOTE_IT: &str = "Put the value in quotes if it starts with ! * & or has \": \" in it.";

#[derive(Debug)]
pub struct Fault {
    pub line: usize,
    pub message: String,
}

fn fault<T>(line: usize, message: impl Into<String>) -> Result<T, Fault> {
    Err(Fault {
        line,
        message: message.into(),
    })
}

pub fn parse(text: &str) -> Result<Node, Fault> {
    let mut reader = Reader {
        parser: Parser::new_from_str(text),
        anchors: HashMap::new(),
        copied_bytes: 0,
    };
    let mut root = None;
    loop {
        match reader.next()? {
            (Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd, _) => {}
            (Event::StreamEnd, _) => {
                return root.map_or_else(|| fault(1, "the file has no content"), Ok);
            }
            (event, line) => {
                let node = reader.node(event, line, 0)?;
                if !node.is_null() && root.replace(node).is_some() {
                    return fault(
                        line,
                        "a second document starts here, and a file may hold only one",
                    );
                }
            }
        }
    }
}

struct Reader<'a> {
    parser: Parser<'a, StrInput<'a>>,
    anchors: HashMap<usize, Node>,
    copied_bytes: usize,
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Result<(Event<'a>, usize), Fault> {
        match self.parser.next_event() {
            Some(Ok((event, span))) => Ok((event, span.start.line())),
            Some(Err(error)) => {
                let info = error.info();
                let unquoted = ["anchor", "alias", "tag", "mapping values"]
                    .iter()
                    .any(|sign| info.contains(sign));
                let advice = if unquoted { QUOTE_IT } else { "" };
                fault(
                    error.marker().line(),
                    format!("this is not YAML: {info}. {advice}").trim_end(),
                )
            }
            None => Ok((Event::StreamEnd, 1)),
        }
    }

    fn node(&mut self, event: Event<'a>, line: usize, depth: usize) -> Result<Node, Fault> {
        if depth > MAX_DEPTH {
            return fault(
                line,
                format!("this is nested more than {MAX_DEPTH} levels deep"),
            );
        }
        let (content, anchor) = match event {
            Event::Alias(anchor) => {
                let Some(node) = self.anchors.get(&anchor).cloned() else {
                    return fault(line, "this alias is inside what it refers to");
                };
                self.count_copy(&node, depth)?;
                return Ok(node);
            }
            Event::Scalar(text, style, anchor, tag) => {
                let is_text =
                    check_tag(tag.as_deref(), line)? == Some("str") || style != ScalarStyle::Plain;
                let literal = if is_text { None } else { literal(&text) };
                (
                    literal.map_or_else(|| Content::Text(text.into_owned()), Content::Literal),
                    anchor,
                )
            }
            Event::SequenceStart(anchor, tag) => {
                check_tag(tag.as_deref(), line)?;
                (self.list(depth + 1)?, anchor)
            }
            Event::MappingStart(anchor, tag) => {
                check_tag(tag.as_deref(), line)?;
                (self.mapping(depth + 1)?, anchor)
            }
            _ => return fault(line, "a value is missing here"),
        };
        let node = Node { line, content };
        if anchor != 0 {
            self.count_copy(&node, depth)?;
            self.anchors.insert(anchor, node.clone());
        }
        Ok(node)
    }

    fn list(&mut self, depth: usize) -> Result<Content, Fault> {
        let mut items = Vec::new();
        loop {
            match self.next()? {
                (Event::SequenceEnd, _) => return Ok(Content::List(items)),
                (event, line) => items.push(self.node(event, line, depth)?),
            }
        }
    }

    fn mapping(&mut self, depth: usize) -> Result<Content, Fault> {
        let (mut members, mut merged, mut keys) = (Vec::new(), Vec::new(), HashSet::new());
        loop {
            let (event, line) = self.next()?;
            let merges =
                matches!(&event, Event::Scalar(key, ScalarStyle::Plain, ..) if key == "<<");
            if event == Event::MappingEnd {
                members.extend(
                    merged
                        .into_iter()
                        .filter(|(key, _): &(String, Node)| keys.insert(key.clone())),
                );
                return Ok(Content::Mapping(members));
            }
            let key = match self.node(event, line, depth)?.content {
                Content::Text(text) => text,
                Content::Literal(literal) => literal.get().to_owned(),
                _ => {
                    return fault(
                        line,
                        "a key must be text. Put a value that starts with { in quotes.",
                    );
                }
            };
            let (event, _) = self.next()?;
            let value = Node {
                line,
                ..self.node(event, line, depth)?
            };
            if merges {
                merge(value, &mut merged)?;
            } else if keys.insert(key.clone()) {
                members.push((key, value));
            } else {
                return fault(line, format!("`{key}` is given twice"));
            }
        }
    }

    fn count_copy(&mut self, node: &Node, depth: usize) -> Result<(), Fault> {
        self.copied_bytes += size_of::<Node>();
        if self.copied_bytes > MAX_COPIED_BYTES || depth > MAX_DEPTH {
            return fault(
                node.line,
                "aliases make this document too large or too deep",
            );
        }
        match &node.content {
            Content::Text(text) => self.copied_bytes += text.len(),
            Content::Literal(literal) => self.copied_bytes += literal.get().len(),
            Content::List(items) => {
                return items
                    .iter()
                    .try_for_each(|item| self.count_copy(item, depth + 1));
            }
            Content::Mapping(members) => {
                for (key, value) in members {
                    self.copied_bytes += key.len();
                    self.count_copy(value, depth + 1)?;
                }
            }
        }
        Ok(())
    }
}

fn merge(source: Node, merged: &mut Vec<(String, Node)>) -> Result<(), Fault> {
    match source.content {
        Content::Mapping(members) => merged.extend(members),
        Content::List(sources) => {
            return sources
                .into_iter()
                .try_for_each(|source| merge(source, merged));
        }
        _ => return fault(source.line, "`<<` takes a mapping, or a list of them"),
    }
    Ok(())
}

/// `!has(body.id)` is a tag to YAML, and ignoring it would drop or invert a condition.
fn check_tag(tag: Option<&Tag>, line: usize) -> Result<Option<&str>, Fault> {
    match tag {
        None => Ok(None),
        Some(tag)
            if tag.is_yaml_core_schema()
                && matches!(
                    &*tag.suffix,
                    "str" | "int" | "float" | "bool" | "null" | "seq" | "map"
                ) =>
        {
            Ok(Some(&tag.suffix))
        }
        Some(_) => fault(
            line,
            "YAML takes a leading ! for a tag. Put the value in quotes.",
        ),
    }
}

/// `no`, `010` and `1:30` stay text, since versions of YAML disagree on what they are.
fn literal(text: &str) -> Option<Box<RawValue>> {
    let json = match text {
        "" | "~" | "null" | "Null" | "NULL" => "null".to_owned(),
        "true" | "True" | "TRUE" | "false" | "False" | "FALSE" => text.to_lowercase(),
        _ => {
            let (sign, digits) = match text.strip_prefix('-') {
                Some(digits) => ("-", digits),
                None => ("", text.strip_prefix('+').unwrap_or(text)),
            };
            if !digits.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
                return None;
            }
            let zero = if digits.starts_with('.') { "0" } else { "" };
            format!("{sign}{zero}{digits}")
        }
    };
    RawValue::from_string(json).ok()
}
