//! `bench`: loads a running server. It keeps to one thread, since it may share the server's cores.

mod backend;
mod cycle;
mod load;
mod socket;
mod submit;
mod tally;
mod watch;

use std::{num::NonZeroUsize, time::Duration};

use anyhow::Result;
use tokio::{runtime, task};

use self::load::Load;
use super::{connection::Remote, values};

#[derive(clap::Args)]
pub struct Bench {
    #[command(subcommand)]
    scenario: Scenario,

    /// How long to keep up the load, or to keep the streams open
    #[arg(long, default_value = "10s", value_parser = values::duration, global = true)]
    duration: Duration,

    /// How many callers, each of which waits for one answer before its next call
    #[arg(long, value_name = "N", default_value = "64", global = true)]
    concurrency: NonZeroUsize,

    /// How many connections the callers share
    #[arg(long, value_name = "N", default_value = "1", global = true)]
    connections: NonZeroUsize,
}

#[derive(clap::Subcommand)]
enum Scenario {
    /// Submit held create_campaign writes. --api-key takes an agent key, or several with commas
    Submit,
    /// Submit, approve, and execute on a backend that this command runs on loopback
    Cycle {
        /// Approves the writes, and adds a backend and an action for the run
        #[arg(
            long,
            env = "HOLDGATE_SECRET_KEY",
            value_name = "KEY",
            hide_env_values = true
        )]
        secret_key: String,
    },
    /// Keep a stream open on each of many held entries, then cancel each and time its event
    Watch {
        /// How many entries, and so streams
        #[arg(long, value_name = "N", default_value = "1000")]
        streams: NonZeroUsize,
    },
}

impl Bench {
    pub fn run(self, remote: &Remote) -> Result<()> {
        task::block_in_place(|| {
            let one_thread = runtime::Builder::new_current_thread()
                .enable_all()
                .build()?;
            task::LocalSet::new().block_on(&one_thread, self.measure(remote))
        })
    }

    async fn measure(self, remote: &Remote) -> Result<()> {
        let load = Load::new(
            remote,
            self.connections.get(),
            self.concurrency.get(),
            self.duration,
        )
        .await?;
        let report = match self.scenario {
            Scenario::Submit => submit::run(&load).await,
            Scenario::Cycle { secret_key } => cycle::run(&load, &secret_key).await?,
            Scenario::Watch { streams } => watch::run(&load, streams.get()).await,
        };
        report.print(remote.json)
    }
}
