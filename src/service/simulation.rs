//! Tries a policy before it is saved.

use std::{
    collections::BTreeMap,
    time::{Duration, Instant},
};

use sha2::{Digest, Sha256};
use uuid::Uuid;

use super::{Service, setup::Setup};
use crate::{
    domain::{
        access::{Caller, Permit, can},
        body::Body,
        error::{Error, Reason, Result},
        policy::{Mode, Policy, Write},
        sealing::Place,
        text::{self, Labels},
        token::TokenHash,
    },
    store::RecentWrite,
};

const MAX_SAMPLES: usize = 100;
const MAX_ENTRIES: i64 = 1000;
const MAX_BODY_BYTES_IN_ALL: i64 = 32 << 20;
const MAX_TIME: Duration = Duration::from_secs(5);
/// Each simulation answers a question about bodies that the caller may not read.
const CALLS_A_MINUTE: i32 = 20;

pub struct Sample {
    pub action: String,
    pub body: String,
    pub labels: Labels,
    pub agent_name: String,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Judgement {
    pub mode: Mode,
    pub rule: String,
    /// 0 unless it is held.
    pub approvals: u32,
}

pub struct Comparison {
    pub current: Judgement,
    pub proposed: Judgement,
    pub count: u32,
}

#[derive(Default)]
pub struct Simulation {
    pub samples: Vec<Comparison>,
    pub entries_examined: u32,
    pub entries_changed: u32,
    pub changes: Vec<Comparison>,
}

impl Service {
    pub async fn simulate_policy(
        &self,
        caller: &Permit<can::Manage>,
        document: &str,
        samples: Vec<Sample>,
    ) -> Result<Simulation> {
        text::check_count("samples", samples.len(), MAX_SAMPLES)?;
        let proposed = self.checked_policy(caller, document).await?;
        self.admit_simulation(caller).await?;
        let details = serde_json::json!({"sha256": hex::encode(Sha256::digest(document))});
        self.audit(caller, "policy.simulated", details).await?;
        let setup = self.current_setup(caller.tenant).await?;
        let recent = self
            .store
            .recent_writes(caller.tenant, MAX_ENTRIES, MAX_BODY_BYTES_IN_ALL)
            .await?;
        let work = move || {
            let mut simulation = on_entries(&setup, &proposed, recent)?;
            let compare = |(at, sample)| {
                on_sample(&setup, &proposed, sample)
                    .map_err(|error| Error::new(error.reason, format!("In samples[{at}]: {error}")))
            };
            simulation.samples = samples
                .into_iter()
                .enumerate()
                .map(compare)
                .collect::<Result<_>>()?;
            Ok(simulation)
        };
        tokio::task::spawn_blocking(work)
            .await
            .map_err(Error::internal)?
    }

    async fn admit_simulation(&self, caller: &Caller) -> Result<()> {
        let bucket = TokenHash::of(&format!("simulations of {}", caller.tenant));
        let (calls, time_left) = self
            .store
            .count_attempt(bucket, Duration::from_secs(60))
            .await?;
        if calls > CALLS_A_MINUTE {
            let message = format!(
                "A tenant may simulate {CALLS_A_MINUTE} policies a minute. Try again shortly."
            );
            return Err(Error::new(Reason::RateLimited, message).retry_after(time_left));
        }
        Ok(())
    }
}

fn on_sample(setup: &Setup, proposed: &Policy, sample: Sample) -> Result<Comparison> {
    let write = Write {
        action: &text::identifier("action", &sample.action)?,
        body: &Body::parse(sample.body)?,
        agent_id: Uuid::nil(),
        agent_name: &sample.agent_name,
        labels: &sample.labels,
    };
    Ok(Comparison {
        current: judge(&setup.policy, &write),
        proposed: judge(proposed, &write),
        count: 1,
    })
}

fn on_entries(setup: &Setup, proposed: &Policy, recent: Vec<RecentWrite>) -> Result<Simulation> {
    let started = Instant::now();
    let mut simulation = Simulation::default();
    let mut groups = BTreeMap::new();
    for entry in recent
        .into_iter()
        .take_while(|_| started.elapsed() < MAX_TIME)
    {
        let write = Write {
            action: &entry.action,
            body: &Body::parse(
                setup
                    .data_key
                    .open(Place::Body(entry.id), &entry.sealed_body)?,
            )?,
            agent_id: entry.key_id.0,
            agent_name: &entry.agent_name,
            labels: &entry.labels,
        };
        let (now, then) = (judge(&setup.policy, &write), judge(proposed, &write));
        simulation.entries_examined += 1;
        simulation.entries_changed += u32::from(now.mode != then.mode);
        if (now.mode, now.approvals) != (then.mode, then.approvals) {
            *groups.entry((now, then)).or_default() += 1;
        }
    }
    let comparison = |((current, proposed), count)| Comparison {
        current,
        proposed,
        count,
    };
    simulation.changes = groups.into_iter().map(comparison).collect();
    simulation
        .changes
        .sort_by_key(|change| std::cmp::Reverse(change.count));
    Ok(simulation)
}

fn judge(policy: &Policy, write: &Write<'_>) -> Judgement {
    let verdict = policy.judge(write);
    Judgement {
        approvals: match verdict.mode {
            Mode::PendingApproval => verdict
                .quorums
                .iter()
                .map(|quorum| quorum.approvals)
                .max()
                .unwrap_or(1),
            Mode::AutoExecute | Mode::Deny => 0,
        },
        mode: verdict.mode,
        rule: verdict.rule,
    }
}
