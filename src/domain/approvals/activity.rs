//! How many writes came lately, how they ended, and how long they waited for a decision.

use chrono::{DateTime, NaiveDate, TimeDelta, Utc};

const USUAL_DAYS: i64 = 14;
const MOST_DAYS: i64 = 90;
/// The figures cover this many of the newest entries at most, which bounds their cost.
pub const MAX_ENTRIES: i64 = 20_000;

/// Some days as they fall in somebody's time zone. Either end may be open.
pub struct Period {
    pub zone: String,
    pub today: NaiveDate,
    pub from: Option<NaiveDate>,
    pub to: Option<NaiveDate>,
    /// When `from` begins, and when `to` is over.
    pub start: Option<DateTime<Utc>>,
    pub end: Option<DateTime<Utc>>,
}

impl Period {
    /// The first and the last day that a chart shows of it.
    pub fn charted(&self) -> (NaiveDate, NaiveDate) {
        let last = self.to.map_or(self.today, |to| to.min(self.today));
        let spanning = |days| last - TimeDelta::days(days - 1);
        let first = self
            .from
            .map_or(spanning(USUAL_DAYS), |from| from.max(spanning(MOST_DAYS)));
        (first, last)
    }
}

pub struct Activity {
    /// With no day left out.
    pub days: Vec<(NaiveDate, Figures)>,
    pub total: Figures,
}

#[derive(Clone, Default)]
pub struct Figures {
    /// Or found to have run.
    pub executed: i64,
    pub rejected: i64,
    pub failed: i64,
    /// It may have run, and nobody has reconciled it.
    pub unknown: i64,
    /// Expired or cancelled.
    pub lapsed: i64,
    /// Pending or running.
    pub open: i64,
    /// Held, and then approved or rejected.
    pub decided: i64,
    pub median_seconds_to_decide: Option<f64>,
}
