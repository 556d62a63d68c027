//! `approve`, `reject`, `cancel` and `reconcile`.

use anyhow::{Result, ensure};

use super::{many, printing};
use crate::{
    cli::{connection::Remote, input},
    proto::{
        CancelRequest, DecideManyRequest, DecideRequest, Decision, Finding, ReconcileManyRequest,
        ReconcileRequest,
    },
};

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
        many::act_on(remote, &self.ids, "decided", async |ids| {
            let for_id = |approval_id| DecideRequest {
                approval_id,
                ..request.clone()
            };
            let decisions = ids.into_iter().map(for_id).collect();
            let answer = approvals
                .decide_many(DecideManyRequest { decisions })
                .await?;
            Ok(answer.into_inner().results)
        })
        .await
    }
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
            &format!("{}  {}", entry.approval_id, printing::status(&entry)),
        )
    }
}

#[derive(clap::Args)]
pub struct Reconcile {
    /// Each succeeds or fails on its own
    #[arg(value_name = "ID", required = true)]
    ids: Vec<String>,

    /// What the backend's own records show
    #[arg(ignore_case = true)]
    finding: Finding,

    /// How you found out
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    note: Option<String>,
}

impl Reconcile {
    pub async fn run(self, remote: &Remote) -> Result<()> {
        let for_id = |approval_id| ReconcileRequest {
            approval_id,
            finding: self.finding.into(),
            note: self.note.clone().unwrap_or_default(),
        };
        let mut approvals = remote.connect().await?.approvals();
        if let [only] = &self.ids[..] {
            let answer = approvals
                .reconcile(for_id(only.clone()))
                .await?
                .into_inner();
            return remote.print(&answer, |answer| printing::print(&answer.approval));
        }
        many::act_on(remote, &self.ids, "reconciled", async |ids| {
            let reconciliations = ids.into_iter().map(for_id).collect();
            let answer = approvals
                .reconcile_many(ReconcileManyRequest { reconciliations })
                .await?;
            Ok(answer.into_inner().results)
        })
        .await
    }
}
