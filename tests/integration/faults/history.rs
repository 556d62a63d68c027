//! What a run leaves behind for the checker. Times are seconds on this machine's one wall clock.

use std::{
    collections::{HashMap, HashSet},
    time::SystemTime,
};

use holdgate::proto::{Approval, ApprovalStatus, Decision, FailureReason};
use sha2::{Digest, Sha256};

use super::schedule::Kind;

pub const WRITE_LABEL: &str = "write";

pub fn now() -> f64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs_f64()
}

pub fn sha256(body: &str) -> String {
    hex::encode(Sha256::digest(body))
}

#[derive(Default)]
pub struct History {
    /// What the clients did. A write's number is its place here.
    pub writes: Vec<Write>,
    /// What List showed at the end.
    pub entries: Vec<Entry>,
    /// What reached the backends, in order.
    pub calls: Vec<Call>,
    /// The events table, in order.
    pub events: Vec<Event>,
    /// The sequence and id of each event that each watcher was sent.
    pub watchers: Vec<Vec<(i64, String)>>,
    /// The events that the webhook receiver accepted.
    pub delivered: HashSet<String>,
    /// Each entry's last claim.
    pub claims: HashMap<String, Claim>,
    pub faults: Vec<Fault>,
}

#[derive(Debug, Default)]
pub struct Write {
    pub body: String,
    pub idempotent: bool,
    /// How many different people must approve it, or `None` if the policy denies it.
    pub approvals: Option<usize>,
    /// The id that Submit answered with.
    pub id: String,
    pub rulings: Vec<Ruling>,
    /// Each final status that a client was shown.
    pub shown: Vec<ApprovalStatus>,
    /// The id that each Resubmit answered with.
    pub resubmitted_as: Vec<String>,
}

#[derive(Debug)]
pub struct Ruling {
    pub actor: String,
    pub verdict: Verdict,
    pub sent_at: f64,
    pub acknowledged: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    /// Of the body with this digest.
    Approve(String),
    Reject,
    Cancel,
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub id: String,
    pub write: usize,
    pub is_resubmission: bool,
    pub status: ApprovalStatus,
    pub failure: Option<FailureReason>,
    pub result: String,
    /// With each actor's id.
    pub rulings: Vec<(String, Verdict)>,
    pub last_approved_at: Option<f64>,
    pub expires_at: Option<f64>,
    pub finished_at: Option<f64>,
}

impl From<Approval> for Entry {
    fn from(entry: Approval) -> Self {
        let time = |at: prost_types::Timestamp| at.seconds as f64 + f64::from(at.nanos) / 1e9;
        let (mut rulings, mut last_approved_at) = (Vec::new(), None);
        for record in &entry.decisions {
            let verdict = if record.decision() == Decision::Approve {
                last_approved_at = record.decided_at.map(time);
                Verdict::Approve(record.body_sha256.clone())
            } else {
                Verdict::Reject
            };
            rulings.push((record.actor.clone().unwrap().id, verdict));
        }
        let canceller = entry.cancellation.clone().and_then(|it| it.actor);
        rulings.extend(canceller.map(|actor| (actor.id, Verdict::Cancel)));
        Self {
            write: entry.labels[WRITE_LABEL].parse().unwrap(),
            is_resubmission: !entry.resubmission_of.is_empty(),
            status: entry.status(),
            failure: entry.failure.map(|failure| failure.reason()),
            id: entry.approval_id,
            result: entry.execution_result,
            rulings,
            last_approved_at,
            expires_at: entry.expires_at.map(time),
            finished_at: entry.finished_at.map(time),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Call {
    /// Read from the body, so that a wrong key cannot hide a repeat.
    pub write: Option<usize>,
    pub key: String,
    pub body: String,
    pub at: f64,
    pub answer: Answer,
    pub answered_at: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Ran,
    /// 400.
    Refused,
    /// 429, which asks for the write to be sent again.
    Busy,
    /// 500.
    Broken,
    Hung,
    Dropped,
}

/// What a backend answers when it has carried out a write.
pub fn result_of(write: usize) -> String {
    format!(r#"{{"ran":{write}}}"#)
}

#[derive(sqlx::FromRow)]
pub struct Event {
    pub sequence: i64,
    pub id: String,
    pub entry: String,
    /// Without `agent.action.`.
    pub kind: String,
}

#[derive(Debug)]
pub struct Claim {
    pub replica: usize,
    pub at: f64,
}

#[derive(Debug)]
pub struct Fault {
    pub kind: Kind,
    /// Means nothing for a fault of Postgres or of the backends.
    pub replica: usize,
    pub from: f64,
    pub until: f64,
}

/// One entry with all that belongs to it.
pub struct Case<'a> {
    pub write: &'a Write,
    pub entry: &'a Entry,
    pub calls: Vec<&'a Call>,
    /// Those of the entry that it resubmits, or that resubmits it.
    pub other_calls: Vec<&'a Call>,
}

impl History {
    pub fn cases(&self) -> Vec<Case<'_>> {
        let mut calls: HashMap<_, Vec<_>> = HashMap::new();
        for call in &self.calls {
            calls.entry(call.write).or_default().push(call);
        }
        let resubmissions = self.entries.iter().filter(|entry| entry.is_resubmission);
        let resubmissions: HashSet<_> = resubmissions.map(|entry| &entry.id).collect();
        let cases = self.entries.iter().map(|entry| {
            let all = calls.get(&Some(entry.write)).into_iter().flatten().copied();
            let (calls, other_calls) = all.partition(|call: &&Call| match entry.is_resubmission {
                true => call.key == entry.id,
                false => !resubmissions.contains(&call.key),
            });
            Case {
                write: &self.writes[entry.write],
                entry,
                calls,
                other_calls,
            }
        });
        cases.collect()
    }
}
