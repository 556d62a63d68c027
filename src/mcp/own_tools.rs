//! `get_approval` and `cancel_approval`. There is no tool that decides.

use std::time::Duration;

use rmcp::model::{Tool, ToolAnnotations, object};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{
    domain::{
        access::Permission,
        approvals::EntryView,
        catalog::tools::{CANCEL_APPROVAL, GET_APPROVAL},
        error::{Error, Result},
        ids::{self, EntryId},
        policy::duration,
    },
    service::{Caller, Service},
};

/// Common clients give up on a call after a minute.
const MAX_WAIT: Duration = Duration::from_secs(50);

pub fn list(caller: &Caller) -> Vec<Tool> {
    let schema = |name: &str, property: Value| {
        let id = json!({"type": "string", "description": "As the held call gave it."});
        let properties = json!({"approvalId": id, name: property});
        object(json!({"type": "object", "properties": properties, "required": ["approvalId"]}))
    };
    let wait = "Seconds to wait for the outcome, up to 50. Leave it out for an answer at once.";
    let get = Tool::new(
        GET_APPROVAL,
        "Gives the status of a held call, and its result or the reason for its rejection. \
         While `done` is false, call this again with `wait` rather than repeating the held call.",
        schema("wait", json!({"type": "number", "description": wait})),
    );
    let mut tools = vec![get.with_annotations(ToolAnnotations::new().read_only(true))];
    if caller.require(Permission::Cancel).is_ok() {
        tools.push(Tool::new(
            CANCEL_APPROVAL,
            "Withdraws a held call that has not started, so that it never runs.",
            schema("reason", json!({"type": "string"})),
        ));
    }
    tools
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Arguments {
    #[serde(alias = "approval_id")]
    approval_id: String,
    #[serde(default)]
    wait: Value,
    reason: Option<String>,
}

impl Arguments {
    fn parse(json: &str) -> Result<(EntryId, Self)> {
        let arguments: Self = serde_json::from_str(json)
            .map_err(|error| Error::invalid(format!("The arguments do not fit: {error}.")))?;
        Ok((ids::parse("approvalId", &arguments.approval_id)?, arguments))
    }

    /// Models also write `true`, `"30"` and `"30s"`.
    fn wait(&self) -> Result<Duration> {
        let wait = match &self.wait {
            Value::Null | Value::Bool(false) => Some(Duration::ZERO),
            Value::Bool(true) => Some(MAX_WAIT),
            Value::String(text) => duration::parse_or_seconds(text),
            other => duration::parse_or_seconds(&other.to_string()),
        };
        let refusal = || Error::invalid("wait must be a number of seconds, such as 30.");
        Ok(wait.ok_or_else(refusal)?.min(MAX_WAIT))
    }
}

pub async fn get(service: &Service, caller: &Caller, arguments: &str) -> Result<EntryView> {
    let caller = caller.permit()?;
    let (id, arguments) = Arguments::parse(arguments)?;
    match arguments.wait()? {
        wait if wait.is_zero() => service.entries.get(&caller, id).await,
        wait => service.entries.wait(&caller, id, Some(wait), None).await,
    }
}

pub async fn cancel(service: &Service, caller: &Caller, arguments: &str) -> Result<EntryView> {
    let caller = caller.permit()?;
    let (id, arguments) = Arguments::parse(arguments)?;
    let reason = arguments.reason.unwrap_or_default();
    service.decisions.cancel(&caller, id, &reason).await
}
