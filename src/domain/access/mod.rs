//! Tenants, keys, operators, sessions and permissions.

mod actor;
mod key;
mod operator;
pub mod password;
mod permissions;
mod principal;
pub mod token;

pub use self::{actor::*, key::*, operator::*, permissions::*, principal::*};
