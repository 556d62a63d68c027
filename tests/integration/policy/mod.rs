//! Policies, their versions and their budgets.

mod budgets;
mod changes;
mod rules;
mod simulation;
