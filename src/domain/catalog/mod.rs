//! Backends, actions, and how an action's arguments become a request.

mod action;
pub mod alias;
mod backend;
pub mod path_template;
mod route;
pub mod schema;
pub mod tools;
pub mod url_secrets;

pub use self::{action::*, backend::*, route::*};
