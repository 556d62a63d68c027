//! The client commands, run as the real binary.

mod bench;
mod connecting;
mod entries;
mod import;
mod policy;
mod set_up;
mod shell;
mod streams;
