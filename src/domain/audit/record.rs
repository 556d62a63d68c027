//! One record, and the line that it is in an export.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};
use uuid::Uuid;

use super::keys::{AuditKey, Statement};
use crate::domain::{access::Actor, events::TYPE_PREFIX, ids::TenantId};

/// What follows this in a line is not hashed.
const TRAILER: &str = ",\"hash\":";

const USUAL_RECORD_BYTES: usize = 768;

/// Something that happened, before it has a place in the chain.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Fact {
    pub timestamp: DateTime<Utc>,
    #[serde(rename = "type")]
    pub kind: String,
    pub actor: Who,
    /// The id or name of what it happened to.
    pub subject: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub event: Option<EventDetails>,
    #[serde(default, skip_serializing_if = "Value::is_null")]
    pub details: Value,
}

/// An actor whose type is open, so that a verifier can read what a later version wrote.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Who {
    #[serde(rename = "type")]
    pub kind: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub id: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub name: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct EventDetails {
    pub id: Uuid,
    pub sequence: i64,
    pub action: String,
    pub rule: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub reason: String,
    /// Only once the entry is final, since one that ran at once has no earlier record.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub submitted_by: Option<Who>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub edited_paths: Vec<String>,
    pub body_commitment: String,
}

impl From<&Actor> for Who {
    fn from(actor: &Actor) -> Self {
        Self {
            kind: <&str>::from(actor.kind).to_owned(),
            id: actor.id.map(|id| id.to_string()).unwrap_or_default(),
            name: actor.name.clone(),
        }
    }
}

/// An event whose details still lack their commitment to the body.
pub struct UnchainedEvent {
    pub approval_id: Uuid,
    pub timestamp: DateTime<Utc>,
    /// The type without its prefix.
    pub name: String,
    pub actor: Who,
    pub body_sha256: String,
    pub details: EventDetails,
}

impl UnchainedEvent {
    pub fn into_fact(mut self, key: &AuditKey) -> Fact {
        self.details.body_commitment = key.salt(self.approval_id).commit(&self.body_sha256);
        Fact {
            timestamp: self.timestamp,
            kind: [TYPE_PREFIX, &self.name].concat(),
            actor: self.actor,
            subject: self.approval_id.to_string(),
            event: Some(self.details),
            details: Value::Null,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub position: i64,
    #[serde(flatten)]
    pub fact: Fact,
    /// The hash of the record before. Empty where there is none that can be trusted.
    pub previous: String,
}

/// A record in its place in the chain.
#[derive(Clone, Debug)]
pub struct Link {
    pub position: i64,
    pub record: String,
    pub hash: String,
    pub checkpoint: Option<Checkpoint>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Checkpoint {
    pub signed_at: DateTime<Utc>,
    pub signature: String,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Trailer {
    hash: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    checkpoint: Option<Checkpoint>,
}

/// An export's first line.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Header {
    pub export: Statement,
}

impl Link {
    pub fn of(record: &Record) -> Self {
        let mut text = Vec::with_capacity(USUAL_RECORD_BYTES);
        serde_json::to_writer(&mut text, record).expect("a record is plain data");
        let text = String::from_utf8(text).expect("JSON is UTF-8");
        Self {
            position: record.position,
            hash: hex::encode(Sha256::digest(&text)),
            record: text,
            checkpoint: None,
        }
    }

    /// The record's own bytes, with its hash and checkpoint as further members.
    pub fn write_line(self, out: &mut Vec<u8>) {
        let trailer = Trailer {
            hash: self.hash,
            checkpoint: self.checkpoint,
        };
        let open = self.record.strip_suffix('}').unwrap_or(&self.record);
        out.extend(open.as_bytes());
        let joint = out.len();
        serde_json::to_writer(&mut *out, &trailer).expect("a trailer is plain data");
        out[joint] = b',';
    }

    pub fn parse(line: &str) -> Option<(Self, Record)> {
        let (open, trailer) = line.split_at(line.rfind(TRAILER)?);
        let text = format!("{open}}}");
        let record: Record = serde_json::from_str(&text).ok()?;
        let trailer: Trailer = serde_json::from_str(&format!("{{{}", &trailer[1..])).ok()?;
        let link = Self {
            position: record.position,
            record: text,
            hash: trailer.hash,
            checkpoint: trailer.checkpoint,
        };
        Some((link, record))
    }

    pub fn fits_its_hash(&self) -> bool {
        hex::encode(Sha256::digest(&self.record)) == self.hash
    }

    /// What its checkpoint says, if it has one.
    pub fn statement(&self, tenant_id: TenantId) -> Option<Statement> {
        let checkpoint = self.checkpoint.clone()?;
        Some(Statement {
            tenant_id,
            first: self.position,
            last: self.position,
            hash: self.hash.clone(),
            signed_at: checkpoint.signed_at,
            signature: checkpoint.signature,
        })
    }
}
