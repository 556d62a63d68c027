//! `holdgate audit`.

mod export;
mod verify;

use super::connection::{Connection, refusal};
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
    Key(Connection),
    /// Print the salt with which `verify` can check a body against one entry's records
    Salt {
        approval_id: String,
        #[command(flatten)]
        connection: Connection,
    },
}

impl Command {
    pub async fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Export(options) => export::run(options).await?,
            Self::Verify(options) => verify::run(options)?,
            Self::Key(connection) => {
                let mut client = AuditServiceClient::new(connection.open().await?);
                let answer = client.get_audit_key(GetAuditKeyRequest {}).await;
                println!("{}", answer.map_err(refusal)?.into_inner().public_key);
            }
            Self::Salt {
                approval_id,
                connection,
            } => {
                let mut client = AuditServiceClient::new(connection.open().await?);
                let answer = client.get_body_salt(GetBodySaltRequest { approval_id });
                println!("{}", answer.await.map_err(refusal)?.into_inner().salt);
            }
        }
        Ok(())
    }
}
