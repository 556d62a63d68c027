//! TLS on the listener, to Postgres and to backends.

mod authority;
mod listener;
mod outbound;
mod postgres;
