//! One conversation with an MCP server. Nothing in it is ever sent twice.

use std::{sync::atomic::Ordering, time::Duration};

use http::{HeaderMap, HeaderValue, Method};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tokio::{sync::Notify, time::timeout};

use super::{
    LEGACY, MODERN, VERSION_META_KEY, headers,
    link::{Accepted, Link, Post, fresh_id},
    messages::MAX_MESSAGE_BYTES,
};
use crate::{
    domain::{
        approvals::Entry,
        body::{Body, without_bom},
        catalog::Backend,
        execution::{MAX_RESULT_BYTES, Outcome, Report},
    },
    outbound::Client,
    trace::TraceParent,
};

const FAREWELL_TIMEOUT: Duration = Duration::from_secs(2);
/// How long a call waits for the session's own stream, whose headers some servers hold back.
const LISTENING_PATIENCE: Duration = Duration::from_millis(500);

/// What it takes to go on with a session, from any replica.
#[derive(Deserialize, Serialize)]
pub struct SessionHandle {
    pub address: String,
    id: String,
    version: String,
}

/// A failure is a [`Report`] of what that one request showed.
pub struct Session<'a> {
    link: Link<'a>,
    /// Otherwise the server is told to forget the session when this is dropped.
    pub is_kept: bool,
}

impl<'a> Session<'a> {
    fn new(client: &'a Client, backend: &'a Backend, signing_secret: &'a str) -> Self {
        let link = Link {
            client,
            backend,
            signing_secret,
            version: Some(MODERN),
            session_id: None,
            has_declined: false.into(),
        };
        Self {
            link,
            is_kept: false,
        }
    }

    /// Speaks the current revision if the server does, and otherwise the newest that it will.
    pub async fn open(
        client: &'a Client,
        backend: &'a Backend,
        signing_secret: &'a str,
    ) -> Result<Self, Report> {
        let mut session = Self::new(client, backend, signing_secret);
        let offers_modern = |found: &Value| {
            let versions = found["supportedVersions"].as_array();
            versions.is_some_and(|versions| versions.contains(&MODERN.into()))
        };
        // Some older servers answer a method that they do not know with a 5xx.
        let outage = match session.ask("server/discover", json!({})).await {
            Ok(found) if offers_modern(&found) => return Ok(session),
            Err(report) if matches!(report.http_status, None | Some(429)) => return Err(report),
            other => other.err().filter(|it| it.http_status >= Some(500)),
        };
        session.link.version = None;
        let hello = json!({"protocolVersion": LEGACY[0], "capabilities": {}, "clientInfo": us()});
        let welcome = session.ask("initialize", hello).await;
        // A server that speaks only the current revision refuses this, whatever its health.
        let welcome = welcome.map_err(|refusal| outage.unwrap_or(refusal))?;
        let chosen = &welcome["protocolVersion"];
        session.link.version = LEGACY.into_iter().find(|version| chosen == version);
        if session.link.version.is_none() {
            let detail = format!("The MCP server speaks revision {chosen}, and Holdgate does not.");
            return Err(Report::of(Outcome::Refused, &detail));
        }
        let id = &fresh_id();
        let ready = Post {
            id,
            signed_as: id,
            text: r#"{"jsonrpc":"2.0","method":"notifications/initialized"}"#.into(),
            headers: HeaderMap::new(),
            budget: 0,
        };
        session.link.post(ready).await?;
        Ok(session)
    }

    pub fn resume(
        client: &'a Client,
        backend: &'a Backend,
        signing_secret: &'a str,
        handle: &SessionHandle,
    ) -> Self {
        let mut session = Self::new(client, backend, signing_secret);
        session.link.version = LEGACY.into_iter().find(|&it| it == handle.version);
        session.link.session_id = HeaderValue::try_from(&handle.id).ok();
        session.is_kept = true;
        session
    }

    /// `None` if the server keeps no sessions.
    pub fn handle(&self) -> Option<SessionHandle> {
        Some(SessionHandle {
            address: self.link.backend.base_url.clone(),
            id: String::from_utf8_lossy(self.link.session_id.as_ref()?.as_bytes()).into(),
            version: self.link.version?.to_owned(),
        })
    }

    /// Whether a call was turned away because the server no longer knows the session.
    pub async fn is_lost(&mut self, call: &Report) -> bool {
        if self.link.session_id.is_none() || call.outcome != Outcome::Refused {
            return false;
        }
        match call.http_status {
            Some(404) => true,
            // Many servers say it this way, which might also be about the call alone.
            Some(400 | 403) => {
                let ping = self.ask("ping", json!({})).await;
                ping.is_err_and(|ping| ping.http_status == call.http_status)
            }
            _ => false,
        }
    }

    /// The result of a request that changes nothing.
    pub async fn ask(&mut self, method: &'static str, mut params: Value) -> Result<Value, Report> {
        if let Some(meta) = self.meta() {
            params["_meta"] = meta;
        }
        let id = fresh_id();
        let request = request(&id, method, &params.to_string(), HeaderMap::new());
        let Accepted {
            http_status,
            session_id,
            response,
        } = self.link.post(request).await?;
        if method == "initialize" {
            self.link.session_id = session_id;
        }
        let result = response.and_then(|response| {
            let result = response.result.as_ref();
            let result = result.and_then(|result| serde_json::from_str(result.get()).ok());
            result.ok_or_else(|| Report::quoting(Outcome::Refused, &response.complaint()))
        });
        result.map_err(|report| answered(http_status, report))
    }

    /// The body goes into the request as it is, but for a byte-order mark.
    pub async fn call(
        &self,
        tool: &str,
        entry: &Entry,
        body: &Body,
        input_schema: &str,
        trace: Option<TraceParent>,
    ) -> Report {
        let write = &entry.submission;
        let entry_id = write.id.to_string();
        let mut own = HeaderMap::new();
        own.insert("idempotency-key", headers::encoded(&entry_id));
        own.insert("holdgate-action", headers::encoded(&write.action));
        if let Some(trace) = trace {
            own.insert("traceparent", headers::encoded(&trace.to_string()));
        }
        let mut meta = String::new();
        if let Some(value) = self.meta() {
            meta = format!(r#","_meta":{value}"#);
            own.insert("mcp-name", headers::encoded(tool));
            let schema = serde_json::from_str(without_bom(input_schema)).unwrap_or_default();
            headers::mirror(&schema, body.root(), &mut own);
        }
        let (name, arguments) = (json!(tool), without_bom(body.text()));
        let params = format!(r#"{{"name":{name},"arguments":{arguments}{meta}}}"#);
        // A session must never see one id twice.
        let id = match entry.attempts {
            ..=1 => entry_id.clone(),
            attempt => format!("{entry_id}-{attempt}"),
        };
        let call = Post {
            signed_as: &entry_id,
            budget: MAX_RESULT_BYTES,
            ..request(&id, "tools/call", &params, own)
        };
        let taken = match self.post_while_listening(call).await {
            Ok(taken) => taken,
            Err(report) => return report,
        };
        let has_declined = self.link.has_declined.load(Ordering::Relaxed);
        let report = taken.response.map(|response| response.report(has_declined));
        answered(taken.http_status, report.unwrap_or_else(|report| report))
    }

    async fn post_while_listening(&self, post: Post<'_>) -> Result<Accepted, Report> {
        if self.link.session_id.is_none() {
            return self.link.post(post).await;
        }
        let settled = Notify::new();
        let posting = async {
            let _ = timeout(LISTENING_PATIENCE, settled.notified()).await;
            self.link.post(post).await
        };
        tokio::select! {
            taken = posting => taken,
            never = self.link.listen(&settled) => match never {},
        }
    }

    fn meta(&self) -> Option<Value> {
        (self.link.version == Some(MODERN)).then(|| {
            json!({
                VERSION_META_KEY: MODERN,
                "io.modelcontextprotocol/clientInfo": us(),
                "io.modelcontextprotocol/clientCapabilities": {},
            })
        })
    }
}

impl Drop for Session<'_> {
    /// No outcome waits for the farewell.
    fn drop(&mut self) {
        if !self.is_kept
            && self.link.session_id.is_some()
            && let Ok(mut request) = self.link.bare_request(Method::DELETE)
        {
            (request.timeout, request.max_answer_bytes) = (FAREWELL_TIMEOUT, 0);
            let client = self.link.client.clone();
            tokio::spawn(async move { client.send(request).await });
        }
    }
}

fn request<'a>(
    id: &'a str,
    method: &'static str,
    params: &str,
    mut headers: HeaderMap,
) -> Post<'a> {
    headers.insert("mcp-method", HeaderValue::from_static(method));
    Post {
        id,
        signed_as: id,
        text: format!(r#"{{"jsonrpc":"2.0","id":"{id}","method":"{method}","params":{params}}}"#),
        headers,
        // More than a message may take, so nothing is cut.
        budget: 2 * MAX_MESSAGE_BYTES,
    }
}

fn answered(http_status: u16, report: Report) -> Report {
    Report {
        http_status: Some(http_status),
        ..report
    }
}

fn us() -> Value {
    json!({"name": "holdgate", "version": env!("CARGO_PKG_VERSION")})
}
