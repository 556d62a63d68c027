//! Times as the server writes them. With JavaScript they become local, and countdowns tick.

use chrono::{DateTime, SecondsFormat, Utc};
use maud::{Markup, html};

const URGENT_SECONDS: i64 = 120;

pub fn moment(at: DateTime<Utc>) -> Markup {
    html! { time datetime=(exact(at)) { (at.format("%-d %b %Y, %H:%M:%S UTC")) } }
}

pub fn exact(at: DateTime<Utc>) -> String {
    at.to_rfc3339_opts(SecondsFormat::Millis, true)
}

/// It carries the time left and not the deadline, since a phone's clock can be wrong.
pub fn countdown(deadline: DateTime<Utc>) -> Markup {
    let left = deadline - Utc::now();
    html! {
        span.countdown.urgent[left.num_seconds() < URGENT_SECONDS] role="timer"
            data-left=(left.num_milliseconds()) title={ "Expires at " (exact(deadline)) } {
            (span(left.num_seconds())) " left"
        }
    }
}

/// The two largest units.
pub fn span(seconds: i64) -> String {
    match seconds.max(0) {
        s @ ..60 => format!("{s}s"),
        s @ ..3600 => format!("{}m {:02}s", s / 60, s % 60),
        s @ ..86_400 => format!("{}h {:02}m", s / 3600, s / 60 % 60),
        s => format!("{}d {}h", s / 86_400, s / 3600 % 24),
    }
}
