//! Counts what was acknowledged and what was refused, and reports it.

use std::{collections::BTreeMap, time::Duration};

use anyhow::Result;
use serde::Serialize;
use tonic::Status;

use crate::{
    cli::{
        failure::{describe, is_broken_connection},
        output,
        retry::reason,
        table::Fields,
    },
    proto::ErrorReason,
};

#[derive(Default)]
pub struct Tally {
    latencies: Vec<Duration>,
    /// By reason: how many, and the first.
    refusals: BTreeMap<String, (u64, Status)>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Report {
    scenario: &'static str,
    concurrency: usize,
    seconds: f64,
    completed: usize,
    per_second: f64,
    #[serde(flatten)]
    latency: Percentiles,
    /// From just before Decide is sent until the backend has the request.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decide_to_backend: Option<Percentiles>,
    errors: u64,
    errors_by_reason: BTreeMap<String, u64>,
    #[serde(skip)]
    examples: Vec<(u64, Status)>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Percentiles {
    p50_ms: Option<f64>,
    p99_ms: Option<f64>,
}

impl Tally {
    pub fn complete(&mut self, latency: Duration) {
        self.latencies.push(latency);
    }

    pub fn fail(&mut self, status: Status) {
        let name = reason(&status).map_or_else(
            || format!("{:?}", status.code()),
            |reason| reason.as_str_name().to_owned(),
        );
        self.refusals.entry(name).or_insert((0, status)).0 += 1;
    }

    pub fn errors(&self) -> u64 {
        self.refusals.values().map(|(count, _)| count).sum()
    }

    pub fn report(self, scenario: &'static str, concurrency: usize, elapsed: Duration) -> Report {
        Report {
            scenario,
            concurrency,
            seconds: elapsed.as_secs_f64(),
            completed: self.latencies.len(),
            per_second: self.latencies.len() as f64 / elapsed.as_secs_f64().max(f64::EPSILON),
            decide_to_backend: None,
            errors: self.errors(),
            errors_by_reason: self
                .refusals
                .iter()
                .map(|(name, (count, _))| (name.clone(), *count))
                .collect(),
            latency: Percentiles::of(self.latencies),
            examples: self.refusals.into_values().collect(),
        }
    }
}

impl Percentiles {
    pub fn of(mut latencies: Vec<Duration>) -> Self {
        latencies.sort_unstable();
        let at = |percent: usize| {
            let rank = (latencies.len() * percent).div_ceil(100).checked_sub(1)?;
            Some(latencies[rank].as_micros() as f64 / 1000.0)
        };
        Self {
            p50_ms: at(50),
            p99_ms: at(99),
        }
    }

    fn text(&self) -> Option<String> {
        Some(format!(
            "p50 {:.2} ms, p99 {:.2} ms",
            self.p50_ms?, self.p99_ms?
        ))
    }
}

impl Report {
    /// A run in which nothing was completed is a failure.
    pub fn print(self, as_json: bool) -> Result<()> {
        if as_json {
            output::json(&self)?;
        } else {
            Fields::default()
                .add(
                    "Scenario",
                    format!("{}, {} at once", self.scenario, self.concurrency),
                )
                .add(
                    "Completed",
                    format!("{} in {:.1} s", self.completed, self.seconds),
                )
                .add("Rate", format!("{:.0} a second", self.per_second))
                .add_each("Latency", self.latency.text())
                .add_each(
                    "Decide to backend",
                    self.decide_to_backend.as_ref().and_then(Percentiles::text),
                )
                .add("Errors", self.errors.to_string())
                .print()?;
        }
        for (count, status) in &self.examples {
            output::note(&format!("{count} × {}", describe(status)));
            advice(status).into_iter().for_each(output::note);
        }
        match self.examples.into_iter().max_by_key(|(count, _)| *count) {
            Some((_, status)) if self.completed == 0 => {
                Err(anyhow::Error::from(status).context("nothing was completed"))
            }
            _ => Ok(()),
        }
    }
}

fn advice(status: &Status) -> Option<&'static str> {
    match reason(status) {
        Some(ErrorReason::RateLimited) if status.message().contains("streams") => {
            Some("Raise HOLDGATE_MAX_STREAMS_PER_KEY on the server.")
        }
        Some(ErrorReason::RateLimited) => {
            Some("Raise HOLDGATE_RATE_LIMIT on the server; 0 means no limit.")
        }
        Some(ErrorReason::TooManyPending) => {
            Some("Raise max_pending_per_key in the policy, to 10000000 for instance.")
        }
        Some(ErrorReason::Unavailable) => Some(
            "Lower --concurrency, or raise HOLDGATE_DATABASE_CONNECTIONS and HOLDGATE_CALL_MEMORY_MIB on the server.",
        ),
        _ if is_broken_connection(status) => {
            Some("Check that the server still runs, and its HOLDGATE_MAX_CONNECTIONS.")
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_percentile_is_the_sample_at_its_rank() {
        for (count, p50, p99) in [
            (0, None, None),
            (1, Some(1.0), Some(1.0)),
            (200, Some(100.0), Some(198.0)),
        ] {
            let found = Percentiles::of((1..=count).rev().map(Duration::from_millis).collect());
            assert_eq!((found.p50_ms, found.p99_ms), (p50, p99));
        }
    }
}
