//! TLS on the listener, from files that are read again while the server runs.

use std::{
    path::{Path, PathBuf},
    sync::{Arc, RwLock},
    time::Duration,
};

use anyhow::{Context, Result, bail, ensure};
use rustls::{
    CertificateError, RootCertStore, ServerConfig,
    client::verify_server_cert_signed_by_trust_anchor,
    crypto::aws_lc_rs,
    pki_types::{CertificateDer, PrivateKeyDer, UnixTime, pem::PemObject},
    server::{ParsedCertificate, WebPkiClientVerifier},
};
use tokio_rustls::TlsAcceptor;

use super::{
    secrets::read_text,
    settings::{given, path},
};
use crate::supervision;

/// Contents are compared, since a mounted secret changes by a link and not by its file's time.
const RELOAD_INTERVAL: Duration = Duration::from_secs(2);

const CERT: &str = "HOLDGATE_TLS_CERT_FILE";
const KEY: &str = "HOLDGATE_TLS_KEY_FILE";
const CLIENT_CA: &str = "HOLDGATE_TLS_CLIENT_CA_FILE";

#[derive(Clone, Debug, clap::Args)]
pub struct TlsFiles {
    /// The listener's certificate chain in PEM, which turns TLS on
    #[arg(long, env = CERT, value_name = "FILE", value_parser = path)]
    tls_cert_file: Option<PathBuf>,

    /// The certificate's private key in PEM
    #[arg(long, env = KEY, value_name = "FILE", value_parser = path, hide_env_values = true)]
    tls_key_file: Option<PathBuf>,

    /// CA certificates in PEM; every client must then show a certificate from one of them
    #[arg(long, env = CLIENT_CA, value_name = "FILE", value_parser = path)]
    tls_client_ca_file: Option<PathBuf>,
}

#[derive(Clone, PartialEq)]
struct Pems {
    chain: String,
    key: String,
    client_cas: Option<String>,
}

#[derive(Clone)]
pub struct Tls(Arc<RwLock<TlsAcceptor>>);

impl Tls {
    /// `None` where no file is named.
    pub fn start(files: &TlsFiles) -> Result<Option<Self>> {
        if !files.any() {
            return Ok(None);
        }
        let pems = files.read()?;
        let tls = Self(Arc::new(RwLock::new(pems.acceptor()?)));
        let (shared, files) = (tls.clone(), files.clone());
        supervision::spawn("certificates", move || {
            shared.clone().follow(files.clone(), pems.clone())
        });
        Ok(Some(tls))
    }

    pub fn acceptor(&self) -> TlsAcceptor {
        self.0.read().unwrap().clone()
    }

    async fn follow(self, files: TlsFiles, mut in_use: Pems) {
        let mut complaint = String::new();
        loop {
            tokio::time::sleep(RELOAD_INTERVAL).await;
            let files = files.clone();
            let Ok(read) = tokio::task::spawn_blocking(move || files.read()).await else {
                continue;
            };
            let reloaded = read.and_then(|pems| {
                if pems != in_use {
                    let acceptor = pems.acceptor()?;
                    *self.0.write().unwrap() = acceptor;
                    in_use = pems;
                    tracing::info!("reloaded the TLS certificate");
                }
                Ok(())
            });
            let error = reloaded.err().map(|error| format!("{error:#}"));
            let error = error.unwrap_or_default();
            if !error.is_empty() && error != complaint {
                tracing::error!(error, "keeping the old TLS certificate");
            }
            metrics::gauge!("holdgate_tls_reload_failing").set(u8::from(!error.is_empty()));
            complaint = error;
        }
    }
}

impl TlsFiles {
    pub fn any(&self) -> bool {
        [
            &self.tls_cert_file,
            &self.tls_key_file,
            &self.tls_client_ca_file,
        ]
        .into_iter()
        .any(|file| given(file).is_some())
    }

    fn read(&self) -> Result<Pems> {
        let (Some(chain), Some(key)) = (given(&self.tls_cert_file), given(&self.tls_key_file))
        else {
            bail!("TLS needs both {CERT} and {KEY}");
        };
        let client_cas = given(&self.tls_client_ca_file).map(|file| read_pem(CLIENT_CA, file));
        Ok(Pems {
            chain: read_pem(CERT, chain)?,
            key: read_pem(KEY, key)?,
            client_cas: client_cas.transpose()?,
        })
    }
}

impl Pems {
    fn acceptor(&self) -> Result<TlsAcceptor> {
        let provider = Arc::new(aws_lc_rs::default_provider());
        let clients = match &self.client_cas {
            Some(pem) => {
                let roots = Arc::new(root_store(CLIENT_CA, &certificates(CLIENT_CA, pem)?)?);
                WebPkiClientVerifier::builder_with_provider(roots, provider.clone()).build()?
            }
            None => WebPkiClientVerifier::no_client_auth(),
        };
        let chain = certificates(CERT, &self.chain)?;
        check_dates(&chain[0])?;
        let key = PrivateKeyDer::from_pem_slice(self.key.as_bytes()).ok();
        let key = key.with_context(|| format!("{KEY} holds no unencrypted private key in PEM"))?;
        let mut config = ServerConfig::builder_with_provider(provider)
            .with_safe_default_protocol_versions()?
            .with_client_cert_verifier(clients)
            .with_single_cert(chain, key)
            .with_context(|| format!("{KEY} does not fit the first certificate in {CERT}"))?;
        config.alpn_protocols = vec![b"h2".to_vec(), b"http/1.1".to_vec()];
        Ok(Arc::new(config).into())
    }
}

/// The CA certificates in the file that `setting` names.
pub fn read_authorities(setting: &str, file: &Path) -> Result<Vec<reqwest::Certificate>> {
    let authorities = certificates(setting, &read_pem(setting, file)?)?;
    root_store(setting, &authorities)?;
    let convert = |der: &CertificateDer| Ok(reqwest::Certificate::from_der(der)?);
    authorities.iter().map(convert).collect()
}

fn read_pem(setting: &str, file: &Path) -> Result<String> {
    let pem =
        read_text(file).with_context(|| format!("cannot read the file that {setting} names"))?;
    // Where files were joined, a missing line break or a BOM would silently hide the next certificate.
    Ok(pem.replace("-----BEGIN ", "\n-----BEGIN "))
}

fn certificates(setting: &str, pem: &str) -> Result<Vec<CertificateDer<'static>>> {
    let found: Result<Vec<_>, _> = CertificateDer::pem_slice_iter(pem.as_bytes()).collect();
    let found = found.unwrap_or_default();
    ensure!(!found.is_empty(), "{setting} must hold certificates in PEM");
    Ok(found)
}

fn root_store(setting: &str, authorities: &[CertificateDer<'static>]) -> Result<RootCertStore> {
    let mut roots = RootCertStore::empty();
    for authority in authorities {
        let added = roots.add(authority.clone());
        added.with_context(|| format!("{setting} holds a damaged certificate"))?;
    }
    Ok(roots)
}

/// Verification looks at the dates before the issuer, so it can judge them with no root at hand.
fn check_dates(certificate: &CertificateDer) -> Result<()> {
    let parsed = ParsedCertificate::try_from(certificate)
        .with_context(|| format!("{CERT} does not start with an X.509 version 3 certificate"))?;
    let no_roots = RootCertStore::empty();
    match verify_server_cert_signed_by_trust_anchor(&parsed, &no_roots, &[], UnixTime::now(), &[]) {
        Err(rustls::Error::InvalidCertificate(CertificateError::ExpiredContext { .. })) => {
            bail!("the certificate in {CERT} has expired")
        }
        Err(rustls::Error::InvalidCertificate(CertificateError::NotValidYetContext { .. })) => {
            bail!("the certificate in {CERT} is not valid yet")
        }
        _ => Ok(()),
    }
}
