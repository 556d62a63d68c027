//! The frame round every page, and the page for a request that was refused.

use axum::response::{Html, IntoResponse, Response};
use http::StatusCode;
use maud::{DOCTYPE, Markup, html};

use super::{
    assets, guard,
    text::{paragraphs, spelled_out, visible},
    visit::{Visit, see_other},
};
use crate::domain::error::{Error, Reason};

impl Visit {
    pub fn page(&self, title: &str, content: Markup) -> Response {
        let tab = |href: &str, label: &str, current: bool| {
            html! { a href=(href) aria-current=[current.then_some("page")] { (label) } }
        };
        let body = html! {
            a.skip href="#main" { "Skip to content" }
            header.top { div.bar {
                a.brand href="/" aria-label="Holdgate" { (logo()) span { "Holdgate" } }
                nav aria-label="Main" {
                    (tab("/", "Inbox", self.path == "/"))
                    (tab("/history", "History", self.path == "/history"))
                    (tab("/settings", "Settings", self.path.starts_with("/settings")))
                }
                a.who href="/settings/account" { (visible(&self.caller.name)) }
                (self.post_to("/logout", html! { button.quiet { "Sign out" } }))
            } }
            main #main data-operator=[self.caller.actor().id] { (content) }
            div #toast role="status" {}
        };
        document(status_of(self.problem.as_ref()), title, body)
    }
}

pub fn status_of(problem: Option<&Error>) -> StatusCode {
    problem.map_or(StatusCode::OK, |error| error.reason.http_status())
}

/// A page with no navigation, for whoever may not be signed in.
pub fn bare_page(status: StatusCode, title: &str, content: Markup) -> Response {
    let body = html! {
        main.bare {
            p.brand { (logo()) span { "Holdgate" } }
            div.panel { h1 { (title) } (content) }
        }
    };
    document(status, title, body)
}

fn logo() -> Markup {
    html! { img src=(assets::url("icon.svg")) alt="" width="26" height="26"; }
}

fn document(status: StatusCode, title: &str, body: Markup) -> Response {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta name="color-scheme" content="light dark";
                title { (spelled_out(title)) " · Holdgate" }
                link rel="icon" href=(assets::url("icon.svg"));
                link rel="stylesheet" href=(assets::url("style.css"));
                script type="module" src=(assets::url("page.js")) {}
            }
            body { (body) }
        }
    };
    (status, Html(page.into_string())).into_response()
}

pub enum Refusal {
    SignedOut {
        sign_in: String,
        /// What was typed into the form, if one was sent.
        typed: Option<Vec<String>>,
    },
    Failed(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        match self {
            Self::SignedOut {
                sign_in,
                typed: None,
            } => see_other(&sign_in),
            // A redirect would look like success, to a script and to a person in a hurry.
            Self::SignedOut {
                sign_in,
                typed: Some(typed),
            } => {
                let content = html! {
                    p role="alert" { "Your session has ended, so nothing was changed. Sign in and try again." }
                    (what_was_typed(&typed))
                    a.button.primary href=(sign_in) { "Sign in" }
                };
                bare_page(StatusCode::UNAUTHORIZED, "Signed out", content)
            }
            Self::Failed(error) => {
                let (title, message) = match error.reason {
                    Reason::NotFound => (
                        "Not found",
                        "There is nothing at this address. It may have been deleted, or belong to another tenant.",
                    ),
                    Reason::PermissionDenied => ("Not allowed", error.message.as_str()),
                    _ => ("That did not work", error.message.as_str()),
                };
                let content = html! {
                    p role="alert" { (visible(message)) }
                    a.button href="/" { "Go to the inbox" }
                };
                bare_page(error.reason.http_status(), title, content)
            }
        }
    }
}

pub fn what_was_typed(typed: &[String]) -> Markup {
    html! {
        @if !typed.is_empty() { p.hint { "This is what you had typed:" } }
        @for text in typed { pre { (paragraphs(text)) } }
    }
}

pub fn unknown_page() -> Response {
    guard::with_headers(Refusal::from(Error::not_found("page")).into_response())
}
