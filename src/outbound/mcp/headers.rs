//! The parts of a request that MCP repeats in HTTP headers.

use base64::prelude::*;
use http::{HeaderMap, HeaderName, HeaderValue};
use serde_json::Value;

use crate::domain::body::{Json, Kind};

pub const HEADER_ANNOTATION: &str = "x-mcp-header";

/// Adds an `Mcp-Param-*` header for each argument whose schema asks for one.
pub fn mirror(schema: &Value, arguments: Json<'_>, headers: &mut HeaderMap) {
    for (key, value) in arguments.members() {
        let property = &schema["properties"][&*key.text()];
        let name = property[HEADER_ANNOTATION].as_str();
        let name = name.and_then(|name| HeaderName::try_from(format!("mcp-param-{name}")).ok());
        match (value.kind(), name) {
            (Kind::Object, _) if property.is_object() => mirror(property, value, headers),
            (Kind::String | Kind::Number | Kind::Boolean, Some(name)) => {
                headers.insert(name, encoded(&value.text()));
            }
            _ => {}
        }
    }
}

/// Text that a header could not carry unchanged goes in base64.
pub fn encoded(text: &str) -> HeaderValue {
    let is_plain = text.bytes().all(|byte| matches!(byte, b' '..=b'~'))
        && text.trim() == text
        && !(text.starts_with("=?base64?") && text.ends_with("?="));
    let value = if is_plain {
        text.to_owned()
    } else {
        format!("=?base64?{}?=", BASE64_STANDARD.encode(text))
    };
    value.try_into().expect("it is printable ASCII")
}
