//! The REST routes.

mod approvals;
mod events;
mod openapi;
mod permissions;
mod problems;
mod review;
mod submit;

fn entry_path(id: &str) -> String {
    format!("/v1/agent-approvals/{id}")
}
