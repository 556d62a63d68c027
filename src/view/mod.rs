//! How entries, events and errors look from outside, for every door that shows them.
//!
//! An entry becomes a protobuf message in `messages`, and nowhere else. Its JSON and that JSON's
//! schema follow from the message.

pub mod json;
pub mod messages;
pub mod problem;
mod schema;
