//! `bench submit`, and the held write with which every scenario starts.

use std::time::Instant;

use tonic::Status;
use uuid::Uuid;

use super::{load::Load, tally::Report};
use crate::{
    cli::{connection::Connection, values},
    proto::{ApprovalStatus, SubmitRequest},
};

pub const ACTION: &str = "create_campaign";
const BODY_BYTES: usize = 512;

pub async fn run(load: &Load) -> Report {
    let elapsed = load.for_duration(async |turn| {
        let started = Instant::now();
        hold(load.agent(turn), ACTION).await?;
        load.complete(started.elapsed());
        Ok(())
    });
    load.report("submit", elapsed.await)
}

/// Submits a body that is like no other, and returns its entry's id.
pub async fn hold(agent: &Connection, action: &str) -> Result<String, Status> {
    let idempotency_key = Uuid::new_v4().to_string();
    let mut body = format!(r#"{{"name":"{idempotency_key}","budget":2500,"description":""#);
    body += &"x".repeat(BODY_BYTES - body.len() - 2);
    body += "\"}";
    let request = SubmitRequest {
        action: action.to_owned(),
        body,
        idempotency_key,
        ..Default::default()
    };
    let entry = agent
        .approvals()
        .submit(request)
        .await?
        .into_inner()
        .approval
        .unwrap_or_default();
    if entry.status() != ApprovalStatus::PendingApproval {
        return Err(Status::failed_precondition(format!(
            "The policy must hold {action}, but its rule {} made it {}.",
            entry.matched_rule,
            values::word(entry.status())
        )));
    }
    Ok(entry.approval_id)
}
