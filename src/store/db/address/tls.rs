//! How well a connection to Postgres is protected, and why a certificate was refused.

use std::{fs, io, path::PathBuf};

use anyhow::{Context, Result, bail, ensure};
use base64::prelude::*;
use rustls::{CertificateError, RootCertStore};
use sqlx::postgres::PgSslMode;

use super::options::{Environment, Given, Options};

/// libpq's `sslmode`, from weakest to strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, strum::Display, strum::EnumString)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum Mode {
    Disable,
    Allow,
    Prefer,
    Require,
    VerifyCa,
    VerifyFull,
}

impl Mode {
    /// What to ask of sqlx, one after the other. Its own `allow` never tries TLS.
    pub fn tries(self) -> &'static [PgSslMode] {
        match self {
            Self::Disable => &[PgSslMode::Disable],
            Self::Allow => &[PgSslMode::Disable, PgSslMode::Require],
            Self::Prefer => &[PgSslMode::Prefer],
            Self::Require => &[PgSslMode::Require],
            Self::VerifyCa => &[PgSslMode::VerifyCa],
            Self::VerifyFull => &[PgSslMode::VerifyFull],
        }
    }
}

pub struct Tls {
    pub mode: Mode,
    /// In PEM. sqlx trusts the public CAs beside these, and cannot be told not to.
    pub roots: Vec<u8>,
    pub warning: Option<String>,
}

impl Tls {
    /// For connections over sockets only, where libpq passes over the TLS options.
    pub const NONE: Self = Self {
        mode: Mode::Disable,
        roots: Vec::new(),
        warning: None,
    };

    pub fn take_from(options: &mut Options, environment: Environment) -> Result<Self> {
        let named_root = options.take("sslrootcert");
        let system = named_root.as_ref().filter(|root| root.value == "system");
        let default = system.map_or(Mode::Prefer, |_| Mode::VerifyFull);
        let asked = take_mode(options, default)?;
        if let Some(Given { source, .. }) = system {
            ensure!(
                asked == Mode::VerifyFull,
                "{source} is `system`, which needs sslmode=verify-full: with sslmode={asked}, anybody's certificate would do"
            );
            return Ok(Self {
                mode: asked,
                roots: system_roots(),
                warning: None,
            });
        }
        if asked < Mode::Require {
            let warning = named_root.map(|Given { source, .. }| {
                format!("{source} checks nothing with sslmode={asked}; use sslmode=verify-full")
            });
            return Ok(Self {
                mode: asked,
                roots: Vec::new(),
                warning,
            });
        }

        let root = named_root.or_else(|| default_file("root.crt", environment));
        let mode = match (asked, &root) {
            (Mode::Require, Some(_)) => Mode::VerifyCa,
            // Only public CAs are left, and they vouch for a name or for nothing.
            (Mode::VerifyCa, None) => Mode::VerifyFull,
            _ => asked,
        };
        if let Some(list) = default_file("root.crl", environment).filter(|_| root.is_some()) {
            bail!(
                "{} is a revocation list, which Holdgate cannot check",
                list.source
            );
        }
        let warning = (mode == Mode::VerifyCa).then(|| {
            "Postgres's host name is not checked, and public CAs are trusted beside sslrootcert; use sslmode=verify-full".to_owned()
        });
        Ok(Self {
            mode,
            roots: root.map(read_roots).transpose()?.unwrap_or_default(),
            warning,
        })
    }
}

fn take_mode(options: &mut Options, default: Mode) -> Result<Mode> {
    let mode = match options.take_all(|name| name == "sslmode").pop() {
        Some((_, Given { value, source })) => value.parse().ok().with_context(|| {
            format!("{source} must be disable, allow, prefer, require, verify-ca or verify-full")
        })?,
        None => default,
    };
    // libpq would also lower a stronger mode to `require`.
    Ok(match options.take("requiressl") {
        Some(required) if required.value != "0" => mode.max(Mode::Require),
        _ => mode,
    })
}

fn default_file(name: &str, environment: Environment) -> Option<Given> {
    let path = PathBuf::from_iter([&environment("HOME")?, ".postgresql", name]);
    path.exists().then(|| Given {
        value: path.to_string_lossy().into_owned(),
        source: format!("~/.postgresql/{name}"),
    })
}

/// Also takes the PEM itself in place of a path, as sqlx does.
fn read_roots(Given { value, source }: Given) -> Result<Vec<u8>> {
    const START: &str = "-----BEGIN CERTIFICATE-----";
    let pem = match value.contains(START) {
        true => value.into_bytes(),
        false => fs::read(value).with_context(|| format!("cannot read the file of {source}"))?,
    };
    ensure!(
        String::from_utf8_lossy(&pem).contains(START),
        "the file of {source} must hold certificates in PEM"
    );
    Ok(pem)
}

fn system_roots() -> Vec<u8> {
    let mut pem = String::new();
    for root in rustls_native_certs::load_native_certs().certs {
        // sqlx would refuse them all for one that it cannot read.
        if RootCertStore::empty().add(root.clone()).is_ok() {
            let text = BASE64_STANDARD.encode(root);
            pem += &format!("-----BEGIN CERTIFICATE-----\n{text}\n-----END CERTIFICATE-----\n");
        }
    }
    pem.into_bytes()
}

/// rustls is stricter than libpq, and refuses each certificate that Postgres's manual shows how to make.
pub fn certificate_fault(error: &io::Error) -> Option<String> {
    const REMAKE: &str = "Make it anew with the extensions `subjectAltName=DNS:HOST` and \
                          `basicConstraints=CA:FALSE`, as under \"TLS to Postgres\" in docs/operations.md";
    let rustls::Error::InvalidCertificate(fault) = error.get_ref()?.downcast_ref()? else {
        return None;
    };
    // rustls has no variants for these two, and does not export the type that has.
    let is = |name| format!("{fault:?}").contains(name);
    Some(match fault {
        _ if is("UnsupportedCertVersion") => format!(
            "its certificate is of X.509 version 1, and even an unchecked one must be of version 3. {REMAKE}"
        ),
        _ if is("CaUsedAsEndEntity") => {
            format!(
                "its certificate is a CA's (CA:TRUE), which cannot also be a server's. {REMAKE}"
            )
        }
        CertificateError::NotValidForNameContext { presented, .. } if presented.is_empty() => {
            format!(
                "its certificate has no subjectAltName, and a common name (CN) does not count. {REMAKE}"
            )
        }
        CertificateError::UnknownIssuer => {
            "its certificate is not from a trusted CA; name that CA's file in sslrootcert"
                .to_owned()
        }
        _ => return None,
    })
}
