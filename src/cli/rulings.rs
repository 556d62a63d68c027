//! `approve`, `reject`, `cancel` and `reconcile`.

use anyhow::{Result, ensure};
use strum::VariantArray;

use super::{
    connection::Remote,
    entry_view,
    failure::{Exit, Failure},
    input, output, values,
};
use crate::{
    domain::error::{Error, Reason},
    proto::{
        ApprovalStatus, CancelRequest, DecideManyRequest, DecideManyResponse, DecideRequest,
        Decision, DecisionResult, Finding, ReconcileRequest,
    },
};

const DECISIONS_PER_CALL: usize = 100;

#[derive(clap::Args)]
pub struct Decisions {
    /// Each succeeds or fails on its own
    #[arg(value_name = "ID", required = true)]
    ids: Vec<String>,

    /// Shown to the submitter
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    reason: Option<String>,
}

#[derive(clap::Args)]
pub struct Approve {
    #[command(flatten)]
    decisions: Decisions,

    /// Change editable fields first: a merge patch such as '{"count": 50}', @FILE or -
    #[arg(long, value_name = "JSON")]
    patch: Option<String>,

    /// Approve only if the body still has the digest that `get` showed
    #[arg(long, value_name = "DIGEST")]
    sha256: Option<String>,
}

impl Approve {
    pub async fn run(self, remote: &Remote) -> Result<()> {
        ensure!(
            self.decisions.ids.len() == 1 || (self.patch.is_none() && self.sha256.is_none()),
            "--patch and --sha256 belong to one entry. Give one id."
        );
        // To the server an empty digest means any body.
        let digest = input::filled(self.sha256.as_ref());
        ensure!(
            digest.is_some() == self.sha256.is_some(),
            "--sha256 is empty. Give the digest, or leave it out."
        );
        let request = DecideRequest {
            decision: Decision::Approve.into(),
            patch: self
                .patch
                .as_deref()
                .map(input::text_or_file)
                .transpose()?
                .unwrap_or_default(),
            expected_sha256: digest.unwrap_or_default().to_owned(),
            ..Default::default()
        };
        self.decisions.send(remote, request).await
    }
}

impl Decisions {
    pub async fn reject(self, remote: &Remote) -> Result<()> {
        let request = DecideRequest {
            decision: Decision::Reject.into(),
            ..Default::default()
        };
        self.send(remote, request).await
    }

    async fn send(self, remote: &Remote, mut request: DecideRequest) -> Result<()> {
        request.reason = self.reason.unwrap_or_default();
        let mut approvals = remote.connect().await?.approvals();
        let mut answer = DecideManyResponse::default();
        let mut interruption = None;
        for ids in self.ids.chunks(DECISIONS_PER_CALL) {
            let for_id = |id: &String| DecideRequest {
                approval_id: id.clone(),
                ..request.clone()
            };
            let decisions = ids.iter().map(for_id).collect();
            match approvals.decide_many(DecideManyRequest { decisions }).await {
                Ok(part) => answer.results.extend(part.into_inner().results),
                Err(status) if answer.results.is_empty() => return Err(status.into()),
                Err(status) => {
                    interruption = Some(status);
                    break;
                }
            }
        }
        let (decided, refused): (Vec<_>, Vec<_>) =
            answer.results.iter().partition(|it| it.error_reason == 0);
        remote.print(&answer, |_| decided.into_iter().try_for_each(print_decided))?;
        for result in &refused {
            output::note(&format!("{}: {}", result.approval_id, result.error_message));
        }
        match (interruption, refused.first()) {
            (Some(status), _) => Err(status.into()),
            (None, Some(first)) => {
                let message = format!(
                    "{} of {} could not be decided",
                    refused.len(),
                    self.ids.len()
                );
                Err(Failure::new(exit_for(first), message).into())
            }
            (None, None) => Ok(()),
        }
    }
}

fn print_decided(result: &DecisionResult) -> Result<()> {
    let waits = result.status() == ApprovalStatus::PendingApproval;
    let remark = if waits {
        " (your approval counts, and more are needed)"
    } else {
        ""
    };
    output::line(&format!(
        "{}  {}{remark}",
        result.approval_id,
        values::word(result.status())
    ))
}

/// As if the decision had been refused in a call of its own.
fn exit_for(result: &DecisionResult) -> Exit {
    let name = result.error_reason().as_str_name();
    let reason = Reason::VARIANTS
        .iter()
        .find(|&&reason| <&str>::from(reason) == name);
    reason.map_or(Exit::Error, |&reason| {
        Exit::of(&Error::new(reason, "").into())
    })
}

#[derive(clap::Args)]
pub struct Cancel {
    id: String,

    /// Kept with the entry
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    reason: Option<String>,
}

impl Cancel {
    pub async fn run(self, remote: &Remote) -> Result<()> {
        let request = CancelRequest {
            approval_id: self.id,
            reason: self.reason.unwrap_or_default(),
        };
        let answer = remote
            .connect()
            .await?
            .approvals()
            .cancel(request)
            .await?
            .into_inner();
        let entry = answer.approval.clone().unwrap_or_default();
        remote.confirm(
            &answer,
            &format!("{}  {}", entry.approval_id, entry_view::status(&entry)),
        )
    }
}

#[derive(clap::Args)]
pub struct Reconcile {
    id: String,

    /// What the backend's own records show
    #[arg(ignore_case = true)]
    finding: Finding,

    /// How you found out
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    note: Option<String>,
}

impl Reconcile {
    pub async fn run(self, remote: &Remote) -> Result<()> {
        let request = ReconcileRequest {
            approval_id: self.id,
            finding: self.finding.into(),
            note: self.note.unwrap_or_default(),
        };
        let answer = remote
            .connect()
            .await?
            .approvals()
            .reconcile(request)
            .await?
            .into_inner();
        remote.print(&answer, |answer| entry_view::print(&answer.approval))
    }
}
