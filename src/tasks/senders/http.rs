//! Sends a leased write to its HTTP backend.

use bytes::Bytes;
use http::HeaderValue;

use super::{Sender, Sending};
use crate::{
    domain::{
        catalog::HttpRoute,
        error::{Error, Result},
        execution::{MAX_RESULT_BYTES, Outcome, Report},
    },
    outbound::{Request, signing},
    service::Attempt,
    trace::TraceParent,
};

impl Sender for HttpRoute {
    async fn send(&self, sending: Sending<'_>) -> Report {
        let entry = &sending.attempt.entry;
        match request(self, sending.attempt, sending.trace) {
            Ok(request) => {
                let exchange = sending.client.send(request).await;
                exchange.report(&entry.submission.backend, entry.idempotent)
            }
            Err(error) => Report::of(Outcome::GivenUp, &error.message),
        }
    }
}

fn request(route: &HttpRoute, attempt: &Attempt, trace: Option<TraceParent>) -> Result<Request> {
    let write = &attempt.entry.submission;
    let (backend, signing_secret) = attempt.backend();
    let path = route.path(&attempt.body)?;
    let id = write.id.to_string();
    let own = [
        ("content-type", "application/json"),
        ("idempotency-key", &id),
        ("holdgate-action", &write.action),
    ];
    let trace = trace.map(|trace| trace.to_string());
    let trace = trace.as_deref().map(|trace| ("traceparent", trace));
    let mut headers = backend.header_map()?;
    for (name, value) in own.into_iter().chain(trace) {
        let value = HeaderValue::try_from(value).map_err(Error::internal)?;
        headers.entry(name).or_insert(value);
    }
    signing::sign(
        &mut headers,
        &[signing_secret],
        &id,
        attempt.body.text().as_bytes(),
    )?;
    Ok(Request {
        method: route.method.parse().map_err(Error::internal)?,
        url: backend.url(&path)?,
        headers,
        body: Bytes::copy_from_slice(attempt.body.text().as_bytes()),
        timeout: backend.timeout,
        max_answer_bytes: MAX_RESULT_BYTES,
    })
}
