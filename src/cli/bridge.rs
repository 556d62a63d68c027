//! `holdgate mcp`: passes each line of standard input to `/v1/mcp`, once and unchanged.

use std::{collections::HashMap, time::Duration};

use anyhow::Context;
use http::HeaderMap;
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::{
    io::{self, AsyncBufReadExt, AsyncWriteExt, BufReader},
    task::{AbortHandle, JoinSet},
};

use super::connection::Remote;
use crate::{
    domain::body::without_bom,
    outbound::mcp::{VERSION_META_KEY, encoded},
};

/// The server's longest wait is 50 s.
const CALL_TIMEOUT: Duration = Duration::from_secs(90);

/// As much of a message as its headers need. A tool's arguments are skipped, never parsed.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Message {
    id: Value,
    method: String,
    params: Option<Params>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Params {
    name: Value,
    task_id: Value,
    request_id: Value,
    #[serde(rename = "_meta")]
    meta: Value,
}

/// A JSON-RPC response, or a problem document.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Answer {
    id: Value,
    jsonrpc: Option<String>,
    error: Value,
    detail: Option<String>,
}

pub async fn run(remote: &Remote) -> anyhow::Result<()> {
    // Never the saved session, which is a reviewer's and not the agent's.
    let key = remote.api_key().map(str::trim);
    let key = key.context("give the agent's key with --api-key or HOLDGATE_API_KEY")?;
    let client = remote.server.http_client()?;
    let url = format!("{}/v1/mcp", remote.server.target()?);
    let (mut lines, mut output) = (BufReader::new(io::stdin()).split(b'\n'), io::stdout());
    let (mut calls, mut running) = (JoinSet::new(), HashMap::<String, AbortHandle>::new());
    let (mut negotiated, mut is_open) = (None::<String>, true);
    loop {
        tokio::select! {
            line = lines.next_segment(), if is_open => {
                let Some(line) = line.context("cannot read standard input")? else {
                    is_open = false;
                    continue;
                };
                let message = Message::of(&line);
                if let Some(id) = message.cancels() {
                    running.remove(&id).inspect(AbortHandle::abort);
                } else if !line.trim_ascii().is_empty() {
                    let mut headers = message.headers(negotiated.as_deref());
                    headers.insert("x-api-key", encoded(key));
                    let request = client.post(&url).headers(headers).body(line);
                    running.retain(|_, call| !call.is_finished());
                    running.insert(message.id.to_string(), calls.spawn(relay(request, message)));
                }
            }
            Some(ended) = calls.join_next() => {
                let Ok(Some((message, answer))) = ended else { continue };
                if message.method == "initialize" {
                    let answer: Value = serde_json::from_str(&answer).unwrap_or_default();
                    negotiated = answer["result"]["protocolVersion"].as_str().map(Into::into);
                }
                // In JSON a line break can only be spacing.
                let line = answer.replace(['\n', '\r'], " ") + "\n";
                output.write_all(line.as_bytes()).await?;
                output.flush().await?;
            }
            else => return Ok(()),
        }
    }
}

impl Message {
    /// The server says what is wrong with a line that is not a message.
    fn of(line: &[u8]) -> Self {
        let line = String::from_utf8_lossy(line);
        // serde would take an array's items for the fields.
        let object = Some(without_bom(&line).trim_start()).filter(|line| line.starts_with('{'));
        object
            .and_then(|line| serde_json::from_str(line).ok())
            .unwrap_or_default()
    }

    fn cancels(&self) -> Option<String> {
        let params = self.params.as_ref()?;
        (self.method == "notifications/cancelled").then(|| params.request_id.to_string())
    }

    fn headers(&self, negotiated: Option<&str>) -> HeaderMap {
        let params = self.params.as_ref();
        let version = params.and_then(|params| params.meta[VERSION_META_KEY].as_str());
        let negotiated = negotiated.filter(|_| self.method != "initialize");
        let name = params.and_then(|params| params.name.as_str().or(params.task_id.as_str()));
        let mut headers = HeaderMap::new();
        for (header, value) in [
            ("mcp-protocol-version", version.or(negotiated)),
            ("mcp-method", Some(self.method.as_str())),
            ("mcp-name", name),
        ] {
            if let Some(value) = value {
                headers.insert(header, encoded(value));
            }
        }
        headers
    }
}

/// The answer to write, if the message is due one.
async fn relay(request: reqwest::RequestBuilder, message: Message) -> Option<(Message, String)> {
    let sent = async {
        let response = request.timeout(CALL_TIMEOUT).send().await?;
        Ok::<_, reqwest::Error>((response.status(), response.text().await?))
    };
    let failure = |text: &str| json!({"code": -32603, "message": text});
    let error = match sent.await {
        Ok((http::StatusCode::ACCEPTED, _)) => return None,
        Ok((status, text)) => {
            let answer: Answer = serde_json::from_str(&text).unwrap_or_default();
            match (answer.jsonrpc, answer.detail) {
                (Some(_), _) if answer.id == message.id => return Some((message, text)),
                (Some(_), _) => answer.error,
                (None, Some(detail)) => failure(&detail),
                (None, None) => failure(&format!("The server answered {status}. Check --target.")),
            }
        }
        Err(error) if error.is_connect() => {
            let cause = anyhow::Error::from(error);
            failure(&format!(
                "Cannot reach Holdgate. Check --target, and --ca-cert for a private CA: {cause:#}"
            ))
        }
        Err(error) => {
            let cause = anyhow::Error::from(error.without_url());
            failure(&format!(
                "Holdgate's answer was lost. The call may have been taken all the same. The cause: {cause:#}"
            ))
        }
    };
    if message.id.is_null() {
        eprintln!(
            "error: {}",
            error["message"].as_str().unwrap_or_default().escape_debug()
        );
        return None;
    }
    let answer = json!({"jsonrpc": "2.0", "id": message.id, "error": error});
    Some((message, answer.to_string()))
}
