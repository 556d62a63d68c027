//! What `serve` and `dev` can be told. Each setting is a flag and an environment variable.

use std::{
    convert::Infallible,
    net::{SocketAddr, ToSocketAddrs},
    path::{Path, PathBuf},
    thread::available_parallelism,
    time::Duration,
};

use clap::builder::EnumValueParser;

use super::{tls::TlsFiles, variables::Trimmed};
use crate::{
    domain::{error::Error, network::AllowedNetworks, public_url::PublicUrl, text},
    tasks::Task,
};

const MAX_THREADS_A_CORE: usize = 4;

/// Unlike with a plain `Option`, clap leaves it to the parser to say when there is no value.
type Blankable<T> = Option<T>;

#[derive(Clone, Debug, clap::Args)]
pub struct Settings {
    /// The address for gRPC and HTTP
    #[arg(long, env = "HOLDGATE_LISTEN", value_name = "ADDR", default_value = "127.0.0.1:50051", value_parser = address)]
    pub listen: SocketAddr,

    /// The address for Prometheus metrics, which are off without one
    #[arg(long, env = "HOLDGATE_METRICS_LISTEN", value_name = "ADDR", default_value = "", hide_default_value = true, value_parser = address_if_any)]
    pub metrics_listen: AddressIfAny,

    #[command(flatten)]
    pub tls: TlsFiles,

    /// Loopback, private and other special ranges that outbound calls may reach, comma-separated
    #[arg(
        long,
        env = "HOLDGATE_ALLOW_NETWORKS",
        value_name = "CIDRS",
        default_value = "",
        hide_default_value = true
    )]
    pub allow_networks: AllowedNetworks,

    /// CA certificates in PEM that outbound calls trust, beside the machine's own
    #[arg(long, env = "HOLDGATE_OUTBOUND_CA_FILE", value_name = "FILE", value_parser = path)]
    pub outbound_ca_file: Option<PathBuf>,

    /// Where people reach this installation, for links in messages
    #[arg(long, env = "HOLDGATE_PUBLIC_URL", value_name = "URL", default_value = "", hide_default_value = true, value_parser = public_url)]
    pub public_url: Blankable<PublicUrl>,

    /// How long audit records are kept, such as 400d
    #[arg(long, env = "HOLDGATE_AUDIT_RETENTION", value_name = "AGE", default_value = "forever", value_parser = audit_retention)]
    pub audit_retention: Blankable<Duration>,

    /// Requests a second for each key or session on this replica; 0 for no limit
    #[arg(long, env = "HOLDGATE_RATE_LIMIT", value_name = "N", default_value_t = 1000, value_parser = number::<0>)]
    pub rate_limit: u32,

    /// Open connections; at the limit, the longest idle one makes way for a new one
    #[arg(long, env = "HOLDGATE_MAX_CONNECTIONS", value_name = "N", default_value_t = 65_536, value_parser = number::<1>)]
    pub max_connections: u32,

    /// Open streams and waits for each key or session on this replica
    #[arg(long, env = "HOLDGATE_MAX_STREAMS_PER_KEY", value_name = "N", default_value_t = 16_384, value_parser = number::<1>)]
    pub max_streams_per_key: u32,

    /// Room for the requests and answers in progress, of which no tenant's agents get over half
    #[arg(long, env = "HOLDGATE_CALL_MEMORY_MIB", value_name = "MIB", default_value_t = 256, value_parser = number::<16>)]
    pub call_memory_mib: u32,

    /// How long a client may take to send a request; one that stops reading gets three times this
    #[arg(long, env = "HOLDGATE_CLIENT_TIMEOUT", value_name = "DURATION", default_value = "20s", value_parser = client_timeout)]
    pub client_timeout: Duration,

    /// How long finished entries, events and webhook deliveries are kept
    #[arg(long, env = "HOLDGATE_RETENTION", value_name = "DURATION", default_value = "90d", value_parser = retention)]
    pub retention: Duration,

    /// Postgres connections for reads and claims; up to four more are kept for writes, health and hints
    #[arg(long, env = "HOLDGATE_DATABASE_CONNECTIONS", value_name = "N", default_value_t = 16, value_parser = number::<1>)]
    pub database_connections: u32,

    /// Threads that serve calls; 0 for one fewer than the cores, and at least one
    #[arg(long, env = "HOLDGATE_THREADS", value_name = "N", default_value_t = 0, value_parser = number::<0>)]
    pub threads: u32,

    /// Background tasks that this replica leaves to the others, comma-separated
    #[arg(
        long,
        env = "HOLDGATE_DISABLE_TASKS",
        value_name = "TASKS",
        value_delimiter = ',',
        value_parser = Trimmed(EnumValueParser::<Task>::new()),
        ignore_case = true
    )]
    pub disable_tasks: Vec<Task>,
}

impl Settings {
    /// The spare core is for the kernel, for password hashes and for a Postgres on the same machine.
    /// Threads that compete with those spend more on waking each other than they gain.
    pub fn worker_threads(&self) -> usize {
        let cores = available_parallelism().map_or(1, usize::from);
        match self.threads {
            0 => (cores - 1).max(1),
            given => (given as usize).min(cores * MAX_THREADS_A_CORE),
        }
    }
}

/// Named, so that clap leaves it to the parser to say that there is none.
type AddressIfAny = Option<SocketAddr>;

fn address_if_any(text: &str) -> Result<AddressIfAny, String> {
    (!text.trim().is_empty()).then(|| address(text)).transpose()
}

/// Also takes a host name, and `:50051` for every interface.
fn address(text: &str) -> Result<SocketAddr, String> {
    let text = match text.trim() {
        port if port.starts_with(':') => &format!("0.0.0.0{port}"),
        text => text,
    };
    let found = text
        .to_socket_addrs()
        .ok()
        .and_then(|found| found.min_by_key(SocketAddr::is_ipv6));
    found.ok_or_else(|| "expected a host and a port, such as 127.0.0.1:50051".to_owned())
}

/// A bare number is seconds.
fn client_timeout(text: &str) -> Result<Duration, String> {
    let seconds = text.trim().parse().ok().map(Duration::from_secs);
    seconds
        .or_else(|| humantime::parse_duration(text.trim()).ok())
        .filter(|timeout| (1..=3600).contains(&timeout.as_secs()))
        .ok_or_else(|| "expected a duration from 1s to 1h, such as 20s".to_owned())
}

fn public_url(text: &str) -> Result<Option<PublicUrl>, Error> {
    text::unless_blank(text, str::parse)
}

fn audit_retention(text: &str) -> Result<Option<Duration>, String> {
    match text.trim() {
        "" | "forever" => Ok(None),
        period => retention(period).map(Some),
    }
}

/// Takes no bare number and no `m`, since what is deleted by a misreading cannot be brought back.
fn retention(text: &str) -> Result<Duration, String> {
    const CENTURY: u64 = 100 * 366 * 24 * 3600;
    if text.trim().ends_with('m') {
        return Err("m could be minutes or months; write days, such as 180d".to_owned());
    }
    humantime::parse_duration(text.trim())
        .ok()
        .filter(|period| (1..=CENTURY).contains(&period.as_secs()))
        .ok_or_else(|| {
            "expected a period with its unit, such as 90d, of 100 years at most".to_owned()
        })
}

fn number<const LEAST: u32>(text: &str) -> Result<u32, String> {
    let number = text.trim().parse().ok().filter(|&number| number >= LEAST);
    number.ok_or_else(|| format!("expected a whole number, {LEAST} or more"))
}

/// Unlike clap's own parser, this takes an empty variable, which [`given`] counts as not set.
pub fn path(text: &str) -> Result<PathBuf, Infallible> {
    Ok(text.trim().into())
}

pub fn given(file: &Option<PathBuf>) -> Option<&Path> {
    file.as_deref().filter(|file| !file.as_os_str().is_empty())
}
