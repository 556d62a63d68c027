//! Reads a libpq URL, which is not quite a URL: it may have several hosts, or a user and no host.

use anyhow::{Context, Result, ensure};
use percent_encoding::percent_decode_str;

const FORM: &str = "DATABASE_URL must look like postgres://user:password@host:5432/database";

/// Each part under its option's name, in the order written. No error quotes the URL, which may hold
/// a password anywhere if it is mistyped.
pub fn parse(url: &str) -> Result<Vec<(String, String)>> {
    let (_, rest) = (url.trim().split_once("://"))
        .filter(|(scheme, _)| matches!(*scheme, "postgres" | "postgresql"))
        .with_context(|| format!("{FORM}; the form `host=... dbname=...` is not supported"))?;
    let (credentials, rest) = split_credentials(rest);
    let (user, password) = credentials.split_once(':').unwrap_or((credentials, ""));
    let (place, query) = rest.split_once('?').unwrap_or((rest, ""));
    let (servers, database) = place.split_once('/').unwrap_or((place, ""));
    let servers = servers.split(',').map(split_port);
    let (hosts, ports): (Vec<_>, Vec<_>) = servers.collect::<Result<_>>()?;

    let mut options = Vec::new();
    for (name, value) in [
        ("user", user),
        ("password", password),
        ("host", &hosts.join(",")),
        ("port", &ports.join(",")),
        ("dbname", database.trim_start_matches('/')),
    ] {
        if !value.is_empty() {
            options.push((name.to_owned(), decode(value)?));
        }
    }
    for pair in query.split('&').filter(|pair| !pair.is_empty()) {
        let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
        let name = decode(name)?;
        // To libpq a plus is a plus. In these it is a space, as form encoders and Holdgate 0.1 have it.
        let value = match name.starts_with("options") || name == "application_name" {
            true => decode(&value.replace('+', " "))?,
            false => decode(value)?,
        };
        options.push((name, value));
    }
    for (name, value) in &options {
        ensure!(
            !value.to_lowercase().contains("sslmode=") && !name.contains('='),
            "DATABASE_URL has an option inside another part; write ?name=value&name=value"
        );
    }
    Ok(options)
}

/// A password may hold an unescaped `@` or `?`, and an option's value an `@`.
fn split_credentials(text: &str) -> (&str, &str) {
    let authority = text.split('/').next().unwrap_or_default();
    let first_value = authority
        .find('?')
        .and_then(|query| Some(query + authority[query..].find('=')?));
    match authority[..first_value.unwrap_or(authority.len())].rfind('@') {
        Some(at) => (&text[..at], &text[at + 1..]),
        None => ("", text),
    }
}

fn split_port(server: &str) -> Result<(&str, &str)> {
    let Some(bracketed) = server.strip_prefix('[') else {
        return Ok(server.split_once(':').unwrap_or((server, "")));
    };
    match bracketed.split_once(']') {
        Some((host, "")) => Ok((host, "")),
        other => other
            .and_then(|(host, port)| Some((host, port.strip_prefix(':')?)))
            .with_context(|| format!("{FORM}, with an IPv6 address as [::1]:5432")),
    }
}

fn decode(text: &str) -> Result<String> {
    let decoded = percent_decode_str(text).decode_utf8().ok();
    let decoded = decoded.filter(|text| !text.contains('\0'));
    let decoded =
        decoded.context("DATABASE_URL has a %-escape that is not text; write % as %25")?;
    Ok(decoded.into_owned())
}
