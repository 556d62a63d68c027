//! TLS on the listener, to Postgres and to backends.

pub mod authority;
mod listener;
mod outbound;
mod postgres;
