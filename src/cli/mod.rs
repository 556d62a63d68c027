//! The commands.

mod access;
mod approvals;
mod audit;
mod bench;
mod bridge;
mod catalog;
mod client;
mod connection;
mod failure;
mod headers;
mod input;
mod notify;
mod output;
mod paging;
mod policy;
mod retry;
mod table;
mod target;
mod values;
mod yaml;

use std::process::ExitCode;

use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, builder::EnumValueParser};
use tokio::runtime;
use tracing::level_filters::LevelFilter;

use self::{client::ClientCommand, connection::Remote};
use crate::{
    dev,
    domain::sealing::Keyring,
    server::{
        DatabaseUrl, MasterKeys, Server, Settings, Signals, maintenance,
        telemetry::logs::{self, LogFormat},
        variables::{Trimmed, unset_if_blank},
    },
    supervision,
};

/// The approval queue for AI agents
#[derive(Parser)]
#[command(name = "holdgate", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// How much to log: off, error, warn, info, debug or trace
    #[arg(
        long,
        env = "HOLDGATE_LOG",
        value_name = "LEVEL",
        default_value = "info",
        value_parser = Trimmed(str::parse::<LevelFilter>),
        global = true
    )]
    log: LevelFilter,

    /// How to write each log line
    #[arg(
        long,
        env = "HOLDGATE_LOG_FORMAT",
        value_name = "FORMAT",
        default_value = "text",
        value_parser = Trimmed(EnumValueParser::<LogFormat>::new()),
        ignore_case = true,
        global = true
    )]
    log_format: LogFormat,

    #[command(flatten)]
    remote: Remote,
}

#[derive(Subcommand)]
enum Command {
    /// Run everything with nothing set up: a private Postgres, a demo tenant and a demo backend
    Dev(dev::Options),
    /// Run the production server
    Serve {
        #[command(flatten)]
        database: DatabaseUrl,
        #[command(flatten)]
        master_keys: MasterKeys,
        #[command(flatten)]
        settings: Settings,
    },
    /// Bring the database's schema up to date, and exit
    Migrate(DatabaseUrl),
    /// Seal the database with the new master key, once every replica has both keys
    RotateMasterKey {
        #[command(flatten)]
        database: DatabaseUrl,
        #[command(flatten)]
        master_keys: MasterKeys,
    },
    /// Close every unfinished entry of a database restored from a backup, so that none runs twice
    AfterRestore(DatabaseUrl),
    /// Manage tenants
    #[command(subcommand)]
    Tenant(TenantCommand),
    #[command(flatten)]
    Client(ClientCommand),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Subcommand)]
enum TenantCommand {
    /// Create a tenant, and print its id, first secret key and owner's password as JSON
    Create {
        name: String,
        /// The email with which the first OWNER signs in
        #[arg(long, value_name = "EMAIL")]
        owner_email: String,
        #[command(flatten)]
        database: DatabaseUrl,
    },
    /// Give a locked-out operator a new password, and print it as JSON
    ResetPassword {
        email: String,
        /// The tenant's id or name, where the email is in several
        #[arg(long, default_value = "", hide_default_value = true)]
        tenant: String,
        #[command(flatten)]
        database: DatabaseUrl,
    },
}

pub fn run() -> ExitCode {
    let cli = Cli::from_arg_matches(&grammar().get_matches()).unwrap_or_else(|error| error.exit());
    logs::init(cli.log, cli.log_format);
    let logs_json = cli.log_format == LogFormat::Json && cli.log != LevelFilter::OFF;
    let logs_failure = logs_json && matches!(cli.command, Command::Serve { .. });
    let mut runtime = runtime::Builder::new_multi_thread();
    let runtime = runtime
        .worker_threads(cli.command.threads())
        .enable_all()
        .build();
    let runtime = runtime.map_err(anyhow::Error::from);
    match runtime.and_then(|runtime| runtime.block_on(cli.command.run(&cli.remote))) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if logs_failure => {
            tracing::error!("{error:#}");
            ExitCode::FAILURE
        }
        Err(error) => failure::report(&error, &cli.remote),
    }
}

/// The client's options may stand anywhere on the line, but only its commands list them.
fn grammar() -> clap::Command {
    let remote = Remote::augment_args(clap::Command::new("remote"));
    let grammar = Cli::command()
        .mut_arg("log", unset_if_blank)
        .mut_arg("log_format", unset_if_blank);
    grammar.mut_subcommands(|command| {
        if ClientCommand::has_subcommand(command.get_name()) {
            return command;
        }
        command
            .mut_args(unset_if_blank)
            .args(remote.get_arguments().map(|arg| arg.clone().hide(true)))
    })
}

impl Command {
    fn threads(&self) -> usize {
        match self {
            Self::Dev(dev::Options { settings, .. }) | Self::Serve { settings, .. } => {
                settings.worker_threads()
            }
            _ => 1,
        }
    }

    async fn run(self, remote: &Remote) -> anyhow::Result<()> {
        match self {
            Self::Client(command) => command.run(remote).await,
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut grammar(), "holdgate", &mut script);
                output::write(&String::from_utf8(script)?)
            }
            Self::Dev(options) => dev::run(options).await,
            Self::Serve {
                database,
                master_keys,
                settings,
            } => serve(settings, &database.required()?, master_keys.required()?).await,
            Self::RotateMasterKey {
                database,
                master_keys,
            } => {
                let tenants =
                    maintenance::rotate_master_key(&database.required()?, &master_keys.required()?)
                        .await?;
                println!(
                    "The new master key now seals the data keys of {tenants} tenants. Remove HOLDGATE_PREVIOUS_MASTER_KEY from the replicas."
                );
                Ok(())
            }
            Self::Tenant(TenantCommand::ResetPassword {
                email,
                tenant,
                database,
            }) => {
                let password =
                    maintenance::reset_password(&database.required()?, &email, &tenant).await?;
                println!("{:#}", serde_json::json!({ "password": password }));
                Ok(())
            }
            Self::Migrate(database) => {
                maintenance::migrate(&database.required()?).await?;
                println!("The database's schema is up to date.");
                Ok(())
            }
            Self::AfterRestore(database) => maintenance::after_restore(&database.required()?).await,
            Self::Tenant(TenantCommand::Create {
                name,
                owner_email,
                database,
            }) => {
                let tenant =
                    maintenance::create_tenant(&database.required()?, &name, &owner_email).await?;
                println!("{}", serde_json::to_string_pretty(&tenant)?);
                Ok(())
            }
        }
    }
}

async fn serve(settings: Settings, database_url: &str, master_keys: Keyring) -> anyhow::Result<()> {
    let mut signals = Signals::listen()?;
    let server = tokio::select! {
        server = Server::start(settings, database_url, master_keys) => server?,
        () = signals.stop_requested() => return Ok(()),
    };
    println!("holdgate listening on {}", server.address());
    let outcome = tokio::select! {
        () = signals.stop_requested() => Ok(()),
        failure = supervision::broken() => Err(failure),
    };
    outcome.and(server.drain(&mut signals).await)
}
