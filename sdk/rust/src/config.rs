//! Turns what a user typed into an endpoint and a credential.

use std::{env, fmt, net::IpAddr, time::Duration};

use http::{HeaderValue, Uri};
use tonic::transport::{Certificate, ClientTlsConfig, Endpoint};

use crate::{Channel, Client, Error, error::describe};

const DEFAULT_TARGET: &str = "127.0.0.1:50051";
const DEFAULT_RETRY_BUDGET: Duration = Duration::from_secs(30);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);

/// The settings of a [`Client`].
#[derive(Clone, Default)]
#[must_use]
pub struct ClientBuilder {
    target: Option<String>,
    api_key: Option<String>,
    ca_pem: Option<Vec<u8>>,
    retry_budget: Option<Duration>,
}

impl ClientBuilder {
    /// `host:port`, `http://...` or `https://...`. Without a scheme, any host but loopback gets
    /// TLS. By default `HOLDGATE_TARGET`, or else `127.0.0.1:50051`.
    pub fn target(mut self, target: impl Into<String>) -> Self {
        self.target = Some(target.into());
        self
    }

    /// A key or a session token. By default `HOLDGATE_API_KEY`.
    pub fn api_key(mut self, api_key: impl Into<String>) -> Self {
        self.api_key = Some(api_key.into());
        self
    }

    /// Trusts these PEM certificates in place of the system's, and turns TLS on for loopback too.
    pub fn ca_pem(mut self, pem: impl Into<Vec<u8>>) -> Self {
        self.ca_pem = Some(pem.into());
        self
    }

    /// How long a call is retried after its first failure: 30 s by default.
    pub fn retry_budget(mut self, budget: Duration) -> Self {
        self.retry_budget = Some(budget);
        self
    }

    /// Checks the settings. The connection opens with the first call.
    pub fn build(self) -> Result<Client, Error> {
        let target = setting(self.target, "HOLDGATE_TARGET");
        let endpoint = endpoint(target.as_deref().unwrap_or(DEFAULT_TARGET), self.ca_pem)?;
        let credential = credential(setting(self.api_key, "HOLDGATE_API_KEY"))?;
        Ok(Client {
            channel: Channel::new(endpoint, credential),
            retry_budget: self.retry_budget.unwrap_or(DEFAULT_RETRY_BUDGET),
        })
    }
}

impl fmt::Debug for ClientBuilder {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("ClientBuilder")
            .finish_non_exhaustive()
    }
}

fn setting(given: Option<String>, variable: &str) -> Option<String> {
    let value = given.or_else(|| env::var(variable).ok())?;
    Some(value.trim().to_owned()).filter(|value| !value.is_empty())
}

fn credential(api_key: Option<String>) -> Result<HeaderValue, Error> {
    let api_key =
        api_key.ok_or_else(|| Error::invalid("No API key: pass one or set HOLDGATE_API_KEY."))?;
    let mut header = HeaderValue::from_str(&api_key)
        .ok()
        .filter(|_| api_key.bytes().all(|byte| byte.is_ascii_graphic()))
        .ok_or_else(|| {
            Error::invalid("The API key holds a character that no key has. Copy it again.")
        })?;
    header.set_sensitive(true);
    Ok(header)
}

fn endpoint(target: &str, ca_pem: Option<Vec<u8>>) -> Result<Endpoint, Error> {
    let uri = uri(target, ca_pem.is_some()).ok_or_else(|| {
        // The target is not quoted: it may be a key that was passed in the wrong place.
        Error::invalid("The target must be host:port, http://host:port or https://host:port.")
    })?;
    let secure = uri.scheme_str() == Some("https");
    let host = bare_host(uri.host().unwrap_or_default()).to_owned();
    let endpoint = Endpoint::from(uri)
        .connect_timeout(CONNECT_TIMEOUT)
        .http2_keep_alive_interval(Duration::from_secs(30))
        .keep_alive_timeout(Duration::from_secs(10));
    if !secure {
        return Ok(endpoint);
    }
    let tls = ClientTlsConfig::new()
        .domain_name(host)
        .timeout(CONNECT_TIMEOUT);
    let tls = match ca_pem {
        None => tls.with_native_roots(),
        Some(pem) if String::from_utf8_lossy(&pem).contains("-----BEGIN CERTIFICATE-----") => {
            tls.ca_certificate(Certificate::from_pem(pem))
        }
        Some(_) => {
            return Err(Error::invalid(
                "The CA must be the text of a PEM certificate.",
            ));
        }
    };
    endpoint
        .tls_config(tls)
        .map_err(|error| Error::invalid(format!("Cannot set up TLS: {}", describe(&error))))
}

fn uri(target: &str, has_ca: bool) -> Option<Uri> {
    let target = target.to_ascii_lowercase();
    let (scheme, rest) = match target.split_once("://") {
        Some((scheme @ ("http" | "https"), rest)) => (Some(scheme), rest),
        Some(_) => return None,
        None => (None, target.as_str()),
    };
    let authority: http::uri::Authority = rest.trim_end_matches('/').parse().ok()?;
    let host = authority.host();
    let well_formed = authority.port_u16().is_some() || authority.as_str() == host;
    if !well_formed || host.is_empty() || rest.contains('@') || rest.starts_with("vf_") {
        return None;
    }
    let scheme = scheme.unwrap_or(if is_loopback(host) && !has_ca {
        "http"
    } else {
        "https"
    });
    format!("{scheme}://{authority}").parse().ok()
}

fn bare_host(host: &str) -> &str {
    host.trim_matches(['[', ']'])
}

fn is_loopback(host: &str) -> bool {
    host == "localhost"
        || bare_host(host)
            .parse()
            .is_ok_and(|ip: IpAddr| ip.is_loopback())
}
