//! What an MCP server's messages show of a call, and what they ask.

use serde::{Deserialize, de::IgnoredAny};
use serde_json::{Value, json, value::RawValue};

use super::oversized;
use crate::domain::{
    execution::{MAX_RESULT_BYTES, Outcome, Report},
    text,
};

/// Error codes that mean that the request was turned away unread or unstarted.
const TURNED_AWAY: [i64; 6] = [-32700, -32600, -32601, -32602, -32020, -32022];
const INVALID_REQUEST: i64 = -32600;
const INTERNAL_ERROR: i64 = -32603;
/// All that the Python SDK says of a failed validation, whether of the call or of data inside the tool.
const UNPLACED: &str = "Invalid request parameters";
/// Those of a tool that needs a capability of its client, or a visit to a URL.
const NEEDS_INPUT: [i64; 2] = [-32021, -32042];
const DECLINED: &str = "Holdgate takes no request from a server but ping.";
const ASKED_FOR_INPUT: &str = "The tool asked for more input, which Holdgate cannot give. \
                               It may have done part of its work.";
const TOOL_FAILED: &str = "The tool answered with an error. It may have done part of its work.";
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
        let message: Self = serde_json::from_slice(json).ok()?;
        // A server that could not read a request does not know its id.
        let is_ours = message.id == id || message.id.is_null() && message.error.is_some();
        (is_ours && message.method.is_none()).then_some(message)
    }

    pub fn complaint(&self) -> String {
        let error = self.error.as_deref().map_or("nothing", RawValue::get);
        format!("The MCP server answered {error}")
    }

    /// Whether it may come from a tool that had begun, although its HTTP status was 400.
    pub fn follows_work(&self) -> bool {
        let error = self.fault();
        self.result.is_some()
            || error.has_code(&NEEDS_INPUT)
            || error.has_code(&[INTERNAL_ERROR])
            || error.has_code(&TURNED_AWAY)
                && (error.is_about_result() || error.message == UNPLACED)
    }

    fn fault(&self) -> Fault {
        let error = self.error.as_ref();
        let fault = error.and_then(|error| serde_json::from_str(error.get()).ok());
        fault.unwrap_or_default()
    }

    /// What the response to a `tools/call` shows.
    pub fn report(&self, has_declined: bool) -> Report {
        if let (Some(result), None) = (&self.result, &self.error) {
            return report_of_result(result);
        }
        let (error, complaint) = (self.fault(), self.complaint());
        // A tool that does not catch a refusal of its own request passes it on, code and all.
        let is_echo = has_declined && error.has_code(&TURNED_AWAY) || complaint.contains(DECLINED);
        if is_echo || error.has_code(&NEEDS_INPUT) {
            asked_for_input(&complaint)
        } else if error.has_code(&[INVALID_REQUEST]) || error.message == UNPLACED {
            // The server took the message, so it is no malformed request: a tool may have raised this.
            Report::quoting(Outcome::RefusedMidway, &complaint)
        } else if error.has_code(&TURNED_AWAY) && !error.is_about_result() {
            Report::quoting(Outcome::Refused, &complaint)
        } else {
            // Any other error is MCP's 5xx: the tool may have done part of its work.
            Report::quoting(Outcome::Unknown, &complaint)
        }
    }
}

/// A JSON-RPC error.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Fault {
    code: Value,
    message: Value,
}

impl Fault {
    fn has_code(&self, codes: &[i64]) -> bool {
        self.code.as_i64().is_some_and(|code| codes.contains(&code))
    }

    /// The TypeScript SDK has the code of bad arguments for a tool's malformed result too.
    fn is_about_result(&self) -> bool {
        let message = self.message.as_str().unwrap_or_default().to_lowercase();
        let first = |phrases: &[&str]| phrases.iter().filter_map(|it| message.find(it)).min();
        first(&AFTER_THE_RUN)
            .is_some_and(|after| first(&BEFORE_THE_RUN).is_none_or(|before| after < before))
    }
}

fn report_of_result(result: &RawValue) -> Report {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Head<'a> {
        is_error: Option<bool>,
        result_type: Option<String>,
        #[serde(borrow)]
        content: Option<&'a RawValue>,
        #[serde(borrow)]
        input_requests: Option<&'a RawValue>,
    }
    let Ok(head) = serde_json::from_str::<Head>(result.get()) else {
        return Report::of(Outcome::Unknown, "The MCP server's result is malformed.");
    };
    let report = match (head.result_type.as_deref(), head.is_error) {
        (None | Some("complete"), Some(true)) => Report::of(Outcome::RefusedMidway, TOOL_FAILED),
        (None | Some("complete"), _) => Report::of(Outcome::Ran, ""),
        (Some("input_required"), _) => {
            let words = [head.content, head.input_requests].into_iter().flatten();
            return asked_for_input(&Vec::from_iter(words.map(RawValue::get)).join(" "));
        }
        _ => {
            let public_detail =
                "The MCP server answered with something other than the tool's result.";
            return Report::of(Outcome::Unknown, public_detail);
        }
    };
    let result_incomplete = result.get().len() > MAX_RESULT_BYTES;
    Report {
        text: match result_incomplete {
            true => oversized::cut(result),
            false => result.get().to_owned(),
        },
        result_incomplete,
        ..report
    }
}

fn asked_for_input(words: &str) -> Report {
    let detail = format!("{ASKED_FOR_INPUT} {words}");
    Report {
        public_detail: ASKED_FOR_INPUT.to_owned(),
        ..Report::quoting(Outcome::RefusedMidway, detail.trim_end())
    }
}

/// A request from the server.
#[derive(Deserialize)]
pub struct ServerRequest {
    id: Box<RawValue>,
    method: String,
}

impl ServerRequest {
    pub fn parse(json: &[u8]) -> Option<Self> {
        let question: Self = serde_json::from_slice(json).ok()?;
        let id = question.id.get();
        (id != "null" && id.len() <= text::MAX_NOTE_BYTES).then_some(question)
    }

    pub fn is_ping(&self) -> bool {
        self.method == "ping"
    }

    pub fn reply(&self) -> String {
        let (member, value) = match self.is_ping() {
            true => ("result", json!({})),
            false => ("error", json!({"code": -32601, "message": DECLINED})),
        };
        format!(r#"{{"jsonrpc":"2.0","id":{},"{member}":{value}}}"#, self.id)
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
            response.unwrap().report(false).outcome
        };

        assert_eq!(outcome("Unknown tool: ship"), Outcome::Refused);
        assert_eq!(
            outcome("Invalid tools/call result: expected string"),
            Outcome::Unknown
        );
    }
}
