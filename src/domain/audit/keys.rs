//! A trail's keys, what they sign, and the commitments that stand in for bodies.

use std::{fmt, str::FromStr};

use aws_lc_rs::{
    hmac,
    signature::{ED25519, Ed25519KeyPair, KeyPair, UnparsedPublicKey},
};
use base64::prelude::*;
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::domain::{
    error::{Error, Result},
    ids::TenantId,
};

/// Signed too, so that a signature made for one purpose serves no other.
#[derive(Clone, Copy, strum::Display)]
#[strum(serialize_all = "snake_case")]
pub enum Purpose {
    Checkpoint,
    /// Also covers the last event that is chained, or moving that on would stop the recording.
    #[strum(to_string = "head:{event_sequence}")]
    Head {
        event_sequence: i64,
    },
    Export,
}

/// Says that a tenant's records run from `first` to `last`, whose hash is `hash`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Statement {
    pub tenant_id: TenantId,
    pub first: i64,
    pub last: i64,
    pub hash: String,
    pub signed_at: DateTime<Utc>,
    pub signature: String,
}

impl Statement {
    fn message(&self, purpose: Purpose) -> String {
        let (tenant, first, last, hash) = (self.tenant_id, self.first, self.last, &self.hash);
        let time = self.signed_at.timestamp_micros();
        format!("holdgate-audit-1 {purpose} {tenant} {first} {last} {hash} {time}")
    }
}

pub struct AuditKey {
    signing: Ed25519KeyPair,
    salting: hmac::Key,
}

impl AuditKey {
    pub fn new_secret() -> String {
        hex::encode(rand::random::<[u8; 32]>())
    }

    pub fn from_secret(secret: &str) -> Result<Self> {
        let derive = |label: &str| mac(secret.as_bytes(), label.as_bytes());
        Ok(Self {
            signing: Ed25519KeyPair::from_seed_unchecked(derive("signing").as_ref())
                .map_err(Error::internal)?,
            salting: hmac::Key::new(hmac::HMAC_SHA256, derive("salting").as_ref()),
        })
    }

    pub fn public(&self) -> PublicKey {
        PublicKey(self.signing.public_key().as_ref().to_vec())
    }

    pub fn sign(&self, purpose: Purpose, statement: Statement) -> Statement {
        let signature = self.signing.sign(statement.message(purpose).as_bytes());
        Statement {
            signature: BASE64_STANDARD.encode(signature),
            ..statement
        }
    }

    pub fn salt(&self, entry: Uuid) -> Salt {
        Salt(
            hmac::sign(&self.salting, entry.as_bytes())
                .as_ref()
                .to_vec(),
        )
    }
}

#[derive(Clone)]
pub struct PublicKey(Vec<u8>);

impl PublicKey {
    pub fn signed(&self, purpose: Purpose, statement: &Statement) -> bool {
        let message = statement.message(purpose);
        let key = UnparsedPublicKey::new(&ED25519, &self.0);
        let signature = BASE64_STANDARD.decode(&statement.signature);
        signature.is_ok_and(|signature| key.verify(message.as_bytes(), &signature).is_ok())
    }
}

impl fmt::Display for PublicKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&BASE64_STANDARD.encode(&self.0))
    }
}

impl FromStr for PublicKey {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let bytes = BASE64_STANDARD_NO_PAD.decode(text.trim().trim_end_matches('='));
        let key = bytes.ok().filter(|bytes| bytes.len() == 32).map(Self);
        key.ok_or_else(|| Error::invalid("expected the key that `holdgate audit key` prints"))
    }
}

/// One entry's secret. Without it, a commitment confirms no guess at the body.
#[derive(Clone)]
pub struct Salt(Vec<u8>);

impl Salt {
    /// `sha256` is the body's digest in hex.
    pub fn commit(&self, sha256: &str) -> String {
        hex::encode(mac(&self.0, sha256.as_bytes()))
    }
}

impl fmt::Display for Salt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&hex::encode(&self.0))
    }
}

impl FromStr for Salt {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let bytes = hex::decode(text.trim()).ok();
        let salt = bytes.filter(|bytes| bytes.len() == 32).map(Self);
        salt.ok_or_else(|| Error::invalid("expected the salt that `holdgate audit salt` prints"))
    }
}

fn mac(key: &[u8], message: &[u8]) -> hmac::Tag {
    hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, key), message)
}
