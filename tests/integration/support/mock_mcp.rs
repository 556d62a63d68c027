//! A loopback MCP server that records each request, and misbehaves when it is told to.

use std::{
    collections::HashMap,
    io,
    sync::{Arc, Mutex, MutexGuard},
};

use axum::{
    Router,
    body::Body,
    extract::State,
    response::{IntoResponse, Response},
};
use futures_util::{StreamExt, stream};
use holdgate::proto::Backend;
use http::{HeaderMap, Method, StatusCode};
use serde_json::{Value, json};
use tokio::net::TcpListener;

use super::mcp_backend;

#[derive(Clone)]
pub enum ToolAnswer {
    /// The text of a JSON-RPC result, sent on a stream that then stays open.
    Result(String),
    Error(i32, &'static str),
    Status(u16),
    /// An error with this code, and the HTTP status 400.
    BadRequest(i32),
    /// The stream starts, and breaks off.
    Broken,
}

#[derive(Default)]
pub struct Script {
    pub tools: Vec<Value>,
    /// Speaks only 2025-06-18, with sessions.
    pub is_legacy: bool,
    pub sessions: Vec<String>,
    /// The HTTP status for a session that is not among those, if not 404.
    pub lost_status: Option<u16>,
    /// Answers every request with this HTTP status.
    pub outage: Option<u16>,
    /// Answers every request for one of these methods with its HTTP status.
    pub failing: HashMap<&'static str, u16>,
    pub answers: HashMap<String, ToolAnswer>,
    /// Each request's JSON-RPC or HTTP method, headers and body.
    pub requests: Vec<(String, HeaderMap, String)>,
}

/// It runs on the test's runtime, and ends with it.
pub struct MockMcp {
    url: String,
    script: Arc<Mutex<Script>>,
}

impl MockMcp {
    pub async fn start(tools: &[&str]) -> Self {
        let tool = |name| json!({"name": name, "description": "Does it.", "inputSchema": {"type": "object"}});
        let script = Arc::new(Mutex::new(Script {
            tools: tools.iter().map(tool).collect(),
            ..Script::default()
        }));
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}/mcp", listener.local_addr().unwrap());
        let router = Router::new().fallback(answer).with_state(script.clone());
        tokio::spawn(axum::serve(listener, router).into_future());
        Self { url, script }
    }

    pub fn named(&self, name: &str) -> Backend {
        mcp_backend(name, &self.url)
    }

    pub fn script(&self) -> MutexGuard<'_, Script> {
        self.script.lock().unwrap()
    }

    pub fn answer(&self, tool: &str, answer: ToolAnswer) {
        self.script().answers.insert(tool.into(), answer);
    }

    /// The headers and body of each request with this method.
    pub fn requests(&self, method: &str) -> Vec<(HeaderMap, String)> {
        let requests = self.script().requests.clone().into_iter();
        let matching = requests.filter(|request| request.0 == method);
        matching.map(|(_, headers, body)| (headers, body)).collect()
    }
}

async fn answer(
    State(script): State<Arc<Mutex<Script>>>,
    verb: Method,
    headers: HeaderMap,
    body: String,
) -> Response {
    let mut script = script.lock().unwrap();
    let request: Value = serde_json::from_str(&body).unwrap_or_default();
    let method = request["method"].as_str().unwrap_or(verb.as_str());
    let session = headers.get("mcp-session-id").cloned();
    script.requests.push((method.into(), headers, body));

    let status = |code| StatusCode::from_u16(code).unwrap().into_response();
    let reply = |member, json: &str| {
        format!(
            r#"{{"jsonrpc":"2.0","id":{},"{member}":{json}}}"#,
            request["id"]
        )
    };
    let result = |json: Value| reply("result", &json.to_string());
    if let Some(code) = script.outage.or(script.failing.get(method).copied()) {
        return status(code);
    }
    match method {
        "initialize" => {
            let welcome = result(json!({"protocolVersion": "2025-06-18"}));
            let id = format!("session-{}", script.requests.len());
            script.sessions.push(id.clone());
            ([("mcp-session-id", id)], welcome).into_response()
        }
        _ if script.is_legacy && session.is_none() => status(400),
        _ if session.is_some_and(|id| !script.sessions.iter().any(|known| id == known)) => {
            status(script.lost_status.unwrap_or(404))
        }
        "ping" => result(json!({})).into_response(),
        "server/discover" => result(json!({"supportedVersions": ["2026-07-28"]})).into_response(),
        "tools/list" => {
            let at: usize = request["params"]["cursor"]
                .as_str()
                .map_or(0, |it| it.parse().unwrap());
            let next = (at + 2 < script.tools.len()).then(|| (at + 2).to_string());
            let next = next.or(script.is_legacy.then(String::new));
            let tools: Vec<_> = script.tools.iter().skip(at).take(2).collect();
            result(json!({"tools": tools, "nextCursor": next})).into_response()
        }
        "tools/call" => match script
            .answers
            .get(request["params"]["name"].as_str().unwrap())
        {
            None => result(json!({"content": []})).into_response(),
            Some(ToolAnswer::Status(code)) => status(*code),
            Some(ToolAnswer::BadRequest(code)) => {
                let error = reply("error", &json!({"code": code}).to_string());
                (StatusCode::BAD_REQUEST, error).into_response()
            }
            Some(ToolAnswer::Error(code, message)) => reply(
                "error",
                &json!({"code": code, "message": message}).to_string(),
            )
            .into_response(),
            Some(ToolAnswer::Result(json)) => {
                let noise = r#"{"jsonrpc":"2.0","method":"notifications/progress"}"#;
                let events = format!(
                    "\u{feff}data: {}\r\n\r\ndata: {noise}\r\n\r\n",
                    reply("result", json)
                );
                let events = stream::iter([io::Result::Ok(events)]).chain(stream::pending());
                Body::from_stream(events).into_response()
            }
            Some(ToolAnswer::Broken) => "id: 1\ndata:\n\n".into_response(),
        },
        _ => status(202),
    }
}
