//! What the server tells its operators: logs, metrics and traces.

pub mod logs;
pub(super) mod metrics;
pub(super) mod requests;
pub(super) mod traces;
