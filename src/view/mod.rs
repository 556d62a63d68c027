//! How entries, events and errors look from outside. Every door renders from here.

pub mod json;
pub mod problem;
pub mod render;
pub mod review;
