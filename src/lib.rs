//! Holdgate is an application. What is public here exists for its binary and its tests.

mod domain;
#[doc(hidden)]
pub mod proto;
