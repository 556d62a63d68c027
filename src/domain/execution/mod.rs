//! Leases, attempts and their outcomes.

mod attempt;
pub mod backend_health;
mod outcome;

pub use self::{attempt::*, outcome::*};
