//! A client for MCP servers. It is not rmcp's, which writes arguments anew, repeats a request
//! after a lost session, and does not say how far one got.

mod abridged;
mod answer;
mod headers;
mod link;
mod messages;
mod oversized;
mod session;
mod tools;

pub use self::{
    headers::{HEADER_ANNOTATION, encoded},
    session::{Session, SessionHandle},
    tools::{list_tools, sync_failed},
};

/// The revision in which each request stands alone.
const MODERN: &str = "2026-07-28";
/// Those that begin with `initialize`, newest first.
const LEGACY: [&str; 4] = ["2025-11-25", "2025-06-18", "2025-03-26", "2024-11-05"];
pub const VERSION_META_KEY: &str = "io.modelcontextprotocol/protocolVersion";
