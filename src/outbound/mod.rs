//! The one HTTP client for backends and webhooks. It sends a request at most once, only to an
//! allowed address, and says how far the request got.

mod connect;
mod decoding;
pub mod mcp;
pub mod signing;
#[cfg(test)]
mod tests;

use std::{
    borrow::Cow,
    error::Error as StdError,
    io, iter,
    sync::Arc,
    time::{Duration, SystemTime},
};

use anyhow::Context;
use bytes::Bytes;
use futures_util::TryStreamExt;
use http::{HeaderMap, Method, header};
use http_body_util::{BodyExt, Limited};
use tokio::{
    io::AsyncBufReadExt,
    time::{Instant, timeout_at},
};
use tokio_util::io::StreamReader;
use url::Url;

use crate::domain::{
    error::Error,
    execution::{Outcome, Report},
    network::AllowedNetworks,
};

/// A request that meets a connection just as the backend closes it has an unknown outcome, so
/// ours are dropped before any common server's idle limit.
const IDLE_CONNECTION_LIFE: Duration = Duration::from_secs(1);

/// Keeps a wild `Retry-After` from overflowing a caller's arithmetic.
const MAX_RETRY_AFTER: Duration = Duration::from_secs(365 * 24 * 3600);

/// More than any one chunk, so that an oversized answer still gives its start.
const RAW_SLACK_BYTES: usize = 1 << 20;

/// A scheme, the longest host name and a port.
const MAX_ORIGIN_BYTES: usize = 270;

pub struct Request {
    pub method: Method,
    pub url: Url,
    pub headers: HeaderMap,
    pub body: Bytes,
    /// Covers everything from the name lookup to the answer's last byte.
    pub timeout: Duration,
    pub max_answer_bytes: usize,
}

/// How far a request got. No message holds the URL's path or query, which come from the body.
#[derive(Debug)]
pub enum Exchange {
    /// The address is not allowed. Nothing was dialled.
    Blocked(String),
    /// It is certain that no byte of the request left.
    NotSent(String),
    /// The request may have arrived, and no status came back.
    Lost(String),
    Answered(Answer),
}

impl Exchange {
    /// What it shows of a write to this backend.
    pub fn report(self, backend: &str, idempotent: bool) -> Report {
        match self {
            Self::Blocked(why) => {
                tracing::warn!(
                    backend,
                    ?why,
                    "the outbound guard refused a backend's address"
                );
                Report::of(Outcome::GivenUp, &why)
            }
            Self::NotSent(why) => Report::unanswered(Outcome::NotRun, &why),
            Self::Lost(why) => Report::unanswered(Outcome::Unknown, &why),
            Self::Answered(answer) => answer.report(idempotent),
        }
    }
}

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub headers: HeaderMap,
    pub retry_after: Option<Duration>,
    pub body: Vec<u8>,
    /// False when the body was oversized, stalled, broke off or did not decode, and `body` is only its start.
    pub complete: bool,
}

impl Answer {
    fn report(&self, idempotent: bool) -> Report {
        let outcome = Outcome::of_http_status(self.status, idempotent);
        let report = match (outcome, self.header("stripe-should-retry")) {
            (Outcome::Ran, _) => Report::ran(&self.body, self.complete),
            (_, Some(advice)) if advice.eq_ignore_ascii_case("false") => {
                self.setback(outcome.without_retry())
            }
            _ => self.setback(outcome),
        };
        Report {
            http_status: Some(self.status),
            retry_after: self.retry_after,
            ..report
        }
    }

    fn setback(&self, outcome: Outcome) -> Report {
        let (status, quoted) = (self.status, String::from_utf8_lossy(&self.body));
        let location = self.header("location");
        let Some(location) = location.filter(|_| (300..400).contains(&status)) else {
            let detail = format!("The backend answered {status}. {quoted}");
            return Report::quoting(outcome, detail.trim_end());
        };
        let pointing_to = |place: &str| {
            format!(
                "The backend answered {status} and pointed to {place}. Holdgate follows no redirect."
            )
        };
        // The rest of the address may repeat values from the body.
        let origin = Url::parse(&location).map(|url| url.origin().ascii_serialization());
        let origin = origin.ok().filter(|it| it.len() <= MAX_ORIGIN_BYTES);
        let detail = format!("{} {quoted}", pointing_to(&location));
        Report {
            public_detail: pointing_to(origin.as_deref().unwrap_or("another path")),
            ..Report::quoting(outcome, detail.trim_end())
        }
    }

    fn header(&self, name: &str) -> Option<Cow<'_, str>> {
        let value = self.headers.get(name)?;
        Some(String::from_utf8_lossy(value.as_bytes()))
    }
}

#[derive(Clone)]
pub struct Client {
    http: reqwest::Client,
    allowed: Arc<AllowedNetworks>,
}

impl Client {
    pub fn new(
        allowed: AllowedNetworks,
        private_cas: &[reqwest::Certificate],
    ) -> anyhow::Result<Self> {
        let allowed = Arc::new(allowed);
        let http = build_with_roots(private_cas, || {
            // hyper-util's one retry of its own stays: it takes only a request that a closed
            // pooled connection handed back unwritten.
            reqwest::Client::builder()
                .retry(reqwest::retry::never())
                .redirect(reqwest::redirect::Policy::none())
                .no_proxy()
                // With HTTP/2, one connection's end would leave many outcomes unknown.
                .http1_only()
                .pool_idle_timeout(IDLE_CONNECTION_LIFE)
                .dns_resolver(connect::GuardedResolver(allowed.clone()))
                .connector_layer(tower::util::MapFutureLayer::new(connect::limit_time))
        })?;
        Ok(Self { http, allowed })
    }

    pub async fn send(&self, request: Request) -> Exchange {
        self.send_until(request, |_| false).await
    }

    /// Stops reading once `enough` says so. That is asked when the headers come and after each chunk,
    /// and may take out of the body what it has read.
    async fn send_until(
        &self,
        request: Request,
        enough: impl FnMut(&mut Vec<u8>) -> bool,
    ) -> Exchange {
        if let Err(refusal) = self.allowed.check_literal_host(&request.url) {
            return Exchange::Blocked(refusal.message);
        }
        let deadline = Instant::now() + request.timeout;
        let mut outgoing = reqwest::Request::new(request.method, request.url);
        *outgoing.headers_mut() = framed(request.headers, &request.body);
        *outgoing.body_mut() = Some(request.body.into());

        let sending = connect::within(request.timeout, async { self.http.execute(outgoing).await });
        match timeout_at(deadline, sending).await {
            Ok(Ok(response)) => Exchange::Answered(
                read_answer(response, request.max_answer_bytes, deadline, enough).await,
            ),
            Ok(Err(error)) => classify(error),
            Err(_) => Exchange::Lost(format!("No answer came within {:?}.", request.timeout)),
        }
    }
}

/// Builds a client that trusts `private_cas` and the machine's CA certificates, or Mozilla's where
/// it has none.
pub fn build_with_roots(
    private_cas: &[reqwest::Certificate],
    builder: impl Fn() -> reqwest::ClientBuilder,
) -> anyhow::Result<reqwest::Client> {
    let builder = || builder().user_agent(concat!("holdgate/", env!("CARGO_PKG_VERSION")));
    let private = private_cas.iter().cloned();
    let trusting = match builder().build() {
        Ok(client) if private_cas.is_empty() => return Ok(client),
        Ok(_) => builder().tls_certs_merge(private),
        Err(_) => {
            let public = webpki_root_certs::TLS_SERVER_ROOT_CERTS
                .iter()
                .filter_map(|root| reqwest::Certificate::from_der(root).ok());
            builder().tls_certs_only(public.chain(private))
        }
    };
    trusting.build().context("cannot set up the HTTP client")
}

/// A stored header must not make the backend read a different body from the one approved.
fn framed(mut headers: HeaderMap, body: &[u8]) -> HeaderMap {
    headers.remove(header::TRANSFER_ENCODING);
    headers.insert(header::CONTENT_LENGTH, body.len().into());
    headers
}

fn classify(error: reqwest::Error) -> Exchange {
    let error = error.without_url();
    let causes = || iter::successors(Some(&error as &dyn StdError), |&cause| cause.source());
    if let Some(refusal) = causes().find_map(|cause| cause.downcast_ref::<Error>()) {
        return Exchange::Blocked(refusal.message.clone());
    }
    let cause = causes().last().unwrap_or(&error);
    if error.is_connect() {
        Exchange::NotSent(format!("Could not connect: {cause}."))
    } else if error.is_builder() {
        Exchange::NotSent(format!("Could not form the request: {cause}."))
    } else {
        Exchange::Lost(format!("The call broke off without an answer: {cause}."))
    }
}

async fn read_answer(
    response: reqwest::Response,
    limit: usize,
    deadline: Instant,
    mut enough: impl FnMut(&mut Vec<u8>) -> bool,
) -> Answer {
    let (head, raw) = http::Response::from(response).into_parts();
    let mut body = Vec::new();
    enough(&mut body);
    let reading = async {
        // Bounded too, since compressed bytes need not yield any others.
        let raw = Limited::new(raw, limit + RAW_SLACK_BYTES).into_data_stream();
        let raw = StreamReader::new(raw.map_err(io::Error::other));
        let mut decoded = decoding::decoded(Box::pin(raw), &head.headers).await?;
        loop {
            let chunk = decoded.fill_buf().await?;
            let (length, room) = (chunk.len(), limit - body.len());
            body.extend_from_slice(&chunk[..length.min(room)]);
            decoded.consume(length);
            if length == 0 || enough(&mut body) || length > room {
                return io::Result::Ok(length == 0);
            }
        }
    };
    let complete = matches!(timeout_at(deadline, reading).await, Ok(Ok(true)));
    Answer {
        status: head.status.as_u16(),
        retry_after: head
            .headers
            .get(header::RETRY_AFTER)
            .and_then(|value| parse_retry_after(value.to_str().ok()?, SystemTime::now())),
        headers: head.headers,
        body,
        complete,
    }
}

fn parse_retry_after(text: &str, now: SystemTime) -> Option<Duration> {
    let delay = match text.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => {
            Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
        }
        _ => {
            let date = httpdate::parse_http_date(text).ok()?;
            date.duration_since(now).unwrap_or_default()
        }
    };
    Some(delay.min(MAX_RETRY_AFTER))
}
