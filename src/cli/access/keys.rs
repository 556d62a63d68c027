//! `key`.

use anyhow::Result;

use crate::{
    cli::{connection::Remote, output, paging, table, values},
    proto::{
        CreateKeyRequest, GetKeyRequest, Key, KeyType, ListKeysRequest, ListKeysResponse,
        RevokeKeyRequest, UpdateKeyRequest,
    },
};

#[derive(clap::Subcommand)]
pub enum KeyCommand {
    /// Make a key and print it, this once
    Create {
        /// Shown to reviewers
        name: String,
        /// What the key is for
        #[arg(
            long = "type",
            value_name = "TYPE",
            default_value = "agent",
            ignore_case = true
        )]
        kind: KeyType,
        /// The actions that it may submit, as names or globs; for a worker, its backends
        #[arg(long = "scope", value_name = "NAME", value_delimiter = ',')]
        scopes: Vec<String>,
        /// How long it lives [default: 7d for an agent key, for ever for others]
        #[arg(long, value_name = "DURATION", value_parser = values::proto_duration)]
        ttl: Option<prost_types::Duration>,
        /// A secret key that may only submit and follow its own entries
        #[arg(long)]
        submit_only: bool,
    },
    /// List keys, newest first
    List,
    /// Show one key
    Get { id: String },
    /// Change a key's name or scopes
    #[command(group = clap::ArgGroup::new("change").required(true).multiple(true))]
    Update {
        id: String,
        /// The new name
        #[arg(long, group = "change")]
        name: Option<String>,
        /// Replaces the scopes; '*' allows everything
        #[arg(
            long = "scope",
            value_name = "NAME",
            value_delimiter = ',',
            group = "change"
        )]
        scopes: Vec<String>,
    },
    /// End a key, and cancel an agent key's entries that have not started
    Revoke { id: String },
}

impl KeyCommand {
    pub async fn run(self, remote: &Remote) -> Result<()> {
        let mut client = remote.connect().await?.keys();
        match self {
            Self::Create {
                name,
                kind,
                scopes,
                ttl,
                submit_only,
            } => {
                let request = CreateKeyRequest {
                    r#type: kind.into(),
                    name,
                    scopes,
                    ttl,
                    submit_only,
                };
                remote.print(&client.create_key(request).await?.into_inner(), |answer| {
                    let id = answer.key.as_ref().map_or("", |key| &key.key_id);
                    output::note(&format!("Made the key {id}. Its token is shown only now."));
                    output::line(&answer.raw_key)
                })
            }
            Self::List => {
                let keys = paging::all(async |page_size, page_token| {
                    let page = client
                        .list_keys(ListKeysRequest {
                            page_size,
                            page_token,
                        })
                        .await?
                        .into_inner();
                    Ok((page.keys, page.next_page_token))
                });
                let list = ListKeysResponse {
                    keys: keys.await?,
                    ..Default::default()
                };
                remote.print(&list, |list| print(&list.keys))
            }
            Self::Get { id } => {
                let answer = client.get_key(GetKeyRequest { key_id: id }).await?;
                remote.print(answer.get_ref(), |answer| print(answer.key.as_slice()))
            }
            Self::Update { id, name, scopes } => {
                let request = UpdateKeyRequest {
                    key_id: id,
                    name: name.unwrap_or_default(),
                    scopes,
                };
                let answer = client.update_key(request).await?;
                remote.print(answer.get_ref(), |answer| print(answer.key.as_slice()))
            }
            Self::Revoke { id } => {
                let answer = client.revoke_key(RevokeKeyRequest { key_id: id }).await?;
                remote.print(answer.get_ref(), |answer| print(answer.key.as_slice()))
            }
        }
    }
}

fn print(keys: &[Key]) -> Result<()> {
    let row = |key: &Key| {
        let status = match (key.revoked_at, key.expires_at) {
            (Some(_), _) => "REVOKED",
            (None, Some(end)) if values::seconds_until(end) <= 0 => "EXPIRED",
            _ => "ACTIVE",
        };
        [
            key.key_id.clone(),
            status.to_owned(),
            values::word(key.r#type())
                + if key.submit_only {
                    " (submit only)"
                } else {
                    ""
                },
            key.name.clone(),
            format!("…{}", key.token_suffix),
            values::time(key.expires_at),
            key.scopes.join(","),
        ]
    };
    let headings = ["ID", "STATUS", "TYPE", "NAME", "TOKEN", "EXPIRES", "SCOPES"];
    table::rows(headings, keys.iter().map(row), "No keys.")
}
