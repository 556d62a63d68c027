//! Says which backends are not being sent their writes, and why.

use maud::{Markup, html};

use super::{
    controls::{Tone, badge},
    settings::backends::LIST,
    text::visible,
    time,
    visit::Visit,
};
use crate::domain::{
    error::Result,
    execution::backend_health::{BackendHealth, State},
};

pub fn state(health: &BackendHealth) -> Markup {
    match health.state() {
        State::Up => badge(Tone::Good, "Up"),
        State::Held => badge(Tone::Warn, "Held"),
        State::Down => badge(Tone::Bad, "Down"),
    }
}

/// One for each backend that is down or held, or for the named one alone.
pub async fn notices(visit: &Visit, only: Option<&str>) -> Result<Markup> {
    let all = visit
        .service
        .catalog
        .backend_health(&visit.permit()?)
        .await?
        .0;
    let failing = all.iter().filter(|(name, health)| {
        health.state() != State::Up && only.is_none_or(|only| only == *name)
    });
    Ok(html! {
        @for (name, health) in failing {
            p.notice.warn {
                "The backend " a href={ (LIST) "/" (name) } { (name) }
                @if let Some(since) = health.down_since {
                    " has been down since " (time::moment(since)) ". " (visible(&health.cause))
                    " Approved writes wait, for up to an hour each, and one at a time is tried until it answers."
                } @else if let Some(until) = health.waits_until {
                    " has asked for a pause. Approved writes wait until " (time::moment(until)) "."
                }
            }
        }
    })
}
