//! The settings' frame, and a page for each thing that can be set up.

pub mod account;
pub mod actions;
pub mod backends;
pub mod deliveries;
mod headers;
pub mod keys;
pub mod operators;
mod tools;
pub mod webhooks;

use axum::response::Response;
use maud::{Markup, html};

use super::{
    layout::what_was_typed,
    text::visible,
    visit::{Visit, typed_text},
};
use crate::domain::error::{Error, Reason, Result};

const SECTIONS: [(&str, &[(&str, &str)]); 3] = [
    (
        "Security",
        &[
            (super::policy::TABLE, "Agent Approval Policy"),
            (keys::LIST, "API keys"),
            (operators::LIST, "Operators"),
        ],
    ),
    (
        "Connections",
        &[
            (backends::LIST, "Backends"),
            (actions::LIST, "Actions"),
            (webhooks::LIST, "Webhooks"),
        ],
    ),
    ("You", &[(account::PAGE, "Account")]),
];

impl Visit {
    /// `link` is the page's main button, as an address and a label.
    pub fn settings_page(
        &self,
        title: &str,
        lede: &str,
        link: Option<(&str, &str)>,
        content: Markup,
    ) -> Response {
        // The page for a new key belongs under the keys.
        let place = self.path.replace("/new/", "/") + "s";
        let content = html! {
            div.settings {
                nav aria-label="Settings" { @for (section, pages) in SECTIONS {
                    p { (section) }
                    @for (href, label) in pages {
                        a href=(href) aria-current=[place.starts_with(href).then_some("page")] { (label) }
                    }
                } }
                div {
                    div.heading {
                        div { h1 { (visible(title)) } @if !lede.is_empty() { p.lede { (lede) } } }
                        @if let Some((href, label)) = link { a.button.primary href=(href) { (label) } }
                    }
                    (self.notices())
                    div.stack { (content) }
                }
            }
        };
        self.page(title, content)
    }

    /// The answer to the form itself, since a secret must not travel in a redirect.
    fn secret_page(&self, title: &str, advice: &str, secret: &str, next: &str) -> Response {
        let content = html! {
            div.panel.stack {
                p.notice.warn { "Copy it now. It will not be shown again." }
                pre #secret data-next=(next) { (secret) }
                div.buttons {
                    button #copy.primary.scripted type="button" { "Copy" }
                    a.button href=(next) { "Done" }
                }
            }
        };
        self.settings_page(title, advice, None, content)
    }
}

/// The answer to a form whose setting no longer exists. `None` if the page is not one of a list.
pub fn deleted(mut visit: Visit) -> Option<Response> {
    let mut pages = SECTIONS.iter().flat_map(|(_, pages)| *pages);
    let (list, title) = pages.find(|(list, _)| visit.path.starts_with(&format!("{list}/")))?;
    let thing = list.rsplit('/').next()?.trim_end_matches('s');
    let message =
        format!("Somebody deleted this {thing} while you were on this page, so nothing is saved.");
    visit.problem = Some(Error::new(Reason::NotFound, message));
    let content = html! {
        (what_was_typed(&typed_text(&visit.form)))
        div.buttons { a.button href=(list) { "Back to the list" } }
    };
    Some(visit.settings_page(title, "", None, content))
}

/// A row's name, which leads to its page.
fn row_link(list: &str, id: impl std::fmt::Display, name: &str) -> Markup {
    html! { a.name href={ (list) "/" (id) } { @if name.is_empty() { "Unnamed" } @else { (visible(name)) } } }
}

/// Saving replaces, which a form for a new thing must not do unawares.
fn check_name_is_free<T>(found: Result<T>) -> Result<()> {
    match found {
        Ok(_) => Err(Error::new(
            Reason::AlreadyExists,
            "That name is taken. Choose another, or edit the one that has it.",
        )
        .about("name")),
        Err(error) if error.reason == Reason::NotFound => Ok(()),
        Err(error) => Err(error),
    }
}
