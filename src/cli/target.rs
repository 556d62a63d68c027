//! Where the server is, and how to dial it.

use std::{fmt, net::IpAddr, time::Duration};

use anyhow::{Context, Result, bail, ensure};
use http::uri::Authority;
use tonic::transport::{Certificate, ClientTlsConfig, Endpoint, Identity};

use super::input;

const DEFAULT_TARGET: &str = "127.0.0.1:50051";
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// Until an answer starts. The server holds no call of ours for more than half of it.
const CALL_TIMEOUT: Duration = Duration::from_secs(60);

#[derive(clap::Args)]
#[command(next_help_heading = "Client options")]
pub struct TargetOptions {
    /// The server: HOST:PORT, with TLS unless it is loopback or starts with http://
    #[arg(long, env = "HOLDGATE_TARGET", value_name = "ADDR", default_value = DEFAULT_TARGET, global = true)]
    target: String,

    /// Trust this CA, in PEM, in place of the machine's
    #[arg(long, env = "HOLDGATE_CA_CERT", value_name = "FILE", global = true)]
    ca_cert: Option<String>,

    /// Show this certificate, in PEM, to the server
    #[arg(long, env = "HOLDGATE_CLIENT_CERT", value_name = "FILE", global = true)]
    client_cert: Option<String>,

    /// The certificate's private key, unless it is in the same file
    #[arg(
        long,
        env = "HOLDGATE_CLIENT_KEY",
        value_name = "FILE",
        global = true,
        hide_env_values = true
    )]
    client_key: Option<String>,
}

/// Displays as one spelling for all the ways of writing it.
pub struct Target {
    pub secure: bool,
    host: String,
    port: u16,
}

impl TargetOptions {
    pub fn target(&self) -> Result<Target> {
        let text = input::filled(Some(&self.target)).unwrap_or(DEFAULT_TARGET);
        // The text is not quoted: it may be a key that was put in the wrong place.
        Target::parse(text, self.names_certificates())
            .context("the target must be host:port, http://host:port or https://host:port")
    }

    pub fn endpoint(&self) -> Result<Endpoint> {
        let target = self.target()?;
        let endpoint = Endpoint::from_shared(target.to_string())?
            .user_agent(concat!("holdgate/", env!("CARGO_PKG_VERSION")))?
            .connect_timeout(CONNECT_TIMEOUT)
            .timeout(CALL_TIMEOUT)
            .http2_keep_alive_interval(Duration::from_secs(20))
            .keep_alive_timeout(Duration::from_secs(15));
        if !target.secure {
            return Ok(endpoint);
        }
        let mut tls = ClientTlsConfig::new()
            .domain_name(target.host.trim_matches(['[', ']']))
            .timeout(CONNECT_TIMEOUT);
        if let Some((chain, key)) = self.identity_pem()? {
            tls = tls.identity(Identity::from_pem(chain, key));
        }
        match input::filled(self.ca_cert.as_ref()) {
            Some(file) => {
                let authority = Certificate::from_pem(pem("--ca-cert", file, "CERTIFICATE")?);
                endpoint.tls_config(tls.ca_certificate(authority))
            }
            None => endpoint
                .clone()
                .tls_config(tls.clone().with_native_roots())
                .or_else(|_| {
                    let mut mozilla = rustls::RootCertStore::empty();
                    mozilla.add_parsable_certificates(
                        webpki_root_certs::TLS_SERVER_ROOT_CERTS.to_vec(),
                    );
                    endpoint.tls_config(tls.trust_anchors(mozilla.roots))
                }),
        }
        .context("cannot set up TLS")
    }

    /// For plain HTTP. It never sends a request twice, or anywhere else.
    pub fn http_client(&self) -> Result<reqwest::Client> {
        let identity = self
            .identity_pem()?
            .map(|(chain, key)| format!("{chain}\n{key}"));
        let identity = identity.map(|pem| reqwest::Identity::from_pem(pem.as_bytes()));
        let identity = identity.transpose().context("cannot set up TLS")?;
        let builder = || {
            let builder = reqwest::Client::builder()
                .retry(reqwest::retry::never())
                .redirect(reqwest::redirect::Policy::none())
                .no_proxy()
                // A request that met an idle connection as it closed would have an unknown fate.
                .pool_max_idle_per_host(0)
                .connect_timeout(CONNECT_TIMEOUT);
            match identity.clone() {
                Some(identity) => builder.identity(identity),
                None => builder,
            }
        };
        let Some(file) = input::filled(self.ca_cert.as_ref()) else {
            return crate::outbound::build_with_roots(&[], builder);
        };
        let authorities = pem("--ca-cert", file, "CERTIFICATE")?;
        let authorities = reqwest::Certificate::from_pem_bundle(authorities.as_bytes())?;
        builder()
            .tls_certs_only(authorities)
            .build()
            .context("cannot set up TLS")
    }

    fn names_certificates(&self) -> bool {
        let files = [&self.ca_cert, &self.client_cert, &self.client_key];
        files
            .iter()
            .any(|file| input::filled(file.as_ref()).is_some())
    }

    /// The certificate chain and its key.
    fn identity_pem(&self) -> Result<Option<(String, String)>> {
        let key = input::filled(self.client_key.as_ref());
        let Some(chain) = input::filled(self.client_cert.as_ref()) else {
            ensure!(key.is_none(), "--client-key needs --client-cert");
            return Ok(None);
        };
        Ok(Some((
            pem("--client-cert", chain, "CERTIFICATE")?,
            pem("--client-key", key.unwrap_or(chain), "PRIVATE KEY")?,
        )))
    }
}

fn pem(option: &str, file: &str, label: &str) -> Result<String> {
    if file.contains("-----BEGIN") {
        bail!("{option} takes the name of a file, not its contents");
    }
    let text = input::read(file)?;
    ensure!(
        text.contains(&format!("{label}-----")),
        "{file} holds no {} in PEM, which {option} needs",
        label.to_lowercase()
    );
    Ok(text)
}

impl Target {
    fn parse(text: &str, wants_tls: bool) -> Option<Self> {
        let text = text.to_ascii_lowercase();
        let (secure, rest) = match text.split_once("://") {
            Some(("http", rest)) => (Some(false), rest),
            Some(("https", rest)) => (Some(true), rest),
            Some(_) => return None,
            None => (None, text.as_str()),
        };
        let authority: Authority = rest.trim_end_matches('/').parse().ok()?;
        let host = authority.host();
        let bad_port = authority.port_u16().is_none() && authority.as_str() != host;
        if bad_port || host.is_empty() || rest.contains('@') || rest.starts_with("vf_") {
            return None;
        }
        let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
        let loopback = host == "localhost" || address.is_ok_and(|address| address.is_loopback());
        let secure = secure.unwrap_or(wants_tls || !loopback);
        Some(Self {
            secure,
            host: host.to_owned(),
            port: authority
                .port_u16()
                .unwrap_or(if secure { 443 } else { 80 }),
        })
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let scheme = if self.secure { "https" } else { "http" };
        write!(f, "{scheme}://{}:{}", self.host, self.port)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_loopback_and_http_go_without_tls() {
        for (text, wants_tls, expected) in [
            ("LocalHost:1", false, Some("http://localhost:1")),
            ("[::1]:1", false, Some("http://[::1]:1")),
            ("127.0.0.1:1", true, Some("https://127.0.0.1:1")),
            (
                "localhost.example",
                false,
                Some("https://localhost.example:443"),
            ),
            ("10.0.0.1:1", false, Some("https://10.0.0.1:1")),
            (
                "http://gate.example:1/",
                true,
                Some("http://gate.example:1"),
            ),
            ("gate.example:port", false, None),
            ("gate.example/path", false, None),
            ("ann:secret@gate.example", false, None),
            ("vf_sk_abc", false, None),
        ] {
            let parsed = Target::parse(text, wants_tls).map(|target| target.to_string());
            assert_eq!(parsed.as_deref(), expected, "{text}");
        }
    }
}
