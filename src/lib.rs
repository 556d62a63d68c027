//! Holdgate is an application. What is public here exists for its binary and its tests.

mod domain;
mod outbound;
#[doc(hidden)]
pub mod proto;
