//! Reads `DATABASE_URL` and the `PG` variables as libpq does. sqlx's own reading takes one host, and
//! passes over any option that it does not know, even one that asks for TLS.

mod dial;
mod hosts;
mod options;
#[cfg(test)]
mod tests;
mod tls;
mod unhonoured;
mod url;

use std::{sync::atomic::AtomicUsize, time::Duration};

use anyhow::{Context, Result};
use sqlx::{ConnectOptions, postgres::PgConnectOptions};

pub use self::dial::{Refusal, RefusalKind};
use self::{
    hosts::Host,
    options::{Environment, Options},
    tls::{Mode, Tls},
    unhonoured::Links,
};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// Less than a call waits for a connection, or a silent host would never be passed over.
const TIMEOUT_AMONG_SEVERAL: Duration = Duration::from_secs(3);
/// sqlx reads these as libpq does, and their variables and `~/.pgpass` too.
const LEFT_TO_SQLX: [&str; 7] = [
    "user",
    "password",
    "dbname",
    "options",
    "sslcert",
    "sslkey",
    "statement-cache-capacity",
];

pub struct Address {
    ways: Vec<Candidate>,
    /// The way to try first: the last that worked.
    first: AtomicUsize,
    has_several_hosts: bool,
    /// For each way.
    timeout: Duration,
    pub warnings: Vec<String>,
}

/// One host, with or without TLS.
struct Candidate {
    host: String,
    options: PgConnectOptions,
}

impl Address {
    pub fn parse(url: &str, environment: Environment) -> Result<Self> {
        let mut options = Options::new(url::parse(url)?, environment);
        let hosts = Host::take_all(&mut options)?;
        let has_tcp = !hosts.iter().all(Host::is_socket);
        let tls = if has_tcp {
            Tls::take_from(&mut options, environment)?
        } else {
            options.take_all(|name| matches!(name, "sslmode" | "requiressl" | "sslrootcert"));
            Tls::NONE
        };
        let shared = take_shared(&mut options)?;
        let mut timeout = take_timeout(&mut options);
        if hosts.len() > 1 {
            timeout = timeout.min(TIMEOUT_AMONG_SEVERAL);
        }

        let links = Links {
            tcp: has_tcp.then_some(tls.mode),
            has_socket: hosts.iter().any(Host::is_socket),
        };
        let mut warnings = Vec::from_iter(tls.warning.clone());
        for (name, given) in options.take_all(|_| true) {
            warnings.extend(unhonoured::judge(&name, &given, &links)?);
        }
        let mut ways = Vec::new();
        for host in &hosts {
            ways.extend(ways_to(host, &shared, &tls)?);
        }
        Ok(Self {
            ways,
            first: AtomicUsize::new(0),
            has_several_hosts: hosts.len() > 1,
            timeout,
            warnings,
        })
    }
}

/// What is the same for every host. As a URL, since only from one does sqlx take all of it.
fn take_shared(options: &mut Options) -> Result<::url::Url> {
    let mut shared = ::url::Url::parse("postgres:///")?;
    let mut query = shared.query_pairs_mut();
    let names = ["application_name", "fallback_application_name"].map(|name| options.take(name));
    let name = names.iter().flatten().next();
    query.append_pair("application_name", name.map_or("holdgate", |it| &it.value));
    if options.get("sslcertmode") == Some("disable") {
        options.take_all(|name| matches!(name, "sslcertmode" | "sslcert" | "sslkey"));
    }
    let left =
        options.take_all(|name| LEFT_TO_SQLX.contains(&name) || name.starts_with("options["));
    for (name, given) in left.iter().filter(|(_, given)| !given.value.is_empty()) {
        query.append_pair(name, &given.value);
    }
    drop(query);
    Ok(shared)
}

/// To libpq, 0 means no limit. One that is no number is left over, and gets its warning.
fn take_timeout(options: &mut Options) -> Duration {
    let seconds = options.get("connect_timeout").map(str::parse::<i32>);
    let Some(Ok(seconds)) = seconds else {
        return CONNECT_TIMEOUT;
    };
    options.take("connect_timeout");
    match seconds {
        ..=0 => CONNECT_TIMEOUT,
        _ => Duration::from_secs(seconds as u64),
    }
}

fn ways_to(host: &Host, shared: &::url::Url, tls: &Tls) -> Result<Vec<Candidate>> {
    let mut url = shared.clone();
    url.query_pairs_mut()
        .append_pair("host", &host.name)
        .append_pair("port", &host.port.to_string())
        .extend_pairs(
            host.address
                .map(|address| ("hostaddr", address.to_string())),
        );
    let options = PgConnectOptions::from_url(&url)
        .context("cannot read the options in DATABASE_URL")?
        .ssl_root_cert_from_pem(tls.roots.clone())
        // PgBouncer refuses this start-up parameter, and no value is read as text anyway.
        .extra_float_digits(None);
    let mode = if host.is_socket() {
        Mode::Disable
    } else {
        tls.mode
    };
    let way = |&mode| Candidate {
        host: host.to_string(),
        options: options.clone().ssl_mode(mode),
    };
    Ok(mode.tries().iter().map(way).collect())
}
