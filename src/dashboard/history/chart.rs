//! Volume, outcomes and time to decide, day by day.

use maud::{Markup, html};

use crate::{
    dashboard::{
        text::{counted, grouped},
        time,
    },
    domain::approvals::activity::{Activity, Figures, MAX_ENTRIES, Period},
};

/// The class and the name of each part of a bar, from the bottom up.
const OUTCOMES: [(&str, &str); 6] = [
    ("executed", "executed"),
    ("rejected", "rejected"),
    ("failed", "failed"),
    ("unknown", "unknown"),
    ("lapsed", "expired or cancelled"),
    ("open", "open"),
];
const HEIGHT: f64 = 100.0;

fn counts(figures: &Figures) -> [i64; 6] {
    [
        figures.executed,
        figures.rejected,
        figures.failed,
        figures.unknown,
        figures.lapsed,
        figures.open,
    ]
}

fn volume(figures: &Figures) -> i64 {
    counts(figures).iter().sum()
}

fn median(figures: &Figures) -> String {
    figures
        .median_seconds_to_decide
        .map_or("No decisions".to_owned(), |seconds| {
            time::span(seconds.round() as i64)
        })
}

pub fn figures(activity: &Activity, period: &Period) -> Markup {
    let total = &activity.total;
    if volume(total) == 0 {
        return html! {};
    }
    let outcomes = |day: &Figures| {
        let parts = OUTCOMES.iter().zip(counts(day));
        parts
            .map(|((class, name), count)| (*class, count as f64, format!("{count} {name}")))
            .collect()
    };
    let waits = |day: &Figures| {
        vec![(
            "open",
            day.median_seconds_to_decide.unwrap_or(0.0),
            median(day),
        )]
    };
    html! {
        div.charts {
            section.panel {
                h2 {
                    @let days = counted(activity.days.len(), "day", "days");
                    @if volume(total) >= MAX_ENTRIES { "The newest writes" }
                    @else if period.charted().1 == period.today { "Writes in the last " (days) }
                    @else { "Writes in these " (days) }
                }
                p.figure { (grouped(volume(total))) }
                (bars(activity, "Writes each day, by outcome", outcomes))
                ul.legend { @for ((class, name), count) in OUTCOMES.iter().zip(counts(total)) {
                    li class=(class) { strong { (grouped(count)) } " " (name) }
                } }
            }
            section.panel {
                h2 { "Median time to decide" }
                p.figure { (median(total)) }
                (bars(activity, "Median time to decide each day", waits))
                p.hint { "Of " (counted(total.decided, "held write", "held writes")) " that somebody decided." }
            }
        }
    }
}

/// Class, size and caption.
type Part = (&'static str, f64, String);

fn bars(activity: &Activity, label: &str, parts_of: impl Fn(&Figures) -> Vec<Part>) -> Markup {
    let days: Vec<_> = activity
        .days
        .iter()
        .map(|(day, figures)| (day.format("%-d %b"), parts_of(figures)))
        .collect();
    let size = |parts: &[Part]| parts.iter().map(|part| part.1).sum::<f64>();
    let scale = HEIGHT
        / days
            .iter()
            .map(|(_, parts)| size(parts))
            .fold(f64::EPSILON, f64::max);
    html! {
        svg.bars role="img" aria-label=(label) viewBox={ "0 0 " (days.len() * 10) " " (HEIGHT) } preserveAspectRatio="none" {
            @for (at, (day, parts)) in days.iter().enumerate() {
                rect.track x=(at * 10 + 1) width="8" height=(HEIGHT) {}
                @for (index, (class, amount, caption)) in parts.iter().enumerate().filter(|(_, part)| part.1 > 0.0) {
                    rect class=(class) x=(at * 10 + 1) width="8" height=(format!("{:.2}", amount * scale))
                        y=(format!("{:.2}", HEIGHT - size(&parts[..=index]) * scale)) {
                        title { (day) ": " (caption) }
                    }
                }
            }
        }
        p.axis { @for (day, _) in days.first().into_iter().chain(days.last()) { span { (day) } } }
    }
}
