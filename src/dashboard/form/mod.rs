//! What every form gets: it takes effect once, overwrites nobody's change unasked, and comes back as
//! it was typed when it is refused.

mod control;
mod once;
mod wording;

use std::sync::{
    OnceLock,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use axum::{
    response::{IntoResponse, Response},
    routing::{MethodRouter, get},
};
use maud::{Markup, html};
use uuid::Uuid;

use super::{Refusal, Reply, Site, settings::deleted, visit::Visit};
use crate::domain::error::{Error, Reason, Result};

/// What a form's controls found as they were drawn.
#[derive(Default)]
pub struct Findings {
    has_conflict: AtomicBool,
    /// The refusal in the page's own words, if it is about one of the controls.
    pub reworded: OnceLock<String>,
}

impl Findings {
    pub fn note_conflict(&self) {
        self.has_conflict.store(true, Relaxed);
    }
}

/// A page whose forms post back to it. A refusal from `apply` shows the page again, with the reason.
pub fn page<Page, Change>(show: fn(Visit) -> Page, apply: fn(Visit) -> Change) -> MethodRouter<Site>
where
    Page: Future<Output = Reply> + Send + 'static,
    Change: Future<Output = Result<Response>> + Send + 'static,
{
    let take = move |mut visit: Visit| async move {
        let refuse = |visit: &Visit, refusal| match refusal {
            Refusal::Failed(error) if error.reason == Reason::NotFound => {
                deleted(visit.clone()).unwrap_or_else(|| Refusal::from(error).into_response())
            }
            refusal => refusal.into_response(),
        };
        // Only the page knows what is stored behind each control.
        if visit.pressed() == "save"
            && let Err(refusal) = show(visit.clone()).await
        {
            return refuse(&visit, refusal);
        }
        let outcome = match visit.findings.has_conflict.load(Relaxed) {
            true => Err(conflict()),
            false => apply(visit.clone()).await,
        };
        match outcome {
            Ok(response) => response,
            Err(error) => {
                visit.problem = Some(error);
                show(visit.clone())
                    .await
                    .unwrap_or_else(|refusal| refuse(&visit, refusal))
            }
        }
    };
    get(show).post(move |visit: Visit| once::once(visit.clone(), take(visit)))
}

fn conflict() -> Error {
    let message = "Somebody else changed the same thing while you were on this page, so nothing is saved yet. \
                   Both values are shown. Choose which stays, and save again.";
    Error::new(Reason::EtagMismatch, message)
}

pub fn unknown_button() -> Error {
    Error::invalid(
        "The form does not say what to do. Reload the page and press one of its buttons.",
    )
}

/// A step that cannot be undone takes a second press, after its consequence has been shown.
pub fn confirmation(deed: &str, label: &str, consequence: &str) -> Markup {
    html! {
        details.confirm {
            summary { (label) "…" }
            div { p { (consequence) } button.danger name="do" value=(deed) { (label) } }
        }
    }
}

/// Enter presses a form's first button. This one comes first, and keeps it from doing anything.
pub fn no_default_button() -> Markup {
    html! { input type="submit" disabled hidden; }
}

impl Visit {
    pub fn post(&self, content: Markup) -> Markup {
        self.post_to(&self.path, content)
    }

    pub fn post_to(&self, address: &str, content: Markup) -> Markup {
        self.post_as("", address, content)
    }

    /// The browser must not fill it in again after Back: that would bring back a credential, or
    /// lay old text over newer settings.
    pub fn post_as(&self, id: &str, address: &str, content: Markup) -> Markup {
        html! {
            form id=[Some(id).filter(|id| !id.is_empty())] method="post" action=(address) autocomplete="off" {
                input type="hidden" name="csrf" value=(self.form_token);
                input type="hidden" name=(once::FIELD) value=(Uuid::new_v4());
                (content)
            }
        }
    }

    /// Whoever may not save it reads the same form, without a button.
    pub fn save_form(&self, allowed: bool, button: &str, controls: Markup) -> Markup {
        let content = html! {
            fieldset.stack disabled[!allowed] {
                (controls)
                @if allowed { div.buttons { button.primary name="do" value="save" { (button) } } }
            }
        };
        html! { div.panel { (self.post(content)) } }
    }

    pub fn confirm(&self, deed: &str, label: &str, consequence: &str) -> Markup {
        self.post(confirmation(deed, label, consequence))
    }
}
