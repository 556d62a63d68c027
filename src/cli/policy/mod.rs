//! `policy`.

mod file;
mod simulate;

use anyhow::{Context, Result};
use serde_json::json;

use self::file::PolicyFile;
use super::{
    approvals::printing,
    connection::{Connection, Remote},
    failure::{Exit, Failure},
    output,
    paging::{self, Limit},
    table, values, yaml,
};
use crate::proto::{
    DeletePolicyRequest, GetPolicyRequest, ListPolicyVersionsRequest, ListPolicyVersionsResponse,
    Policy, PolicyVersion, RestorePolicyVersionRequest, SetPolicyRequest,
};

#[derive(clap::Subcommand)]
pub enum PolicyCommand {
    /// Print the policy in force as JSON, which `set` takes back
    Get {
        /// Print this version instead
        version: Option<i64>,
    },
    /// Replace the policy
    Set {
        /// JSON or YAML; - for standard input
        file: String,
        #[command(flatten)]
        guard: Guard,
    },
    /// Check a policy, without a server
    Check {
        /// JSON or YAML; - for standard input
        file: String,
    },
    /// Show what a policy would do to recent entries and to samples, without saving it
    Simulate(simulate::Simulate),
    /// List every document that the policy has been, newest first
    Versions(Limit),
    /// Set an earlier version's document again, as a new version
    Restore {
        version: i64,
        #[command(flatten)]
        guard: Guard,
    },
    /// Go back to the defaults
    Reset(Guard),
}

#[derive(clap::Args)]
pub struct Guard {
    /// Change nothing unless this is still the policy's etag, which is its version
    #[arg(long, value_parser = clap::builder::NonEmptyStringValueParser::new())]
    etag: Option<String>,
}

impl PolicyCommand {
    pub async fn run(self, remote: &Remote) -> Result<()> {
        match self {
            Self::Get { version: None } => {
                let answer = remote
                    .connect()
                    .await?
                    .policy()
                    .get_policy(GetPolicyRequest {})
                    .await?;
                remote.print(answer.get_ref(), |answer| {
                    let policy = answer
                        .policy
                        .as_ref()
                        .context("the server's answer has no policy")?;
                    if !policy.error.is_empty() {
                        output::note(&format!(
                            "The stored policy is invalid, and this is the last valid one. {}",
                            policy.error
                        ));
                    }
                    output::json_text(&yaml::indented(&policy.document))
                })
            }
            Self::Get {
                version: Some(wanted),
            } => {
                let server = remote.connect().await?;
                let all =
                    paging::all(async |size, token| versions(&server, size, token).await).await?;
                let found = all.into_iter().find(|version| version.version == wanted);
                let found = found.ok_or(Failure::new(
                    Exit::NotFound,
                    format!("the policy has no version {wanted}"),
                ))?;
                remote.print(&found, |found| {
                    output::json_text(&yaml::indented(&found.document))
                })
            }
            Self::Set { file, guard } => {
                let file = PolicyFile::read(&file)?;
                let request = SetPolicyRequest {
                    document: file.json(),
                    etag: guard.etag.unwrap_or_default(),
                };
                let answer = remote.connect().await?.policy().set_policy(request).await;
                let answer = answer.map_err(|status| file.refusal(status))?;
                remote.print(answer.get_ref(), |answer| print_saved(&answer.policy))
            }
            Self::Check { file } => {
                let file = PolicyFile::read(&file)?;
                file.check()?;
                if remote.json {
                    return output::json(&json!({"document": file.json()}));
                }
                output::line(&format!("{} is a valid policy.", file.name()))
            }
            Self::Simulate(command) => command.run(remote).await,
            Self::Versions(limit) => {
                let server = remote.connect().await?;
                let (versions, next_page_token) = limit
                    .gather(async |size, token| versions(&server, size, token).await)
                    .await?;
                remote.print(
                    &ListPolicyVersionsResponse {
                        versions,
                        next_page_token,
                    },
                    |list| {
                        let rows = list.versions.iter().map(version_row);
                        table::rows(
                            ["VERSION", "CREATED", "BY"],
                            rows,
                            "The policy has never been changed.",
                        )
                    },
                )
            }
            Self::Restore { version, guard } => {
                let request = RestorePolicyVersionRequest {
                    version,
                    etag: guard.etag.unwrap_or_default(),
                };
                let answer = remote
                    .connect()
                    .await?
                    .policy()
                    .restore_policy_version(request)
                    .await?;
                remote.print(answer.get_ref(), |answer| print_saved(&answer.policy))
            }
            Self::Reset(guard) => {
                let request = DeletePolicyRequest {
                    etag: guard.etag.unwrap_or_default(),
                };
                let answer = remote
                    .connect()
                    .await?
                    .policy()
                    .delete_policy(request)
                    .await?;
                remote.print(answer.get_ref(), |answer| print_saved(&answer.policy))
            }
        }
    }
}

async fn versions(
    server: &Connection,
    page_size: i32,
    page_token: String,
) -> Result<(Vec<PolicyVersion>, String)> {
    let request = ListPolicyVersionsRequest {
        page_size,
        page_token,
    };
    let page = server
        .policy()
        .list_policy_versions(request)
        .await?
        .into_inner();
    Ok((page.versions, page.next_page_token))
}

fn version_row(version: &PolicyVersion) -> [String; 3] {
    let author = match version.author {
        Some(_) => printing::actor(&version.author),
        None => "SQL".to_owned(),
    };
    [
        version.version.to_string(),
        values::time(version.created_at),
        author,
    ]
}

fn print_saved(policy: &Option<Policy>) -> Result<()> {
    let version = policy.as_ref().map_or("", |policy| &policy.etag);
    output::line(&format!("The policy is now at version {version}."))
}
