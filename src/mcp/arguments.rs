//! Takes a tool call's arguments out of a request, as the very bytes that came.

use rmcp::model::ErrorData;
use serde::{Deserialize, Deserializer, de::IgnoredAny};
use serde_json::value::RawValue;

use crate::domain::body::without_bom;

const NO_ARGUMENTS: &str = "{}";

/// Each field that is named here is refused if it comes twice.
#[derive(Deserialize)]
struct Message<'a> {
    method: Option<String>,
    #[serde(borrow)]
    params: Option<&'a RawValue>,
}

#[derive(Deserialize)]
struct Call<'a> {
    #[serde(rename = "name")]
    _name: Option<IgnoredAny>,
    #[serde(default, borrow, deserialize_with = "even_null")]
    arguments: Option<&'a RawValue>,
}

fn even_null<'a, D: Deserializer<'a>>(json: D) -> Result<Option<&'a RawValue>, D::Error> {
    Deserialize::deserialize(json).map(Some)
}

/// The message with empty arguments, and the arguments if it is a tool call. No error quotes either.
pub fn take_out(request: &[u8]) -> Result<(String, Option<String>), ErrorData> {
    let text = str::from_utf8(request).map_err(|_| unreadable("it is not UTF-8"))?;
    let text = without_bom(text);
    serde_json::from_str::<IgnoredAny>(text).map_err(unreadable)?;
    let message: Message = object(text)?;
    let is_call = message.method.as_deref() == Some("tools/call");
    let Some(params) = message.params.filter(|_| is_call) else {
        return Ok((text.to_owned(), None));
    };
    let Some(arguments) = object::<Call>(params.get())?.arguments.map(RawValue::get) else {
        return Ok((text.to_owned(), Some(NO_ARGUMENTS.to_owned())));
    };
    let start = arguments.as_ptr().addr() - text.as_ptr().addr();
    let rest = [
        &text[..start],
        NO_ARGUMENTS,
        &text[start + arguments.len()..],
    ]
    .concat();
    let arguments = if arguments == "null" {
        NO_ARGUMENTS
    } else {
        arguments
    };
    Ok((rest, Some(arguments.to_owned())))
}

fn object<'a, T: Deserialize<'a>>(json: &'a str) -> Result<T, ErrorData> {
    let is_object = json.trim_start().starts_with('{');
    serde_json::from_str(json)
        .ok()
        .filter(|_| is_object)
        .ok_or_else(|| {
            let message = "Send one JSON-RPC message as an object, with each of its fields once.";
            ErrorData::invalid_request(message, None)
        })
}

fn unreadable(why: impl std::fmt::Display) -> ErrorData {
    ErrorData::parse_error(format!("The request is not valid JSON: {why}."), None)
}
