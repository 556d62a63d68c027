//! Reads an MCP server's list of tools.

use serde_json::{Value, json};

use super::Session;
use crate::{
    domain::{
        catalog::{
            Backend,
            tools::{Annotations, Tool},
        },
        error::{Error, Reason, Result},
        execution::Report,
        text,
    },
    outbound::Client,
};

const MAX_TOOLS: usize = 1000;
const MAX_LIST_BYTES: usize = 8 << 20;
const HINTS: [&str; 4] = [
    "readOnlyHint",
    "destructiveHint",
    "idempotentHint",
    "openWorldHint",
];

/// The whole list or an error, since a tool that is missing from it counts as removed.
pub async fn list_tools(client: &Client, backend: &Backend, secret: &str) -> Result<Vec<Tool>> {
    let failed = |report: Report| sync_failed(&report.text);
    let mut session = Session::open(client, backend, secret)
        .await
        .map_err(failed)?;
    let (mut tools, mut params) = (Vec::new(), json!({}));
    for _ in 0..MAX_TOOLS {
        let page = session.ask("tools/list", params).await.map_err(failed)?;
        let listed = page["tools"].as_array();
        let listed = listed.ok_or_else(|| sync_failed("Its answer has no list of tools."))?;
        tools.extend(listed.iter().map(tool));
        let size = |tool: &Tool| tool.name.len() + tool.description.len() + tool.input_schema.len();
        if tools.len() > MAX_TOOLS || tools.iter().map(size).sum::<usize>() > MAX_LIST_BYTES {
            break;
        }
        match page["nextCursor"].as_str() {
            None | Some("") => return Ok(tools),
            Some(cursor) => params = json!({ "cursor": cursor }),
        }
    }
    Err(sync_failed(
        "The list is past the limit of 1,000 tools or 8 MiB.",
    ))
}

pub fn sync_failed(why: &str) -> Error {
    let message = format!("Could not list the MCP server's tools, so nothing has changed. {why}");
    Error::new(Reason::SyncFailed, message)
}

fn tool(listed: &Value) -> Tool {
    // Postgres cannot store a NUL.
    let description = listed["description"].as_str().unwrap_or_default();
    let description = description.replace('\0', "");
    let schema = Some(&listed["inputSchema"]).filter(|schema| !schema.is_null());
    Tool {
        name: listed["name"].as_str().unwrap_or_default().to_owned(),
        description: text::clip(&description, text::MAX_NOTE_BYTES).to_owned(),
        // With sorted keys, so that another order is no change.
        input_schema: schema.map(Value::to_string).unwrap_or_default(),
        read_only_hint: listed["annotations"]["readOnlyHint"] == true,
        annotations: annotations(&listed["annotations"]),
        removed: false,
    }
}

/// Only those that MCP defines, and of the right type: a client refuses the whole list otherwise.
fn annotations(listed: &Value) -> Annotations {
    let hints = HINTS.into_iter().filter(|&hint| listed[hint].is_boolean());
    let hints = hints.map(|hint| (hint.to_owned(), listed[hint].clone()));
    let title = listed["title"].as_str().map(|title| {
        let title = text::clip(title, text::MAX_NAME_BYTES).replace(char::is_control, " ");
        ("title".to_owned(), title.into())
    });
    hints.chain(title).collect()
}
