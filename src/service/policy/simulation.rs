//! Tries a policy before it is saved.

use std::{
    collections::{BTreeMap, HashMap},
    time::{Duration, Instant},
};

use chrono::{DateTime, Utc};
use rust_decimal::Decimal;
use sha2::{Digest, Sha256};
use uuid::Uuid;

use super::Policies;
use crate::{
    domain::{
        access::{can, token::TokenHash},
        body::Body,
        error::{Error, Reason, Result},
        policy::{Charge, Mode, Policy, Write},
        sealing::Place,
        text::{self, Labels},
    },
    service::{Caller, Permit, settings::TenantSettings},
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
pub struct SimulatedVerdict {
    pub mode: Mode,
    pub rule: String,
    /// 0 unless it is held.
    pub approvals: u32,
    /// The rest are empty too, unless it is held.
    pub ttl: Duration,
    pub approvers: Vec<String>,
    pub bars_key_maker: bool,
    pub cooldown: Option<Duration>,
    /// It is held because its rule's budget had no room.
    pub over_budget: bool,
}

pub struct Comparison {
    pub current: SimulatedVerdict,
    pub proposed: SimulatedVerdict,
    pub count: u32,
}

#[derive(Default)]
pub struct Simulation {
    pub samples: Vec<Comparison>,
    pub entries_examined: u32,
    pub entries_changed: u32,
    pub changes: Vec<Comparison>,
}

impl Policies {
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
        let store = self.store.audit(caller);
        store
            .note_for_audit("policy.simulated", &caller.actor(), &details)
            .await?;
        let settings = self.settings.current(caller.into()).await?;
        let recent = self
            .store
            .policy(caller)
            .recent_writes(MAX_ENTRIES, MAX_BODY_BYTES_IN_ALL)
            .await?;
        let work = move || {
            let mut simulation = on_entries(&settings, &proposed, recent)?;
            let compare = |(at, sample)| {
                on_sample(&settings, &proposed, sample)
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
        let store = self.store.all_tenants(&caller.allowance);
        let (calls, time_left) = store.count_attempt(bucket, Duration::from_secs(60)).await?;
        if calls > CALLS_A_MINUTE {
            let message = format!(
                "A tenant may simulate {CALLS_A_MINUTE} policies a minute. Try again shortly."
            );
            return Err(Error::new(Reason::RateLimited, message).retry_after(time_left));
        }
        Ok(())
    }
}

fn on_sample(settings: &TenantSettings, proposed: &Policy, sample: Sample) -> Result<Comparison> {
    let write = Write {
        action: &text::identifier("action", &sample.action)?,
        body: &Body::parse(sample.body)?,
        agent_id: Uuid::nil(),
        agent_name: &sample.agent_name,
        labels: &sample.labels,
    };
    Ok(Comparison {
        current: SimulatedPolicy::of(&settings.policy).judge(&write, Utc::now()),
        proposed: SimulatedPolicy::of(proposed).judge(&write, Utc::now()),
        count: 1,
    })
}

fn on_entries(
    settings: &TenantSettings,
    proposed: &Policy,
    mut recent: Vec<RecentWrite>,
) -> Result<Simulation> {
    let started = Instant::now();
    let mut simulation = Simulation::default();
    let mut groups = BTreeMap::new();
    let (mut today, mut proposed) = (
        SimulatedPolicy::of(&settings.policy),
        SimulatedPolicy::of(proposed),
    );
    recent.sort_by_key(|entry| entry.created_at);
    for entry in recent
        .into_iter()
        .take_while(|_| started.elapsed() < MAX_TIME)
    {
        let write = Write {
            action: &entry.action,
            body: &Body::parse(
                settings
                    .data_key
                    .open(Place::Body(entry.id), &entry.sealed_body)?,
            )?,
            agent_id: entry.key_id.0,
            agent_name: &entry.agent_name,
            labels: &entry.labels,
        };
        let (now, then) = (
            today.judge(&write, entry.created_at),
            proposed.judge(&write, entry.created_at),
        );
        simulation.entries_examined += 1;
        simulation.entries_changed += u32::from(now.mode != then.mode);
        if now.differs_from(&then) {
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

impl SimulatedVerdict {
    /// In anything but the reason for it.
    fn differs_from(&self, other: &Self) -> bool {
        let (rule, over_budget) = (self.rule.clone(), self.over_budget);
        *self
            != Self {
                rule,
                over_budget,
                ..other.clone()
            }
    }
}

/// A policy, and what the writes tried so far have taken from its budgets.
struct SimulatedPolicy<'a> {
    policy: &'a Policy,
    /// By key and budget.
    charges: HashMap<(Uuid, Uuid), Vec<Spent>>,
}

type Spent = (DateTime<Utc>, Decimal);

impl<'a> SimulatedPolicy<'a> {
    fn of(policy: &'a Policy) -> Self {
        let charges = HashMap::new();
        Self { policy, charges }
    }

    /// Writes must come oldest first.
    fn judge(&mut self, write: &Write<'_>, at: DateTime<Utc>) -> SimulatedVerdict {
        let verdict = self.policy.judge(write);
        let over_budget = verdict
            .charge
            .is_some_and(|it| !self.spend(write.agent_id, &it, at));
        let mode = if over_budget {
            Mode::PendingApproval
        } else {
            verdict.mode
        };
        let is_held = mode == Mode::PendingApproval;
        let quorums = || verdict.quorums.iter().filter(|_| is_held);
        SimulatedVerdict {
            mode,
            rule: verdict.rule,
            approvals: quorums()
                .map(|it| it.approvals)
                .max()
                .unwrap_or(is_held.into()),
            ttl: if is_held { verdict.ttl } else { Duration::ZERO },
            approvers: quorums().flat_map(|it| it.approvers.clone()).collect(),
            bars_key_maker: quorums().any(|it| !it.self_approval),
            cooldown: verdict.cooldown.filter(|_| is_held),
            over_budget,
        }
    }

    /// False if it does not fit.
    fn spend(&mut self, key: Uuid, charge: &Charge, at: DateTime<Utc>) -> bool {
        let spent = self.charges.entry((key, charge.budget)).or_default();
        let mut lately = spent.iter().filter(|(then, _)| *then > at - charge.window);
        let total = lately.try_fold(charge.amount, |sum, (_, amount)| sum.checked_add(*amount));
        let fits = total.is_some_and(|total| total <= charge.limit);
        spent.extend(fits.then_some((at, charge.amount)));
        fits
    }
}
