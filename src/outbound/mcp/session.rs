//! One conversation with an MCP server. Nothing in it is ever sent twice.

use std::time::Duration;

use http::{HeaderMap, HeaderValue, Method, header};
use serde_json::{Value, json};
use uuid::Uuid;

use super::{
    LEGACY, MODERN, VERSION_META_KEY,
    answer::{Events, Response},
    headers,
};
use crate::{
    domain::{
        body::{Body, without_bom},
        catalog::Backend,
        entry::Submission,
        error::{Error, Result},
        execution::{MAX_RESULT_BYTES, Outcome, Report},
    },
    outbound::{Client, Exchange, Request, signing},
    trace::TraceParent,
};

/// More than a result may take, since only a whole response says whether the tool failed.
const MAX_ANSWER_BYTES: usize = 4 * MAX_RESULT_BYTES;
const FAREWELL_TIMEOUT: Duration = Duration::from_secs(2);
const SESSION_HEADER: &str = "mcp-session-id";

/// A failure is a [`Report`] of what that one request showed.
pub struct Session<'a> {
    client: &'a Client,
    backend: &'a Backend,
    signing_secret: &'a str,
    /// `None` during `initialize`.
    version: Option<&'static str>,
    id: Option<HeaderValue>,
    http_status: Option<u16>,
}

impl<'a> Session<'a> {
    /// Speaks the current revision if the server does, and otherwise the newest that it will.
    pub async fn open(
        client: &'a Client,
        backend: &'a Backend,
        signing_secret: &'a str,
    ) -> Result<Self, Report> {
        let mut session = Self {
            client,
            backend,
            signing_secret,
            version: Some(MODERN),
            id: None,
            http_status: None,
        };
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
        (session.version, session.id) = (None, None);
        let hello = json!({"protocolVersion": LEGACY[0], "capabilities": {}, "clientInfo": us()});
        let welcome = session.ask("initialize", hello).await;
        // A server that speaks only the current revision refuses this, whatever its health.
        let welcome = welcome.map_err(|refusal| outage.unwrap_or(refusal))?;
        let chosen = &welcome["protocolVersion"];
        session.version = LEGACY.into_iter().find(|version| chosen == version);
        if session.version.is_none() {
            let detail = format!("The MCP server speaks revision {chosen}, and Holdgate does not.");
            return Err(Report::of(Outcome::Refused, &detail));
        }
        let ready = r#"{"jsonrpc":"2.0","method":"notifications/initialized"}"#;
        session
            .post(&fresh_id(), ready.into(), HeaderMap::new())
            .await?;
        Ok(session)
    }

    /// The result of a request that changes nothing.
    pub async fn ask(&mut self, method: &'static str, mut params: Value) -> Result<Value, Report> {
        if let Some(meta) = self.meta() {
            params["_meta"] = meta;
        }
        let (id, params) = (fresh_id(), params.to_string());
        let response = self.request(&id, method, &params, HeaderMap::new()).await?;
        let result = response.result.as_ref();
        let result = result.and_then(|result| serde_json::from_str(result.get()).ok());
        result
            .ok_or_else(|| self.answered(Report::quoting(Outcome::Refused, &response.complaint())))
    }

    /// The body goes into the request as it is, but for a byte-order mark.
    pub async fn call(
        &mut self,
        write: &Submission,
        body: &Body,
        input_schema: &str,
        trace: Option<TraceParent>,
    ) -> Report {
        let (id, tool) = (write.id.to_string(), write.route.tool());
        let mut own = HeaderMap::new();
        own.insert("idempotency-key", headers::encoded(&id));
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
        match self.request(&id, "tools/call", &params, own).await {
            Ok(response) => self.answered(response.report()),
            Err(report) => report,
        }
    }

    fn meta(&self) -> Option<Value> {
        (self.version == Some(MODERN)).then(|| {
            json!({
                VERSION_META_KEY: MODERN,
                "io.modelcontextprotocol/clientInfo": us(),
                "io.modelcontextprotocol/clientCapabilities": {},
            })
        })
    }

    async fn request(
        &mut self,
        id: &str,
        method: &'static str,
        params: &str,
        mut own: HeaderMap,
    ) -> Result<Response, Report> {
        own.insert("mcp-method", HeaderValue::from_static(method));
        let text =
            format!(r#"{{"jsonrpc":"2.0","id":"{id}","method":"{method}","params":{params}}}"#);
        self.post(id, text, own).await?.ok_or_else(|| {
            let detail = "The MCP server's answer broke off, was over 4 MiB, or held no response.";
            self.answered(Report::unanswered(Outcome::Unknown, detail))
        })
    }

    async fn post(
        &mut self,
        id: &str,
        text: String,
        own: HeaderMap,
    ) -> Result<Option<Response>, Report> {
        let request = self.http_request(id, text, own);
        let request = request.map_err(|error| Report::of(Outcome::GivenUp, &error.message))?;
        let (mut events, mut response) = (Events::default(), None);
        // A server may leave its stream open after the response.
        let has_response = |body: &[u8]| {
            while response.is_none()
                && let Some(data) = events.next(body)
            {
                response = Response::parse(&data, id);
            }
            response.is_some()
        };
        match self.client.send_until(request, has_response).await {
            Exchange::Answered(answer) if (200..300).contains(&answer.status) => {
                self.http_status = Some(answer.status);
                if self.version.is_none() {
                    self.id = answer.headers.get(SESSION_HEADER).cloned();
                }
                Ok(response.or_else(|| Response::parse(&answer.body, id)))
            }
            failure => Err(failure.report(&self.backend.name, self.backend.idempotent)),
        }
    }

    fn http_request(&self, id: &str, text: String, own: HeaderMap) -> Result<Request> {
        let mut headers = self.backend.header_map()?;
        let json = HeaderValue::from_static("application/json");
        let either = HeaderValue::from_static("application/json, text/event-stream");
        headers.insert(header::CONTENT_TYPE, json);
        headers.insert(header::ACCEPT, either);
        headers.extend(own);
        if let Some(version) = self.version {
            headers.insert("mcp-protocol-version", HeaderValue::from_static(version));
        }
        if let Some(session) = &self.id {
            headers.insert(SESSION_HEADER, session.clone());
        }
        signing::sign(&mut headers, &[self.signing_secret], id, text.as_bytes())?;
        Ok(Request {
            method: Method::POST,
            url: self.backend.base_url.parse().map_err(Error::internal)?,
            headers,
            body: text.into(),
            timeout: self.backend.timeout,
            max_answer_bytes: MAX_ANSWER_BYTES,
        })
    }

    fn answered(&self, report: Report) -> Report {
        Report {
            http_status: self.http_status,
            ..report
        }
    }
}

impl Drop for Session<'_> {
    /// Lets the server forget the session. No outcome waits for that.
    fn drop(&mut self) {
        if self.id.is_some()
            && let Ok(mut request) = self.http_request(&fresh_id(), String::new(), HeaderMap::new())
        {
            (request.method, request.timeout) = (Method::DELETE, FAREWELL_TIMEOUT);
            let client = self.client.clone();
            tokio::spawn(async move { client.send(request).await });
        }
    }
}

fn fresh_id() -> String {
    Uuid::new_v4().to_string()
}

fn us() -> Value {
    json!({"name": "holdgate", "version": env!("CARGO_PKG_VERSION")})
}
