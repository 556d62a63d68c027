//! The HTTP requests of a session, and the replies to what the server asks meanwhile.

use std::{
    convert::Infallible,
    future::pending,
    sync::atomic::{AtomicBool, Ordering},
    time::Duration,
};

use http::{HeaderMap, HeaderValue, Method, header};
use tokio::{
    sync::{Notify, mpsc},
    time::sleep,
};
use uuid::Uuid;

use super::{
    answer::{Response, ServerRequest},
    messages::{MAX_MESSAGE_BYTES, Messages},
};
use crate::{
    domain::{
        catalog::Backend,
        error::{Error, Result},
        execution::{Outcome, Report},
        text,
    },
    outbound::{Client, Exchange, Request, signing},
};

pub const SESSION_HEADER: &str = "mcp-session-id";
/// Far more than is kept, since only the end of a result may say that the tool failed.
const MAX_ANSWER_BYTES: usize = 64 << 20;
const MAX_WAITING_QUESTIONS: usize = 64;
const FIRST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

pub struct Link<'a> {
    pub client: &'a Client,
    pub backend: &'a Backend,
    pub signing_secret: &'a str,
    /// `None` during `initialize`.
    pub version: Option<&'static str>,
    pub session_id: Option<HeaderValue>,
    /// The server asked for something, so a tool had begun its work.
    pub has_declined: AtomicBool,
}

/// A message to send.
pub struct Post<'a> {
    pub id: &'a str,
    /// The `webhook-id` of its signature.
    pub signed_as: &'a str,
    pub text: String,
    pub headers: HeaderMap,
    /// What each member of the result may take before it is cut.
    pub budget: usize,
}

/// What came of a message that the server took.
pub struct Accepted {
    pub http_status: u16,
    pub session_id: Option<HeaderValue>,
    pub response: Result<Response, Report>,
}

impl Link<'_> {
    pub async fn post(&self, post: Post<'_>) -> Result<Accepted, Report> {
        let request = self.request(Method::POST, post.signed_as, post.text, post.headers);
        let request = request.map_err(|error| Report::of(Outcome::GivenUp, &error.message))?;
        let mut messages = Messages::new(post.budget);
        let heard = self
            .read(request, Some(post.id), &mut messages, || {})
            .await;
        let response = (heard.response).or_else(|| Response::parse(messages.unfinished(), post.id));
        // In the current revision, an error from within a tool can come with a 400.
        let follows_work = response.as_ref().is_some_and(Response::follows_work);
        let answer = match heard.exchange {
            Exchange::Answered(it) if it.status / 100 == 2 || it.status == 400 && follows_work => {
                it
            }
            failure => return Err(failure.report(&self.backend.name, self.backend.idempotent)),
        };
        let no_response = || match heard.is_oversized {
            true => too_large(&answer.body),
            false => Report::unanswered(
                Outcome::Unknown,
                "The MCP server's answer broke off, or held no response.",
            ),
        };
        Ok(Accepted {
            http_status: answer.status,
            session_id: answer.headers.get(SESSION_HEADER).cloned(),
            response: response.ok_or_else(no_response),
        })
    }

    /// Holds the session's own stream open, and never returns. The official SDKs send a request there
    /// unless a tool ties it to its call, and drop it if nobody listens.
    pub async fn listen(&self, settled: &Notify) -> Infallible {
        let mut pause = FIRST_PAUSE;
        while let Ok(request) = self.bare_request(Method::GET) {
            let mut messages = Messages::new(text::MAX_NOTE_BYTES);
            let heard = self.read(request, None, &mut messages, || settled.notify_one());
            let Exchange::Answered(answer) = heard.await.exchange else {
                break;
            };
            let kind = answer.header("content-type").unwrap_or_default();
            // A session has one such stream, and 409 means that another call has it for now.
            if answer.status != 409 && !(answer.status == 200 && kind.contains("event-stream")) {
                break;
            }
            sleep(pause).await;
            pause = LONGEST_PAUSE.min(pause * 2);
        }
        settled.notify_one();
        pending().await
    }

    /// Reads until the response to `id`, since a server may leave its stream open after that.
    async fn read(
        &self,
        request: Request,
        id: Option<&str>,
        messages: &mut Messages,
        on_bytes: impl Fn(),
    ) -> Heard {
        let (asked, mut questions) = mpsc::channel(MAX_WAITING_QUESTIONS);
        let (mut response, mut is_oversized, mut total) = (None, false, 0);
        let enough = |body: &mut Vec<u8>| {
            on_bytes();
            let fresh = &body[total.min(text::MAX_NOTE_BYTES)..];
            total += fresh.len();
            for data in fresh.iter().filter_map(|&byte| messages.push(byte)) {
                if let Some(question) = ServerRequest::parse(&data) {
                    let _ = asked.try_send(question);
                } else if let (None, Some(id)) = (&response, id) {
                    response = Response::parse(&data, id);
                }
            }
            // Only its start stays, for an error to quote.
            body.truncate(text::MAX_NOTE_BYTES);
            is_oversized =
                total > MAX_ANSWER_BYTES || messages.unfinished().len() > MAX_MESSAGE_BYTES;
            response.is_some() || is_oversized
        };
        let replies = async {
            while let Some(question) = questions.recv().await {
                self.reply(&question).await;
            }
            pending().await
        };
        let exchange = tokio::select! {
            exchange = self.client.send_until(request, enough) => exchange,
            never = replies => never,
        };
        Heard {
            exchange,
            response,
            is_oversized,
        }
    }

    async fn reply(&self, question: &ServerRequest) {
        self.has_declined
            .fetch_or(!question.is_ping(), Ordering::Relaxed);
        let reply = self.request(
            Method::POST,
            &fresh_id(),
            question.reply(),
            HeaderMap::new(),
        );
        if let Ok(mut reply) = reply {
            reply.max_answer_bytes = 0;
            self.client.send(reply).await;
        }
    }

    pub fn bare_request(&self, method: Method) -> Result<Request> {
        self.request(method, &fresh_id(), String::new(), HeaderMap::new())
    }

    fn request(&self, method: Method, id: &str, text: String, own: HeaderMap) -> Result<Request> {
        let mut headers = self.backend.header_map()?;
        let json = HeaderValue::from_static("application/json");
        let either = HeaderValue::from_static("application/json, text/event-stream");
        headers.insert(header::CONTENT_TYPE, json);
        headers.insert(header::ACCEPT, either);
        headers.extend(own);
        if let Some(version) = self.version {
            headers.insert("mcp-protocol-version", HeaderValue::from_static(version));
        }
        if let Some(session) = &self.session_id {
            headers.insert(SESSION_HEADER, session.clone());
        }
        signing::sign(&mut headers, &[self.signing_secret], id, text.as_bytes())?;
        Ok(Request {
            method,
            url: self.backend.base_url.parse().map_err(Error::internal)?,
            headers,
            body: text.into(),
            timeout: self.backend.timeout,
            max_answer_bytes: MAX_ANSWER_BYTES,
        })
    }
}

struct Heard {
    exchange: Exchange,
    response: Option<Response>,
    is_oversized: bool,
}

fn too_large(start: &[u8]) -> Report {
    let public_detail = "The MCP server's answer was too large to read to its end.";
    let detail = format!(
        "{public_detail} It began: {}",
        String::from_utf8_lossy(start)
    );
    Report {
        public_detail: public_detail.to_owned(),
        result_incomplete: true,
        ..Report::quoting(Outcome::UnknownForGood, &detail)
    }
}

pub fn fresh_id() -> String {
    Uuid::new_v4().to_string()
}
