//! Turns the parts of a request into typed values. Each refusal is a problem document.

use std::sync::Arc;

use axum::extract::{FromRequest, FromRequestParts, Path, Request};
use futures_util::StreamExt;
use http::{HeaderMap, request::Parts};
use serde::de::DeserializeOwned;

use super::Reply;
use crate::{
    admission::Allowance,
    domain::{
        access::{Capability, token},
        body::{Body, MAX_BODY_BYTES, without_bom},
        error::{Error, Reason, Result},
        ids::{self, EntryId},
    },
    service::{Permit, Service},
    view::problem::Problem,
};

/// A client that is cut off while it sends sees a broken pipe, and not the refusal.
const MAX_DISCARDED_BYTES: usize = 32 << 20;

/// A handler names its permit first, so that a caller is refused before anything is read.
impl<C: Capability> FromRequestParts<Arc<Service>> for Permit<C> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, service: &Arc<Service>) -> Reply<Self> {
        let allowance = Allowance::of_request(&parts.extensions)?;
        let token = token::presented(&parts.headers)?;
        Ok(service
            .authenticator
            .authenticate(allowance, token)
            .await?
            .permit()?)
    }
}

/// The one variable part of a route's path.
pub struct Segment(pub String);

impl<S: Send + Sync> FromRequestParts<S> for Segment {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Reply<Self> {
        match Path::from_request_parts(parts, state).await {
            Ok(Path(segment)) => Ok(Self(segment)),
            Err(_) => Err(Error::invalid("The path must be UTF-8 once it is decoded.").into()),
        }
    }
}

impl<S: Send + Sync> FromRequestParts<S> for EntryId {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Reply<Self> {
        let Segment(id) = Segment::from_request_parts(parts, state).await?;
        Ok(ids::parse("The entry's id", &id)?)
    }
}

/// The body as it came, whatever its content type says.
pub struct Text(pub String);

impl<S: Send + Sync> FromRequest<S> for Text {
    type Rejection = Problem;

    async fn from_request(request: Request, _: &S) -> Reply<Self> {
        let bytes = read(request.into_body()).await?;
        let text = String::from_utf8(bytes).map_err(|error| {
            let place = error.utf8_error().valid_up_to();
            let message =
                format!("The body is not UTF-8 at byte {place}. Send uncompressed UTF-8 JSON.");
            Error::new(Reason::InvalidBody, message)
        })?;
        Ok(Self(text))
    }
}

async fn read(body: axum::body::Body) -> Result<Vec<u8>> {
    let mut chunks = body.into_data_stream();
    let (mut bytes, mut size) = (Vec::new(), 0);
    while size <= MAX_DISCARDED_BYTES
        && let Some(chunk) = chunks.next().await
    {
        let chunk = chunk.map_err(|_| Error::invalid("The body broke off. Send it again."))?;
        size += chunk.len();
        if size <= MAX_BODY_BYTES {
            bytes.extend_from_slice(&chunk);
        }
    }
    if size > MAX_BODY_BYTES {
        return Err(Error::new(
            Reason::BodyTooLarge,
            format!("The body is over the limit of 1 MiB ({MAX_BODY_BYTES} bytes). Send less."),
        ));
    }
    Ok(bytes)
}

/// A JSON object of the call's own fields. No body at all is an empty object.
pub struct Fields<T>(pub T);

impl<S: Send + Sync, T: DeserializeOwned> FromRequest<S> for Fields<T> {
    type Rejection = Problem;

    async fn from_request(request: Request, state: &S) -> Reply<Self> {
        let Text(text) = Text::from_request(request, state).await?;
        let body = Body::parse(text)?;
        let mut json = serde_json::Deserializer::from_str(without_bom(body.text()));
        let fields = serde_path_to_error::deserialize(&mut json).map_err(|error| {
            Error::invalid(format!("The body does not fit this route: {error}."))
        })?;
        Ok(Self(fields))
    }
}

/// Empty if the header is missing.
pub fn header<'a>(headers: &'a HeaderMap, name: &str) -> Result<&'a str> {
    let mut values = headers.get_all(name).iter();
    let Some(value) = values.next() else {
        return Ok("");
    };
    if values.any(|other| other != value) {
        return Err(Error::invalid(format!("Send one {name} header only.")));
    }
    str::from_utf8(value.as_bytes())
        .map_err(|_| Error::invalid(format!("The {name} header must be UTF-8.")))
}

/// What a quoted string of RFC 8941 holds. `None` if the text is not one, or holds nothing.
pub fn unquoted(text: &str) -> Option<String> {
    let mut characters = text.strip_prefix('"')?.strip_suffix('"')?.chars();
    let mut content = String::new();
    while let Some(character) = characters.next() {
        content.push(match character {
            '\\' => characters
                .next()
                .filter(|next| matches!(next, '"' | '\\'))?,
            '"' => return None,
            plain => plain,
        });
    }
    Some(content).filter(|content| !content.is_empty())
}

/// Takes either letter case, and gRPC's spelling, which starts with the field's name.
pub fn choice(field: &str, text: &str, names: &[&'static str]) -> Result<&'static str> {
    let text = text.trim().to_ascii_lowercase();
    let name = text.strip_prefix(&format!("{field}_")).unwrap_or(&text);
    let found = names.iter().find(|known| known.eq_ignore_ascii_case(name));
    let refusal = || Error::invalid(format!("{field} must be {}.", names.join(" or ")));
    found.copied().ok_or_else(refusal)
}
