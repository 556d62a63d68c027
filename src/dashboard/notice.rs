//! What a page says of the form that led to it.

use axum::response::Response;
use base64::prelude::*;
use maud::{Markup, html};

use super::{
    controls::Tone,
    fields::witness_name,
    text::paragraphs,
    visit::{Visit, see_other},
};
use crate::domain::{sealing::Place, text};

/// It travels in an address.
const MAX_BYTES: usize = 1024;

impl Visit {
    pub fn done(&self, next: &str, message: &str) -> Response {
        self.tell(Tone::Good, next, message)
    }

    /// `what` is such as "the key ci".
    pub fn saved(&self, next: &str, what: &str) -> Response {
        match self.form.edited_names().is_empty()
            && !self.form.names_after(&witness_name("")).is_empty()
        {
            true => self.unchanged(next, what),
            false => self.done(next, &format!("Saved {what}.")),
        }
    }

    pub fn unchanged(&self, next: &str, what: &str) -> Response {
        self.tell(
            Tone::Plain,
            next,
            &format!("You changed nothing, so {what} is as it was."),
        )
    }

    /// Leads to `next`, which shows the message. That is sealed, so that no link can put its own
    /// words on a page.
    pub fn tell(&self, tone: Tone, next: &str, message: &str) -> Response {
        let notice = format!("{} {}", <&str>::from(tone), text::clip(message, MAX_BYTES));
        let sealed = BASE64_URL_SAFE_NO_PAD.encode(self.key.seal(Place::Notice, &notice));
        let joint = if next.contains('?') { '&' } else { '?' };
        see_other(&format!("{next}{joint}done={sealed}"))
    }

    /// Call it after the page's controls, one of which may reword a refusal.
    pub fn notices(&self) -> Markup {
        if let Some(error) = &self.problem {
            return alert(self.findings.reworded.get().unwrap_or(&error.message));
        }
        let sealed = BASE64_URL_SAFE_NO_PAD
            .decode(self.query.get("done"))
            .unwrap_or_default();
        let notice = self
            .key
            .try_open(Place::Notice, &sealed)
            .unwrap_or_default();
        html! {
            @if let Some((tone, message)) = notice.split_once(' ') {
                p.notice.(tone) role="status" data-done { (paragraphs(message)) }
            }
        }
    }
}

pub fn alert(message: &str) -> Markup {
    html! { p.notice.bad role="alert" { (paragraphs(message)) } }
}
