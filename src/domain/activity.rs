//! How many writes came lately, how they ended, and how long they waited for a decision.

use chrono::NaiveDate;

pub const DAYS: i32 = 14;
/// The figures cover this many of the newest entries at most, which bounds their cost.
pub const MAX_ENTRIES: i64 = 20_000;

pub struct Activity {
    /// In UTC, ending today, with no day left out.
    pub days: Vec<(NaiveDate, Figures)>,
    pub total: Figures,
    /// Of any age.
    pub unreconciled: i64,
}

#[derive(Clone, Default)]
pub struct Figures {
    pub executed: i64,
    pub rejected: i64,
    pub failed: i64,
    /// Expired or cancelled.
    pub lapsed: i64,
    /// Pending or running.
    pub open: i64,
    /// Held, and then approved or rejected.
    pub decided: i64,
    pub median_seconds_to_decide: Option<f64>,
}
