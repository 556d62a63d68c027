//! Holdgate is an application. What is public here exists for its binary and its tests.

mod dev;
mod domain;
mod outbound;
#[doc(hidden)]
pub mod proto;

#[doc(hidden)]
pub use dev::postgres::Cluster;
