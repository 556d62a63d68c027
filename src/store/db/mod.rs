//! Connections, batching and migrations.

pub mod address;
pub mod batcher;
pub mod columns;
pub mod connections;
pub mod errors;
pub mod health;
pub mod hints;
pub mod pool;
pub mod schema;
pub mod statements;
