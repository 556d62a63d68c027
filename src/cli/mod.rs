//! The commands.

mod audit;
mod connection;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use tracing::level_filters::LevelFilter;

use crate::{
    dev,
    domain::sealing::Keyring,
    server::{DatabaseUrl, MasterKeys, Server, Settings, Signals, maintenance, telemetry},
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
        global = true
    )]
    log: LevelFilter,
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
    /// Manage tenants
    #[command(subcommand)]
    Tenant(TenantCommand),
    /// Export and verify the audit trail
    #[command(subcommand)]
    Audit(audit::Command),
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

#[tokio::main]
pub async fn run() -> ExitCode {
    let cli = Cli::parse();
    telemetry::init(cli.log);
    match cli.command.run().await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

impl Command {
    async fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Audit(command) => command.run().await,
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
    signals.stop_requested().await;
    server.drain(&mut signals).await
}
