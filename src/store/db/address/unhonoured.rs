//! What becomes of an option that Holdgate does not act on: a refusal if the connection could be less
//! safe than was asked, and otherwise a warning.

use anyhow::{Result, bail};

use super::{options::Given, tls::Mode};

/// Parts of the names that libpq and other drivers give to options that protect a connection.
const PROTECTIVE_WORDS: [&str; 12] = [
    "ssl", "tls", "cert", "verif", "crypt", "secur", "trust", "auth", "channel", "bind", "gss",
    "peer",
];

/// How the hosts are reached.
pub struct Links {
    /// `None` if all are sockets.
    pub tcp: Option<Mode>,
    pub has_socket: bool,
}

enum Need {
    /// It asks for what Holdgate does anyway.
    Met,
    /// It has no bearing on safety.
    Nothing,
    /// This mode protects as well.
    Mode(Mode),
    /// Nothing stands in for it.
    Itself,
}

/// The warning, if one is due.
pub fn judge(name: &str, Given { value, source }: &Given, links: &Links) -> Result<Option<String>> {
    match need(name, &value.to_lowercase(), links) {
        Need::Met => Ok(None),
        Need::Itself => bail!(
            "{source} is not supported, and the connection would be less safe than it asks; remove it if that will do"
        ),
        Need::Mode(least) if links.tcp.is_some_and(|mode| mode < least) => bail!(
            "{source} is not supported, and the connection could be less safe than it asks; use sslmode={least} instead"
        ),
        Need::Nothing | Need::Mode(_) => {
            Ok(Some(format!("{source} is not supported, and is ignored")))
        }
    }
}

fn need(name: &str, value: &str, links: &Links) -> Need {
    let may_use_tls = links.tcp.is_some_and(|mode| mode > Mode::Disable);
    let only_itself = |applies| if applies { Need::Itself } else { Need::Met };
    match (name, value) {
        ("channel_binding" | "gssencmode" | "load_balance_hosts", "disable")
        | ("channel_binding" | "gssencmode", "prefer")
        | ("client_encoding", "utf8" | "utf-8" | "auto")
        | ("require_auth" | "service" | "sslcrl" | "sslcrldir" | "requirepeer", "")
        | ("ssl_min_protocol_version", "" | "tlsv1" | "tlsv1.1" | "tlsv1.2")
        | ("ssl_max_protocol_version", "" | "tlsv1.3")
        | ("sslcertmode", "allow")
        | ("sslcompression" | "gssdelegation", "0")
        | ("sslnegotiation", "postgres")
        | ("sslsni", "1")
        | ("target_session_attrs", "any" | "read-write" | "primary") => Need::Met,

        // Each proves who the server is, as a checked certificate does.
        ("channel_binding" | "gssencmode" | "require_auth", _) => Need::Mode(Mode::VerifyFull),
        // Its file may ask for anything.
        ("service", _) => Need::Mode(Mode::VerifyFull),
        ("sslnegotiation", _) | ("sslcertmode", "require") => Need::Mode(Mode::Require),
        ("sslcrl" | "sslcrldir" | "ssl_min_protocol_version", _) => only_itself(may_use_tls),
        ("requirepeer", _) => only_itself(links.has_socket),

        ("ssl" | "useSSL" | "tls", "false" | "0")
        | ("gssdelegation" | "gsslib" | "ssl_max_protocol_version" | "sslcertmode", _)
        | ("sslcompression" | "sslkeylogfile" | "sslpassword" | "sslsni", _) => Need::Nothing,
        _ => need_of_unknown(name, value),
    }
}

/// libpq refuses them all. But a URL is often shared with a driver that has options of its own, such
/// as `pgbouncer=true`, so only those that look protective are.
fn need_of_unknown(name: &str, value: &str) -> Need {
    let name = name.to_lowercase().replace(['_', '-', ' '], "");
    let mode = value.parse::<Mode>().ok();
    match mode {
        Some(mode) if name == "sslmode" => Need::Mode(mode),
        Some(mode) if mode < Mode::Require => Need::Nothing,
        _ if name.contains("crl") => Need::Itself,
        Some(_) => Need::Mode(Mode::VerifyFull),
        None if PROTECTIVE_WORDS.iter().any(|word| name.contains(word)) => {
            Need::Mode(Mode::VerifyFull)
        }
        None => Need::Nothing,
    }
}
