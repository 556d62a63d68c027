//! `holdgate dev`: the whole product with nothing set up.

mod folder;
pub mod postgres;
