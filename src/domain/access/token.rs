//! Bearer tokens: random, shown once, and stored as a hash.

use base64::prelude::*;
use rand::distr::{Alphanumeric, SampleString};
use sha2::{Digest, Sha256};

use crate::domain::error::{Error, Reason};

pub const SESSION_PREFIX: &str = "vf_st_";

/// 238 bits, which is why a fast hash is enough.
const RANDOM_CHARACTERS: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TokenHash(pub [u8; 32]);

impl TokenHash {
    pub fn of(token: &str) -> Self {
        Self(Sha256::digest(token).into())
    }
}

pub fn generate(prefix: &str) -> String {
    prefix.to_owned() + &random_text(RANDOM_CHARACTERS)
}

/// A secret in the form that the Standard Webhooks libraries take.
pub fn signing_secret() -> String {
    let bytes: [u8; 32] = rand::random();
    format!("whsec_{}", BASE64_STANDARD.encode(bytes))
}

pub fn random_text(characters: usize) -> String {
    Alphanumeric.sample_string(&mut rand::rng(), characters)
}

/// Finds the token in a request's `x-api-key` or `authorization` header.
pub fn presented(headers: &http::HeaderMap) -> Result<&str, Error> {
    let header = |name| {
        let value = headers.get(name)?.to_str().unwrap_or("unreadable").trim();
        (!value.is_empty()).then_some(value)
    };
    let bearer = || {
        let (scheme, token) = header("authorization")?.split_once([' ', '\t'])?;
        scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
    };
    header("x-api-key").or_else(bearer).ok_or_else(|| {
        Error::new(
            Reason::Unauthenticated,
            "Send a token as \"x-api-key: TOKEN\" or \"authorization: Bearer TOKEN\".",
        )
    })
}

pub fn refused() -> Error {
    Error::new(
        Reason::Unauthenticated,
        "The token is wrong, expired or revoked. Use a valid key, or sign in again.",
    )
}
