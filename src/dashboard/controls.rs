//! The parts that forms and lists are made of.

use maud::{Markup, html};

use super::{
    fields::{TICKED, witness},
    text::spelled_out,
    visit::Visit,
};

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

/// A labelled control, which keeps what was typed when its form is shown again.
pub struct Control<'a> {
    visit: &'a Visit,
    name: &'a str,
    label: &'a str,
    hint: &'a str,
}

impl<'a> Control<'a> {
    pub fn hint(self, hint: &'a str) -> Self {
        Self { hint, ..self }
    }

    pub fn text(&self, stored: &str) -> Markup {
        self.labelled(html! {
            input id=(self.name) name=(self.name) value=(self.visit.typed(self.name, stored))
                aria-describedby=[self.hint_id()] autocomplete="off" autocapitalize="off" spellcheck="false";
            (self.witness(stored))
        })
    }

    /// Never filled in again.
    pub fn password(&self, autocomplete: &str) -> Markup {
        self.labelled(html! {
            input id=(self.name) name=(self.name) type="password" autocomplete=(autocomplete)
                aria-describedby=[self.hint_id()];
        })
    }

    pub fn lines(&self, stored: &str, rows: usize) -> Markup {
        self.labelled(html! {
            textarea.code id=(self.name) name=(self.name) rows=(rows) aria-describedby=[self.hint_id()]
                autocapitalize="off" spellcheck="false" {
                // A parser drops the first line break, which must not be one of the text's own.
                "\n" (self.visit.typed(self.name, stored))
            }
            (self.witness(stored))
        })
    }

    pub fn select(&self, choices: &[(impl AsRef<str>, impl AsRef<str>)], stored: &str) -> Markup {
        self.labelled(html! {
            select id=(self.name) name=(self.name) aria-describedby=[self.hint_id()] {
                (options(choices, self.visit.typed(self.name, stored)))
            }
            (self.witness(stored))
        })
    }

    pub fn checkbox(&self, stored: bool) -> Markup {
        let toggled = self.visit.form.toggled(self.name);
        let ticked = toggled
            .filter(|_| self.visit.pressed() == "save")
            .unwrap_or(stored);
        html! {
            div.field.tick {
                input id=(self.name) name=(self.name) type="checkbox" checked[ticked] aria-describedby=[self.hint_id()];
                label for=(self.name) { (self.label) }
                (self.hint_text())
                (self.witness(if stored { TICKED } else { "" }))
            }
        }
    }

    fn witness(&self, stored: &str) -> Markup {
        let (name, value) = witness(self.name, stored);
        html! { input type="hidden" name=(name) value=(value); }
    }

    fn labelled(&self, control: Markup) -> Markup {
        html! { div.field { label for=(self.name) { (self.label) } (control) (self.hint_text()) } }
    }

    fn hint_id(&self) -> Option<String> {
        (!self.hint.is_empty()).then(|| format!("{}-hint", self.name))
    }

    fn hint_text(&self) -> Markup {
        html! { @if let Some(id) = self.hint_id() { p.hint id=(id) { (self.hint) } } }
    }
}

pub fn options(choices: &[(impl AsRef<str>, impl AsRef<str>)], chosen: &str) -> Markup {
    html! {
        @for (value, label) in choices {
            option value=(value.as_ref()) selected[value.as_ref() == chosen] { (spelled_out(label.as_ref())) }
        }
    }
}

impl Visit {
    pub fn control<'a>(&'a self, name: &'a str, label: &'a str) -> Control<'a> {
        Control {
            visit: self,
            name,
            label,
            hint: "",
        }
    }

    pub fn post(&self, content: Markup) -> Markup {
        html! { form method="post" action=(self.path) { (self.csrf()) (content) } }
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

    /// A step that cannot be undone takes a second press, after its consequence has been shown.
    pub fn confirm(&self, deed: &str, label: &str, consequence: &str) -> Markup {
        html! {
            details.confirm {
                summary { (label) "…" }
                (self.post(html! {
                    p { (consequence) }
                    button.danger name="do" value=(deed) { (label) }
                }))
            }
        }
    }

    /// `kept` names the query's fields that carry over from page to page.
    pub fn pager(&self, next_token: &str, next: &str, kept: &[&str]) -> Markup {
        let first = format!("{}?{}", self.path, self.query.query_of(kept));
        html! {
            @if self.query.has("page") || !next_token.is_empty() {
                nav.pager aria-label="Pages" {
                    @if self.query.has("page") { a.button href=(first) { "First page" } }
                    @if !next_token.is_empty() {
                        a.button rel="next" href={ (first) "&page=" (next_token) } { (next) }
                    }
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
