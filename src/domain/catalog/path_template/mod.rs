//! An action's HTTP path, such as `/v1/webhooks/{id}`, and how a body fills it.

#[cfg(test)]
mod tests;

use percent_encoding::{
    AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode,
};

use crate::domain::{
    body::{self, Body, Kind, names},
    error::{Error, Result},
};

const MAX_TEMPLATE_BYTES: usize = 1024;
const MAX_VALUE_BYTES: usize = 1024;
/// Common servers refuse a request line of more than 8 KiB.
const MAX_FILLED_BYTES: usize = 6 * 1024;
const ALL_BUT_UNRESERVED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~');

#[derive(Clone, Debug)]
pub struct PathTemplate {
    text: String,
    parts: Vec<Part>,
}

#[derive(Clone, Debug)]
enum Part {
    Literal(String),
    Field(Placeholder),
}

#[derive(Clone, Debug)]
struct Placeholder {
    label: String,
    path: Vec<String>,
    in_query: bool,
}

impl PathTemplate {
    pub fn parse(template: &str) -> Result<Self> {
        let template = template.trim();
        let text = format!("/{}", template.strip_prefix('/').unwrap_or(template));
        check_whole(&text)?;
        let mut parts = Vec::new();
        let mut in_query = false;
        let mut rest = text.as_str();
        while let Some((before, after)) = rest.split_once('{') {
            let (name, after) = after
                .split_once('}')
                .ok_or_else(|| bad_template("has a `{` that is never closed"))?;
            in_query |= before.contains('?');
            parts.push(literal(before)?);
            parts.push(Part::Field(Placeholder::parse(name, in_query)?));
            rest = after;
        }
        parts.push(literal(rest)?);
        Ok(Self { text, parts })
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The path and query to append to a base URL.
    pub fn fill(&self, body: &Body) -> Result<String> {
        let mut filled = String::new();
        for part in &self.parts {
            match part {
                Part::Literal(text) => filled.push_str(text),
                Part::Field(placeholder) => placeholder.write(body, &mut filled)?,
            }
            if filled.len() > MAX_FILLED_BYTES {
                return Err(body::invalid(format!(
                    "The body's fields make the action's path longer than the limit of \
                     {MAX_FILLED_BYTES} bytes. Send shorter values."
                )));
            }
        }
        Ok(filled)
    }
}

impl Placeholder {
    fn parse(name: &str, in_query: bool) -> Result<Self> {
        let name = name.trim();
        let path: Vec<String> = name.split('.').map(str::to_owned).collect();
        let in_name = |c: char| c.is_alphanumeric() || "_-$@".contains(c);
        if path
            .iter()
            .any(|step| step.is_empty() || !step.chars().all(in_name))
        {
            return Err(bad_template(
                "has braces round something other than a field's name",
            ));
        }
        Ok(Self {
            label: format!("`{name}`"),
            path,
            in_query,
        })
    }

    fn write(&self, body: &Body, out: &mut String) -> Result<()> {
        let refuse = |fault: &str| {
            body::invalid(format!(
                "The body's field {} goes into the action's path, so it {fault}.",
                self.label
            ))
        };
        let value = names::find(body.root(), &self.path, &self.label)?
            .filter(|found| found.spelling == self.path)
            .ok_or_else(|| refuse("is required"))?
            .value;
        let text = value.text();
        let fault = match value.kind() {
            Kind::Number if text.contains(['e', 'E']) => "must be written without an exponent",
            Kind::Boolean | Kind::Null | Kind::Array | Kind::Object => {
                "must be a string or a number"
            }
            _ if text.trim().is_empty() => "must not be empty",
            _ if text.len() > MAX_VALUE_BYTES => &format!("must fit in {MAX_VALUE_BYTES} bytes"),
            _ if text.contains(['\0', char::REPLACEMENT_CHARACTER]) => {
                "must not hold a NUL or a broken character"
            }
            _ if !self.in_query && changes_route(&text) => {
                "must not be only slashes or have `.` or `..` as a segment"
            }
            _ => {
                out.extend(utf8_percent_encode(&text, ALL_BUT_UNRESERVED));
                return Ok(());
            }
        };
        Err(refuse(fault))
    }
}

/// Escaping is not enough: proxies decode `%2F` before they resolve dots and merge slashes.
fn changes_route(value: &str) -> bool {
    value.trim_matches(['/', '\\']).is_empty() || has_dot_segment(value)
}

/// Servlet containers read `..;x` as `..`.
fn has_dot_segment(path: &str) -> bool {
    let decoded = percent_decode_str(path).decode_utf8_lossy();
    let mut segments = decoded.split(['/', '\\']);
    segments.any(|segment| matches!(segment.split(';').next().map(str::trim), Some("." | "..")))
}

fn check_whole(text: &str) -> Result<()> {
    let path = text.split('?').next().unwrap_or_default();
    if text.len() > MAX_TEMPLATE_BYTES {
        Err(bad_template(&format!(
            "is longer than the limit of {MAX_TEMPLATE_BYTES} bytes"
        )))
    } else if path.starts_with("//") || path.contains("://") {
        Err(bad_template(
            "names a host, which belongs in the backend's `base_url`",
        ))
    } else if has_dot_segment(path) {
        Err(bad_template("has `.` or `..` as a segment"))
    } else {
        Ok(())
    }
}

fn literal(text: &str) -> Result<Part> {
    let foreign = |c: &char| c.is_whitespace() || c.is_control() || "}#\\\"<>`".contains(*c);
    if let Some(c) = text.chars().find(foreign) {
        return Err(bad_template(&format!("has a stray {c:?} in it")));
    }
    let is_escape = |after: &str| after.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2;
    if !text.split('%').skip(1).all(is_escape) {
        return Err(bad_template("has a `%` without two hex digits after it"));
    }
    Ok(Part::Literal(
        utf8_percent_encode(text, CONTROLS).to_string(),
    ))
}

fn bad_template(fault: &str) -> Error {
    Error::invalid(format!(
        "`http_path` {fault}. Give a path such as /v1/webhooks/{{id}}."
    ))
}
