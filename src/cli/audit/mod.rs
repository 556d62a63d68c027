//! `holdgate audit`.

mod export;
mod verify;

use super::{connection::Remote, output};
use crate::proto::{
    GetAuditKeyRequest, GetBodySaltRequest, audit_service_client::AuditServiceClient,
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Write the audit trail to standard output
    Export(export::Options),
    /// Check a JSON Lines export offline, and name the first changed, missing or reordered record
    Verify(verify::Options),
    /// Print the public key against which exports are verified
    Key,
    /// Print the salt with which `verify` can check a body against one entry's records
    Salt { approval_id: String },
}

impl Command {
    pub async fn run(self, remote: &Remote) -> anyhow::Result<()> {
        match self {
            Self::Export(options) => export::run(options, remote).await,
            Self::Verify(options) => verify::run(options),
            Self::Key => {
                let mut client = AuditServiceClient::new(remote.connect().await?.transport());
                let answer = client.get_audit_key(GetAuditKeyRequest {}).await?;
                remote.print(answer.get_ref(), |answer| output::line(&answer.public_key))
            }
            Self::Salt { approval_id } => {
                let mut client = AuditServiceClient::new(remote.connect().await?.transport());
                let answer = client
                    .get_body_salt(GetBodySaltRequest { approval_id })
                    .await?;
                remote.print(answer.get_ref(), |answer| output::line(&answer.salt))
            }
        }
    }
}
