//! The parts that lists and pages are made of.

use maud::{Markup, html};
use url::form_urlencoded;

use super::{text::spelled_out, visit::Visit};

const PAGES_REMEMBERED: usize = 20;

#[derive(Clone, Copy, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub enum Tone {
    Plain,
    Good,
    Warn,
    Bad,
    Busy,
}

pub fn badge(tone: Tone, label: &str) -> Markup {
    html! { span class={ "badge " (<&str>::from(tone)) } { (label) } }
}

pub fn options(choices: &[(impl AsRef<str>, impl AsRef<str>)], chosen: &str) -> Markup {
    html! {
        @for (value, label) in choices {
            option value=(value.as_ref()) selected[value.as_ref() == chosen] { (spelled_out(label.as_ref())) }
        }
    }
}

impl Visit {
    /// `kept` names the query's fields that carry over from page to page.
    pub fn pager(&self, next_token: &str, next: &str, kept: &[&str]) -> Markup {
        let first = format!("{}?{}", self.path, self.query.query_of(kept));
        // A token leads only forwards, so the address carries those of the pages before.
        let link = |trail: &[&str]| {
            let trail = &trail[trail.len().saturating_sub(PAGES_REMEMBERED)..];
            let mut query = form_urlencoded::Serializer::new(String::new());
            if let Some((page, earlier)) = trail.split_last() {
                query.append_pair("page", page);
                query.extend_pairs(earlier.iter().map(|token| ("back", token)));
            }
            format!("{first}&{}", query.finish())
        };
        let earlier = Vec::from_iter(self.query.all("back").iter().map(String::as_str));
        let here = self.query.sent("page").filter(|token| !token.is_empty());
        let onward = [&earlier[..], here.as_slice(), &[next_token]].concat();
        html! {
            @if here.is_some() || !next_token.is_empty() {
                nav.pager aria-label="Pages" {
                    @if here.is_some() {
                        a.button href=(first) { "First page" }
                        a.button rel="prev" href=(link(&earlier)) { "Previous page" }
                    }
                    @if !next_token.is_empty() { a.button rel="next" href=(link(&onward)) { (next) } }
                }
            }
        }
    }
}

/// On a narrow screen each row stacks, and each cell carries its heading.
pub fn table<const N: usize>(
    headings: [&str; N],
    rows: impl IntoIterator<Item = [Markup; N]>,
) -> Markup {
    html! {
        div.sheet { table {
            thead { tr { @for heading in headings { th scope="col" { (heading) } } } }
            tbody { @for row in rows { tr {
                @for (heading, cell) in headings.iter().zip(row) {
                    td data-heading=(heading) { div { (cell) } }
                }
            } } }
        } }
    }
}

pub fn empty_state(title: &str, advice: Markup) -> Markup {
    html! { div.empty { h2 { (title) } p { (advice) } } }
}

pub fn tabs(label: &str, links: &[(&str, &str)], current: &str) -> Markup {
    html! {
        nav.tabs aria-label=(label) { @for (href, label) in links {
            a href=(href) aria-current=[(*href == current).then_some("page")] { (label) }
        } }
    }
}
