//! Credentials in the query of a backend's URL, such as `?api_key=...`.

use crate::domain::{
    error::{Error, Result},
    headers::REDACTED,
};

/// Parts of the names that APIs give to credentials.
const SECRET_WORDS: [&str; 9] = [
    "key", "token", "secret", "sig", "pass", "pwd", "auth", "code", "cred",
];

/// Hides every value, or with `only_likely` those whose names suggest a credential.
pub fn redacted(url: &str, only_likely: bool) -> String {
    let Some((address, query)) = url.split_once('?') else {
        return url.to_owned();
    };
    let redact = |pair: &str| match pair.split_once('=') {
        Some((name, _)) if only_likely && !looks_secret(name) => pair.to_owned(),
        Some((name, _)) => format!("{name}={REDACTED}"),
        None if only_likely || pair.is_empty() => pair.to_owned(),
        None => REDACTED.to_owned(),
    };
    format!(
        "{address}?{}",
        Vec::from_iter(query.split('&').map(redact)).join("&")
    )
}

fn looks_secret(name: &str) -> bool {
    let name = name.to_lowercase();
    SECRET_WORDS.iter().any(|word| name.contains(word))
}

/// Takes each redacted value from `kept`, which must have the same origin.
pub fn restored(url: &str, kept: &str) -> Result<String> {
    let Some((address, query)) = url.split_once('?') else {
        return Ok(url.to_owned());
    };
    let mut stored = Vec::from_iter(
        kept.split_once('?')
            .into_iter()
            .flat_map(|it| it.1.split('&')),
    );
    let restore = |pair: &str| {
        let Some(name) = pair.strip_suffix(REDACTED) else {
            return Ok(pair.to_owned());
        };
        let place = stored
            .iter()
            .position(|old| name.ends_with('=') && old.starts_with(name));
        place.map(|at| stored.remove(at).to_owned()).ok_or_else(|| {
            Error::invalid(format!(
                "The URL's {pair} has no stored value for this origin. Give its real value."
            ))
        })
    };
    let pairs = query.split('&').map(restore).collect::<Result<Vec<_>>>()?;
    Ok(format!("{address}?{}", pairs.join("&")))
}
