//! JSON objects whose members stay as they were written, so that large numbers keep every digit.

use std::collections::BTreeMap;

use axum::{body::to_bytes, response::Response};
use http::header::CONTENT_LENGTH;
use serde::Serialize;
use serde_json::value::{RawValue, to_raw_value};

use crate::domain::error::{Error, Result};

#[derive(Clone, Default, Serialize)]
pub struct Object(BTreeMap<String, Box<RawValue>>);

impl Object {
    /// `None` unless the text is a JSON object.
    pub fn parse(text: &str) -> Option<Self> {
        serde_json::from_str(text).ok().map(Self)
    }

    pub fn get(&self, name: &str) -> Option<&RawValue> {
        self.0.get(name).map(AsRef::as_ref)
    }

    pub fn with(mut self, name: &str, value: impl Serialize) -> Self {
        let value = to_raw_value(&value).expect("it is plain data");
        self.0.insert(name.to_owned(), value);
        self
    }

    pub fn with_some(self, name: &str, value: Option<impl Serialize>) -> Self {
        match value {
            Some(value) => self.with(name, value),
            None => self,
        }
    }

    pub fn overlaid(mut self, members: &Self) -> Self {
        self.0.extend(members.0.clone());
        self
    }

    pub fn text(&self) -> String {
        serde_json::to_string(self).expect("it is plain data")
    }
}

/// Lays `members` over the result in rmcp's response.
pub async fn put_in(response: Response, members: &Object) -> Result<Response> {
    let (mut head, body) = response.into_parts();
    let bytes = to_bytes(body, usize::MAX).await.map_err(Error::internal)?;
    let message = str::from_utf8(&bytes).ok().and_then(Object::parse);
    let message = message.ok_or_else(|| Error::internal("rmcp answered without JSON"))?;
    let result = message.get("result").and_then(|it| Object::parse(it.get()));
    let result = result.map(|result| result.overlaid(members));
    head.headers.remove(CONTENT_LENGTH);
    let text = message.with_some("result", result).text();
    Ok(Response::from_parts(head, text.into()))
}
