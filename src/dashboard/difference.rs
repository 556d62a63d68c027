//! Shows how one text differs from another, line by line.

use std::time::Duration;

use maud::{Markup, html};
use similar::{ChangeTag, TextDiff};

use super::text::paragraphs;

const CONTEXT_LINES: usize = 3;
/// Past this the result is still right, but not the shortest.
const MAX_TIME: Duration = Duration::from_millis(5);

pub fn difference(old: &str, new: &str) -> Markup {
    let [old, new] = [old, new].map(|text| Vec::from_iter(text.lines()));
    let diff = TextDiff::configure()
        .timeout(MAX_TIME)
        .diff_slices(&old, &new);
    let groups = diff.grouped_ops(CONTEXT_LINES);
    html! {
        @if groups.is_empty() { p.hint { "There is no difference." } } @else {
            pre.difference { @for (nth, group) in groups.iter().enumerate() {
                @if nth > 0 { span.hint { "…" } }
                @for change in group.iter().flat_map(|step| diff.iter_changes(step)) {
                    @let line = paragraphs(change.value());
                    @match change.tag() {
                        ChangeTag::Delete => del { "- " (line) },
                        ChangeTag::Insert => ins { "+ " (line) },
                        ChangeTag::Equal => span { "  " (line) },
                    }
                }
            } }
        }
    }
}
