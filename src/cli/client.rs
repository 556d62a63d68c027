//! The commands that talk to a running server.

use anyhow::Result;

use super::{
    access::{keys, login, operators},
    approvals::{decisions, entries, submit, watch},
    audit, bench, bridge,
    catalog::{actions, backends},
    connection::Remote,
    notify::webhooks,
    policy,
};

#[derive(clap::Subcommand)]
pub enum ClientCommand {
    /// Sign in as an operator, and keep the session for this target
    Login(login::Login),
    /// End the session for this target
    Logout,
    /// Hand in a write
    Submit(submit::Submit),
    /// List entries, newest first
    List(entries::List),
    /// Show one entry
    Get { id: String },
    /// Approve pending entries
    Approve(decisions::Approve),
    /// Reject pending entries
    Reject(decisions::Decisions),
    /// Withdraw an entry that has not started
    Cancel(decisions::Cancel),
    /// Submit writes again that have expired, or have failed without running
    Resubmit {
        /// Each succeeds or fails on its own
        #[arg(value_name = "ID", required = true)]
        ids: Vec<String>,
    },
    /// Record what became of writes whose outcome is unknown
    Reconcile(decisions::Reconcile),
    /// Print events as they happen, through restarts of the server
    Watch(watch::Watch),
    /// Read, check, try and set the policy
    #[command(subcommand)]
    Policy(policy::PolicyCommand),
    /// Manage API keys
    #[command(subcommand)]
    Key(keys::KeyCommand),
    /// Manage the backends that writes go to
    #[command(subcommand)]
    Backend(backends::BackendCommand),
    /// Manage actions, or import them from OpenAPI
    #[command(subcommand)]
    Action(actions::ActionCommand),
    /// Manage the endpoints that events are pushed to
    #[command(subcommand)]
    Webhook(webhooks::WebhookCommand),
    /// Manage the people who review writes
    #[command(subcommand)]
    Operator(operators::OperatorCommand),
    /// Export and verify the audit trail
    #[command(subcommand)]
    Audit(audit::Command),
    /// Serve MCP on standard input and output, by way of the server
    Mcp,
    /// Load a server, and report its rate and latency. Use one that holds no real work
    Bench(bench::Bench),
}

impl ClientCommand {
    pub async fn run(self, remote: &Remote) -> Result<()> {
        match self {
            Self::Login(command) => command.run(remote).await,
            Self::Logout => login::logout(remote).await,
            Self::Submit(command) => command.run(remote).await,
            Self::List(command) => command.run(remote).await,
            Self::Get { id } => entries::get(remote, id).await,
            Self::Approve(command) => command.run(remote).await,
            Self::Reject(command) => command.reject(remote).await,
            Self::Cancel(command) => command.run(remote).await,
            Self::Resubmit { ids } => submit::resubmit(remote, ids).await,
            Self::Reconcile(command) => command.run(remote).await,
            Self::Watch(command) => command.run(remote).await,
            Self::Policy(command) => command.run(remote).await,
            Self::Key(command) => command.run(remote).await,
            Self::Backend(command) => command.run(remote).await,
            Self::Action(command) => command.run(remote).await,
            Self::Webhook(command) => command.run(remote).await,
            Self::Mcp => bridge::run(remote).await,
            Self::Bench(command) => command.run(remote),
            Self::Audit(command) => command.run(remote).await,
            Self::Operator(command) => command.run(remote).await,
        }
    }
}
