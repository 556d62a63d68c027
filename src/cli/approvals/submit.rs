//! `submit` and `resubmit`, whose exit codes say what became of the write.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use tokio::time::Instant;
use uuid::Uuid;

use super::{many, printing};
use crate::{
    cli::{
        connection::{Connection, Remote},
        failure::{Exit, Failure},
        input, output,
        retry::{Retries, is_passing},
        values,
    },
    proto::{
        Approval, ApprovalStatus, BackendType, FailureReason, ResubmitManyRequest, ResubmitRequest,
        SubmitRequest, WaitRequest,
    },
};

const PATIENCE: Duration = Duration::from_secs(30);
const ONE_WAIT: Duration = Duration::from_secs(30);

#[derive(clap::Args)]
pub struct Submit {
    action: String,

    /// A JSON object, @FILE, or - for standard input. It is sent byte for byte
    body: String,

    /// Why the write is needed, for the reviewer
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    justification: Option<String>,

    /// May be repeated
    #[arg(long = "label", value_name = "NAME=VALUE", value_parser = values::label)]
    labels: Vec<(String, String)>,

    /// Shorten the time that the policy allows for a decision
    #[arg(long, value_name = "DURATION", value_parser = values::proto_duration)]
    ttl: Option<prost_types::Duration>,

    /// Running the command again with the same key makes no second entry [default: a new one]
    #[arg(long, value_name = "KEY")]
    idempotency_key: Option<String>,

    /// Say what would happen, and store nothing
    #[arg(long)]
    dry_run: bool,

    /// Wait until the entry is final
    #[arg(long, conflicts_with = "dry_run")]
    wait: bool,

    /// Stop waiting after this long
    #[arg(long, value_name = "DURATION", value_parser = values::duration, requires = "wait")]
    timeout: Option<Duration>,
}

impl Submit {
    pub async fn run(self, remote: &Remote) -> Result<()> {
        let key = self
            .idempotency_key
            .unwrap_or_else(|| Uuid::new_v4().to_string());
        ensure!(
            !key.trim().is_empty(),
            "--idempotency-key is empty. Give one, or leave it out."
        );
        let request = SubmitRequest {
            action: self.action,
            body: input::text_or_file(&self.body)?,
            idempotency_key: key.clone(),
            justification: self.justification.unwrap_or_default(),
            ttl: self.ttl,
            labels: self.labels.into_iter().collect(),
            dry_run: self.dry_run,
            ..Default::default()
        };
        let server = remote.connect().await?;
        let mut maybe_stored = false;
        let answer = Retries::until(Some(Instant::now() + PATIENCE))
            .call(async || {
                let answer = server.approvals().submit(request.clone()).await;
                answer.inspect_err(|status| maybe_stored |= is_passing(status))
            })
            .await;
        let mut answer = match answer {
            Err(status) if maybe_stored => Err(status).context(format!(
                "the write may have been stored, so repeat it only with --idempotency-key {key}"
            )),
            answer => Ok(answer?.into_inner()),
        }?;
        if answer.deduplicated && !maybe_stored {
            output::note("The idempotency key had been used. This is the earlier entry.");
        }
        let mut entry = answer.approval.take().unwrap_or_default();
        if self.wait && !entry.done {
            entry = wait(&server, entry, self.timeout).await?;
        }
        let outcome = outcome(&entry, self.wait);
        answer.approval = Some(entry);
        remote.print(&answer, |answer| printing::print(&answer.approval))?;
        outcome
    }
}

pub async fn resubmit(remote: &Remote, ids: Vec<String>) -> Result<()> {
    let mut approvals = remote.connect().await?.approvals();
    let [approval_id] = match <[String; 1]>::try_from(ids) {
        Ok(only) => only,
        Err(ids) => {
            let call = async |approval_ids| {
                let answer = approvals
                    .resubmit_many(ResubmitManyRequest { approval_ids })
                    .await?;
                Ok(answer.into_inner().results)
            };
            return many::act_on(remote, &ids, "resubmitted", call).await;
        }
    };
    let answer = approvals
        .resubmit(ResubmitRequest { approval_id })
        .await?
        .into_inner();
    if answer.deduplicated {
        output::note("The entry had been resubmitted before. This is the entry that it became.");
    }
    remote.print(&answer, |answer| printing::print(&answer.approval))?;
    outcome(&answer.approval.unwrap_or_default(), false)
}

async fn wait(
    server: &Connection,
    mut entry: Approval,
    timeout: Option<Duration>,
) -> Result<Approval> {
    let id = entry.approval_id.clone();
    if entry
        .execution
        .as_ref()
        .is_some_and(|it| it.backend_type() == BackendType::Caller)
    {
        output::note(
            "This action's backend is `caller`: once approved, it runs only if this key claims it.",
        );
    }
    output::note(&format!("Waiting for {id}"));
    let deadline = timeout.map(|timeout| Instant::now() + timeout);
    let left = || deadline.map_or(ONE_WAIT, |deadline| ONE_WAIT.min(deadline - Instant::now()));
    while !entry.done && !left().is_zero() {
        let answer = Retries::until(deadline).call(async || {
            let timeout = left().max(Duration::from_millis(1)).try_into().ok();
            server
                .approvals()
                .wait(WaitRequest {
                    approval_id: id.clone(),
                    timeout,
                })
                .await
        });
        let answer = answer
            .await
            .with_context(|| format!("the write is stored as {id}, but waiting for it failed"))?;
        entry = answer.into_inner().approval.unwrap_or_default();
    }
    Ok(entry)
}

fn outcome(entry: &Approval, waited: bool) -> Result<()> {
    let unknown = entry
        .failure
        .as_ref()
        .is_some_and(|it| it.may_have_run || it.reason() == FailureReason::OutcomeUnknown);
    let (exit, message) = match entry.status() {
        ApprovalStatus::Rejected if entry.approval_id.is_empty() => {
            (Exit::Rejected, "the write would be rejected")
        }
        ApprovalStatus::Rejected => (Exit::Rejected, "the write was rejected"),
        ApprovalStatus::Expired if !entry.resubmitted_as.is_empty() => (
            Exit::Expired,
            "the write expired and was resubmitted. Follow that entry, and do not submit it afresh.",
        ),
        ApprovalStatus::Expired => (
            Exit::Expired,
            "nobody decided in time, so the write did not run",
        ),
        ApprovalStatus::Cancelled
            if entry
                .cancellation
                .as_ref()
                .is_some_and(|it| it.may_have_run) =>
        {
            (
                Exit::Cancelled,
                "the write was cancelled after a restore, and may have run. Check with the backend before you submit it again.",
            )
        }
        ApprovalStatus::Failed if !entry.resubmitted_as.is_empty() => (
            Exit::Failed,
            "the write failed and was resubmitted. Follow that entry, and do not submit it afresh.",
        ),
        ApprovalStatus::Cancelled => (Exit::Cancelled, "the write was cancelled"),
        ApprovalStatus::Failed if unknown => (
            Exit::OutcomeUnknown,
            "the write may have run. Check with the backend before you submit it again.",
        ),
        ApprovalStatus::Failed => (Exit::Failed, "the write failed"),
        _ if waited && !entry.done => (
            Exit::Unfinished,
            "the time is up. The write is still open, and may yet run.",
        ),
        _ => return Ok(()),
    };
    Err(Failure::new(exit, message).into())
}
