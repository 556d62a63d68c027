//! Signing in and out.

use std::net::SocketAddr;

use axum::{
    Extension,
    extract::{ConnectInfo, RawQuery, Request, State},
    response::{IntoResponse, Response},
};
use chrono::Utc;
use http::{HeaderMap, header::SET_COOKIE};
use maud::html;

use super::{
    Reply, Site,
    fields::Fields,
    guard::{session_cookie, session_token},
    layout::{bare_page, status_of},
    notice::alert,
    visit::{Visit, read_form, see_other},
};
use crate::{
    admission::Allowance,
    domain::error::{Error, Reason},
};

pub async fn show(
    State(site): State<Site>,
    Extension(allowance): Extension<Allowance>,
    RawQuery(query): RawQuery,
    headers: HeaderMap,
) -> Response {
    let query = Fields::parse(query.unwrap_or_default().as_bytes());
    let next = local_path(query.get("next"));
    let token = session_token(&headers).unwrap_or_default();
    match site
        .service
        .authenticator
        .authenticate(allowance, token)
        .await
    {
        Ok(_) => see_other(next),
        Err(_) => page(&Fields::default(), next, None),
    }
}

pub async fn sign_in(
    State(site): State<Site>,
    Extension(allowance): Extension<Allowance>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    RawQuery(query): RawQuery,
    headers: HeaderMap,
    request: Request,
) -> Reply {
    let query = Fields::parse(query.unwrap_or_default().as_bytes());
    let form = Fields::parse(&read_form(request).await?);
    let next = local_path(form.sent("next").unwrap_or(query.get("next")));
    let (email, password, tenant) = (form.get("email"), form.get("password"), form.get("tenant"));
    match site
        .service
        .passwords
        .login(&allowance, email, password, tenant, peer.ip())
        .await
    {
        Ok(session) => {
            let seconds = (session.expires_at - Utc::now()).num_seconds();
            let cookie = session_cookie(&site, &headers, &session.token, seconds);
            Ok(([(SET_COOKIE, cookie)], see_other(next)).into_response())
        }
        Err(error) => Ok(page(&form, next, Some(&error))),
    }
}

pub async fn sign_out(State(site): State<Site>, headers: HeaderMap, visit: Visit) -> Reply {
    visit.service.access.logout(&visit.permit()?).await?;
    let cookie = session_cookie(&site, &headers, "", 0);
    Ok(([(SET_COOKIE, cookie)], see_other("/login")).into_response())
}

/// Browsers read a backslash as a slash and skip tabs, so either could lead to another site.
fn local_path(next: &str) -> &str {
    let plain = next
        .bytes()
        .all(|byte| byte.is_ascii_graphic() && byte != b'\\');
    if plain && next.starts_with('/') && !next.contains("//") {
        next
    } else {
        "/"
    }
}

fn page(form: &Fields, next: &str, problem: Option<&Error>) -> Response {
    let reason = problem.map(|error| error.reason);
    let asks_for_tenant = form.has("tenant") || reason == Some(Reason::TenantRequired);
    let content = html! {
        @if reason == Some(Reason::Unauthenticated) && !asks_for_tenant {
            (alert("The email or password is wrong. Check them and try again."))
        } @else if let Some(error) = problem {
            (alert(&error.message))
        }
        form.stack method="post" action="/login" {
            input type="hidden" name="next" value=(next);
            div.field {
                label for="email" { "Email" }
                // Not type="email", which refuses or rewrites some addresses that an operator can have.
                input #email name="email" inputmode="email" value=(form.get("email")) required
                    autocomplete="username" autocapitalize="off" spellcheck="false" autofocus[!form.has("email")];
            }
            div.field {
                label for="password" { "Password" }
                input #password name="password" type="password" required
                    autocomplete="current-password" autofocus[form.has("email")];
            }
            @if asks_for_tenant {
                div.field {
                    label for="tenant" { "Tenant" }
                    input #tenant name="tenant" value=(form.get("tenant")) autocapitalize="off";
                }
            }
            button.primary type="submit" { "Sign in" }
        }
        p.hint { "Lost your password? An owner can set a new one for you." }
    };
    bare_page(status_of(problem), "Sign in", content)
}
