//! Finds the response in an MCP server's answer, and says what it shows of a call.

use serde::{Deserialize, de::IgnoredAny};
use serde_json::{Value, value::RawValue};

use crate::domain::execution::{MAX_RESULT_BYTES, Outcome, Report};

/// Error codes that mean that the request was turned away unread or unstarted.
const TURNED_AWAY: [i64; 7] = [-32700, -32600, -32601, -32602, -32020, -32021, -32022];
/// Words by which such an error shows that it is about what the tool gave back.
const AFTER_THE_RUN: [&str; 3] = ["result", "output", "structured content"];
/// How the official SDKs begin a refusal that goes on to name a tool or an argument, such as `max_results`.
const BEFORE_THE_RUN: [&str; 3] = [
    "invalid arguments for tool",
    "input validation error",
    "unknown tool",
];

#[derive(Deserialize)]
pub struct Response {
    #[serde(default)]
    id: Value,
    method: Option<IgnoredAny>,
    pub result: Option<Box<RawValue>>,
    error: Option<Box<RawValue>>,
}

impl Response {
    /// `None` if the JSON is anything but the response to this request.
    pub fn parse(json: &[u8], id: &str) -> Option<Self> {
        let json = json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json);
        let message: Self = serde_json::from_slice(json).ok()?;
        // A server that could not read a request does not know its id.
        let is_ours = message.id == id || message.id.is_null() && message.error.is_some();
        (is_ours && message.method.is_none()).then_some(message)
    }

    pub fn complaint(&self) -> String {
        let error = self.error.as_deref().map_or("nothing", RawValue::get);
        format!("The MCP server answered {error}")
    }

    /// What the response to a `tools/call` shows.
    pub fn report(&self) -> Report {
        #[derive(Deserialize)]
        #[serde(rename_all = "camelCase")]
        struct Head {
            is_error: Option<bool>,
            result_type: Option<String>,
            #[serde(default)]
            code: Value,
            #[serde(default)]
            message: Value,
        }
        let head = |json: &RawValue| serde_json::from_str::<Head>(json.get()).ok();

        let (Some(result), None) = (&self.result, &self.error) else {
            // The TypeScript SDK has the code of bad arguments for a tool's malformed result too.
            let turned_away = self.error.as_deref().and_then(head).is_some_and(|error| {
                let message = error.message.as_str().unwrap_or_default().to_lowercase();
                let first =
                    |phrases: &[&str]| phrases.iter().filter_map(|it| message.find(it)).min();
                let is_about_result = first(&AFTER_THE_RUN).is_some_and(|after| {
                    first(&BEFORE_THE_RUN).is_none_or(|before| after < before)
                });
                error
                    .code
                    .as_i64()
                    .is_some_and(|code| TURNED_AWAY.contains(&code))
                    && !is_about_result
            });
            // Any other error is MCP's 5xx: the tool may have done part of its work.
            let outcome = if turned_away {
                Outcome::Refused
            } else {
                Outcome::Unknown
            };
            return Report::quoting(outcome, &self.complaint());
        };
        let Some(head) = head(result) else {
            return Report::of(Outcome::Unknown, "The MCP server's result is malformed.");
        };
        match head.result_type.as_deref().unwrap_or("complete") {
            "complete" if head.is_error != Some(true) => Report::ran(result.get().as_bytes(), true),
            "complete" if result.get().len() > MAX_RESULT_BYTES => Report {
                result_incomplete: true,
                ..Report::quoting(Outcome::Refused, result.get())
            },
            "complete" => Report {
                text: result.get().to_owned(),
                ..Report::of(Outcome::Refused, "")
            },
            "input_required" => Report::of(
                Outcome::Refused,
                "The tool asked for more input, which Holdgate cannot give.",
            ),
            _ => Report::of(
                Outcome::Unknown,
                "The MCP server answered with something other than the tool's result.",
            ),
        }
    }
}

/// Reads server-sent events from a body as it grows, each byte once.
#[derive(Default)]
pub struct Events {
    read: usize,
    line_start: usize,
    data: Vec<u8>,
}

impl Events {
    /// The data of the next complete event in the body so far.
    pub fn next(&mut self, body: &[u8]) -> Option<Vec<u8>> {
        while let Some(&byte) = body.get(self.read) {
            let at = self.read;
            self.read += 1;
            if byte != b'\n' && byte != b'\r' {
                continue;
            }
            let line = &body[self.line_start..at];
            self.line_start = self.read;
            let ends_crlf = byte == b'\n' && body[..at].ends_with(b"\r");
            if let Some(data) = line.strip_prefix(b"data:") {
                self.data.extend_from_slice(data);
                self.data.push(b'\n');
            } else if line.is_empty() && !ends_crlf && !self.data.is_empty() {
                return Some(std::mem::take(&mut self.data));
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_about_the_result_leaves_the_outcome_unknown() {
        let outcome = |message: &str| {
            let error =
                serde_json::json!({"id": "1", "error": {"code": -32602, "message": message}});
            let response = Response::parse(error.to_string().as_bytes(), "1");
            response.unwrap().report().outcome
        };

        assert_eq!(outcome("Unknown tool: ship"), Outcome::Refused);
        assert_eq!(
            outcome("Invalid tools/call result: expected string"),
            Outcome::Unknown
        );
    }

    #[test]
    fn events_are_found_whatever_the_line_ends_and_the_chunks() {
        for end in ["\n", "\r\n", "\r"] {
            let body =
                ": hi\n\nid: 1\ndata: [1,\ndata:2]\n\ndata: 3\n\ndata: 4\n".replace('\n', end);
            let mut events = Events::default();
            let found: Vec<Value> = (0..=body.len())
                .filter_map(|arrived| events.next(&body.as_bytes()[..arrived]))
                .map(|data| serde_json::from_slice(&data).unwrap())
                .collect();
            assert_eq!(Value::from(found).to_string(), "[[1,2],3]", "{end:?}");
        }
    }
}
