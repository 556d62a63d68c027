//! What can be shown without a server.

mod errors;
mod scripted;
mod settings;
