//! What protects every page: its headers, the origin check and the session cookie.

use axum::{
    extract::{Request, State},
    middleware::Next,
    response::{IntoResponse, Response},
};
use http::{HeaderMap, HeaderValue, header};
use sha2::{Digest, Sha256};
use url::Url;

use super::{Refusal, Site};
use crate::domain::{
    access::token::SESSION_PREFIX,
    error::{Error, Reason},
};

const COOKIE: &str = "holdgate_session";

const HEADERS: [(&str, &str); 6] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
         connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    ),
    ("x-frame-options", "DENY"),
    ("x-content-type-options", "nosniff"),
    // With `no-referrer`, a browser would send our own forms with `Origin: null`.
    ("referrer-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cache-control", "no-store"),
];

pub async fn protect(State(site): State<Site>, request: Request, next: Next) -> Response {
    if request.method().is_safe() || comes_from_our_page(&site, &request) {
        return with_headers(next.run(request).await);
    }
    let message = "This form was sent from another site, so nothing was changed. If Holdgate is \
                   behind a proxy, set HOLDGATE_PUBLIC_URL to the address in the browser.";
    with_headers(Refusal::from(Error::new(Reason::PermissionDenied, message)).into_response())
}

pub fn with_headers(mut response: Response) -> Response {
    for (name, value) in HEADERS {
        let header = response.headers_mut().entry(name);
        header.or_insert(HeaderValue::from_static(value));
    }
    response
}

/// A request with neither header is not a browser's, so no other site can have caused it.
fn comes_from_our_page(site: &Site, request: &Request) -> bool {
    let headers = request.headers();
    // The browser's own word holds whatever a proxy does to the host and the scheme.
    if let Some(relation) = headers.get("sec-fetch-site") {
        return relation == "same-origin" || relation == "none";
    }
    if !headers.contains_key(header::ORIGIN) {
        return true;
    }
    let Some(origin) = first(headers, "origin").and_then(|origin| Url::parse(origin).ok()) else {
        return false;
    };
    let hosts = [
        first(headers, "host"),
        first(headers, "x-forwarded-host"),
        request.uri().authority().map(|host| host.as_str()),
    ];
    hosts
        .into_iter()
        .flatten()
        .filter_map(|host| Url::parse(&format!("{}://{host}", origin.scheme())).ok())
        .chain(site.public_url.as_ref().map(|url| url.as_url().clone()))
        .any(|ours| ours.origin() == origin.origin())
}

/// Each proxy on the way may add a value, and the first is the browser's.
fn first<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    let values = headers.get(name)?.to_str().ok()?;
    values.split(',').next().map(str::trim)
}

pub fn session_token(headers: &HeaderMap) -> Option<&str> {
    cookies(headers, COOKIE).find(|token| token.starts_with(SESSION_PREFIX))
}

pub fn cookies<'a>(headers: &'a HeaderMap, wanted: &str) -> impl Iterator<Item = &'a str> {
    let lines = headers.get_all(header::COOKIE).into_iter();
    // As bytes, since another application's cookie on this host need not be ASCII.
    lines
        .flat_map(|line| line.as_bytes().split(|&byte| byte == b';'))
        .filter_map(|cookie| str::from_utf8(cookie).ok()?.trim().split_once('='))
        .filter_map(move |(name, value)| (name == wanted).then_some(value))
}

/// Lax and not Strict, so that a link in a notification arrives signed in.
pub fn session_cookie(site: &Site, headers: &HeaderMap, token: &str, seconds: i64) -> String {
    let public_scheme = site.public_url.as_ref().map(|url| url.as_url().scheme());
    let schemes = [
        public_scheme,
        first(headers, "x-forwarded-proto"),
        first(headers, "origin"),
    ];
    let https = schemes.iter().flatten().any(|s| s.starts_with("https"));
    let secure = if https || site.listens_with_tls {
        "; Secure"
    } else {
        ""
    };
    format!("{COOKIE}={token}; Path=/; Max-Age={seconds}; HttpOnly; SameSite=Lax{secure}")
}

/// Only whoever has the session's token can work this out, and any replica can check it.
pub fn form_token(session_token: &str) -> String {
    hex::encode(Sha256::digest(format!("form token of {session_token}")))
}
