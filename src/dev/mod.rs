//! `holdgate dev`: the whole product with nothing set up.

mod api;
mod backend;
mod catalog;
mod demo;
pub mod folder;
pub mod postgres;
mod walkthrough;

use std::{
    future,
    io::{Write, stdout},
    path::PathBuf,
};

use anyhow::{Context, Result, anyhow};
use base64::prelude::{BASE64_STANDARD, Engine};

use self::{
    backend::DemoBackend,
    demo::Demo,
    folder::{Folder, user_folder},
    postgres::Cluster,
};
use crate::{
    domain::sealing::MasterKey,
    server::{DatabaseUrl, MasterKeyText, Server, Settings, Signals},
    supervision,
};

const MASTER_KEY_FILE: &str = "master-key.json";

#[derive(clap::Args)]
pub struct Options {
    /// Where the database, the keys and the demo's data are kept [default: ~/.local/share/holdgate]
    #[arg(long, env = "HOLDGATE_DATA_DIR", value_name = "DIR")]
    data_dir: Option<PathBuf>,

    #[command(flatten, next_help_heading = "In place of the private Postgres")]
    database: DatabaseUrl,

    #[command(flatten, next_help_heading = "In place of the key in the data folder")]
    master_key: MasterKeyText,

    #[command(flatten, next_help_heading = "Settings")]
    pub settings: Settings,
}

pub async fn run(options: Options) -> Result<()> {
    anyhow::ensure!(
        !options.settings.tls.any(),
        "`holdgate dev` has no TLS; unset the HOLDGATE_TLS_ settings, or use `holdgate serve`"
    );
    let mut signals = Signals::listen()?;
    let data_dir = options
        .data_dir
        .or_else(|| user_folder("XDG_DATA_HOME", ".local/share"))
        .context("there is no home folder to keep data in; name a folder with --data-dir")?;
    let folder = Folder::claim(&data_dir).await?;
    let master_key = master_key(options.master_key.given()?, &folder)?;
    let mut settings = options.settings;
    settings.allow_networks = settings.allow_networks.with_loopback();

    // Dropped in the reverse order on every way out, so Postgres ends before the folder is free.
    let mut cluster = None;
    let starting = async {
        let database_url = match options.database.given()? {
            Some(url) => url,
            None => {
                let started = Cluster::start(&folder.path().join("postgres"), &[]).await?;
                // Said outright, or a PGSSLMODE meant for another database would apply.
                format!("{}?sslmode=disable", cluster.insert(started).url())
            }
        };
        let backend = DemoBackend::start(&folder).await?;
        let server = Server::start(settings, &database_url, master_key.into()).await;
        let server = server.map_err(|error| explain_master_key(error, &folder))?;
        anyhow::Ok((backend, server))
    };
    let (backend, server) = tokio::select! {
        started = starting => started?,
        () = signals.stop_requested() => return Ok(()),
    };

    let serving = async {
        let demo = Demo::prepare(&server, &folder, backend.url()).await?;
        let text = walkthrough::text(&demo, backend.url(), folder.path());
        // Whoever reads this may have gone, which is no reason to stop serving.
        let _ = stdout().write_all(text.as_bytes());
        match &mut cluster {
            Some(cluster) => Err(cluster.failure().await),
            None => future::pending().await,
        }
    };
    let outcome = tokio::select! {
        biased;
        () = signals.stop_requested() => Ok(()),
        failure = serving => failure,
        failure = supervision::broken() => Err(failure),
    };
    let drained = server.drain(&mut signals).await;
    if let Some(cluster) = cluster {
        cluster.stop().await;
    }
    outcome.and(drained)
}

fn master_key(given: Option<String>, folder: &Folder) -> Result<MasterKey> {
    if let Some(text) = given {
        return Ok(text.parse()?);
    }
    let text = match folder.load::<String>(MASTER_KEY_FILE)? {
        Some(text) => text,
        None => {
            let text = BASE64_STANDARD.encode(rand::random::<[u8; 32]>());
            folder.save(MASTER_KEY_FILE, &text)?;
            text
        }
    };
    text.parse().with_context(|| {
        format!(
            "{MASTER_KEY_FILE} in {} is damaged",
            folder.path().display()
        )
    })
}

fn explain_master_key(error: anyhow::Error, folder: &Folder) -> anyhow::Error {
    if !format!("{error:#}").contains("HOLDGATE_MASTER_KEY") {
        return error;
    }
    anyhow!(
        "{error:#}\nWithout HOLDGATE_MASTER_KEY, `holdgate dev` uses the key in {}. Use the key \
         or the --data-dir that this database was first run with, or an empty database.",
        folder.path().join(MASTER_KEY_FILE).display()
    )
}
