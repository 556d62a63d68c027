//! A labelled control. It keeps what was typed, shows its own error, and asks about a conflict.

use maud::{Markup, html};

use super::wording::reworded;
use crate::{
    dashboard::{
        controls::options,
        difference::difference,
        fields::{THEIRS, TICKED, choice_name, testimony, witness_name},
        text::{paragraphs, visible},
        visit::Visit,
    },
    domain::headers::REDACTED,
};

pub struct Control<'a> {
    visit: &'a Visit,
    name: &'a str,
    label: &'a str,
    hint: &'a str,
    placeholder: Option<&'a str>,
    /// What the service's errors call it.
    api_name: &'a str,
    /// That of the stored value, if the control may hold a credential.
    stamp: Option<&'a str>,
    shows_label: bool,
}

impl Visit {
    pub fn control<'a>(&'a self, name: &'a str, label: &'a str) -> Control<'a> {
        Control {
            visit: self,
            name,
            label,
            hint: "",
            placeholder: None,
            api_name: name,
            stamp: None,
            shows_label: true,
        }
    }
}

impl<'a> Control<'a> {
    pub fn hint(self, hint: &'a str) -> Self {
        Self { hint, ..self }
    }

    pub fn placeholder(self, text: &'a str) -> Self {
        Self {
            placeholder: Some(text),
            ..self
        }
    }

    pub fn known_as(self, api_name: &'a str) -> Self {
        Self { api_name, ..self }
    }

    /// It may hold a credential, so the browser keeps no draft of it. What is shown of the stored
    /// value may be redacted, so only its `stamp` tells that somebody has changed it.
    pub fn secret(self, stamp: &'a str) -> Self {
        Self {
            stamp: Some(stamp),
            ..self
        }
    }

    /// For a table's cell, whose row and column say what it is.
    pub fn in_cell(self) -> Self {
        Self {
            shows_label: false,
            ..self
        }
    }

    pub fn text(&self, stored: &str) -> Markup {
        self.text_from("", stored)
    }

    /// `list` is the id of a `datalist` of suggestions.
    pub fn text_from(&self, list: &str, stored: &str) -> Markup {
        let input = html! {
            input id=(self.name) name=(self.name) value=(self.typed(stored)) placeholder=[self.placeholder]
                list=[Some(list).filter(|it| !it.is_empty())] aria-describedby=(self.notes_id()) aria-invalid=[self.invalid()]
                data-secret[self.stamp.is_some()] autocomplete="off" autocapitalize="off" spellcheck="false";
        };
        self.editing(input, stored, || {
            both(visible(stored), visible(self.typed(stored)))
        })
    }

    /// Never filled in again.
    pub fn password(&self, autocomplete: &str) -> Markup {
        self.labelled(html! {
            input id=(self.name) name=(self.name) type="password" autocomplete=(autocomplete) data-secret
                aria-describedby=(self.notes_id()) aria-invalid=[self.invalid()];
        })
    }

    pub fn lines(&self, stored: &str, rows: usize) -> Markup {
        let area = html! {
            textarea.code id=(self.name) name=(self.name) rows=(rows) aria-describedby=(self.notes_id())
                aria-invalid=[self.invalid()] data-secret[self.stamp.is_some()] autocomplete="off" autocapitalize="off" spellcheck="false" {
                // A parser drops the first line break, which must not be one of the text's own.
                "\n" (self.typed(stored))
            }
        };
        self.editing(area, stored, || {
            html! {
                p { "Keeping yours would change their version like this:" }
                (difference(stored, self.typed(stored)))
                details { summary { "Their version" } pre { (paragraphs(stored)) } }
            }
        })
    }

    pub fn select(&self, choices: &[(impl AsRef<str>, impl AsRef<str>)], stored: &str) -> Markup {
        let select = html! {
            select id=(self.name) name=(self.name) aria-describedby=(self.notes_id()) aria-invalid=[self.invalid()] {
                (options(choices, self.typed(stored)))
            }
        };
        let label = |value: &str| {
            let choice = choices.iter().find(|choice| choice.0.as_ref() == value);
            visible(choice.map_or(value, |choice| choice.1.as_ref()))
        };
        self.editing(select, stored, || {
            both(label(stored), label(self.typed(stored)))
        })
    }

    /// Two people who both change a box agree, so it has no conflicts.
    pub fn checkbox(&self, stored: bool) -> Markup {
        let was_sent = self.visit.form.has(&witness_name(self.name));
        let ticked = self.visit.form.toggled(self.name).filter(|_| was_sent);
        html! {
            div.field.tick {
                input id=(self.name) name=(self.name) type="checkbox" checked[ticked.unwrap_or(stored)]
                    aria-describedby=(self.notes_id()) aria-invalid=[self.invalid()];
                label for=(self.name) { (self.label) }
                (self.notes())
                input type="hidden" name=(witness_name(self.name)) value=(testimony(if stored { TICKED } else { "" }, None));
            }
        }
    }

    fn typed<'s>(&'s self, stored: &'s str) -> &'s str {
        self.visit.typed(self.name, stored)
    }

    fn editing(&self, control: Markup, stored: &str, compare: impl FnOnce() -> Markup) -> Markup {
        let (form, witness) = (&self.visit.form, witness_name(self.name));
        let now = testimony(stored, self.stamp);
        let conflicts = form.conflicts(self.name, &now);
        let compare = || match self.stamp {
            None => compare(),
            Some(_) => html! {
                (both(paragraphs(if stored.is_empty() { "none" } else { stored }), html! { "what you typed above" }))
                @if stored.contains(REDACTED) { p { "Their change may be in a part that is never shown." } }
            },
        };
        self.labelled(html! {
            (control)
            // Until a conflict is answered, the form must go on showing that there is one.
            input type="hidden" name=(witness) value=(if conflicts { form.get(&witness) } else { &now });
            @if conflicts {
                (self.visit.question(self.name, "Somebody else has changed this too", compare(), &now))
            }
        })
    }

    fn labelled(&self, control: Markup) -> Markup {
        html! {
            div.field { label.unseen-label[!self.shows_label] for=(self.name) { (self.label) } (control) (self.notes()) }
        }
    }

    fn notes_id(&self) -> String {
        format!("{}-notes", self.name)
    }

    fn notes(&self) -> Markup {
        html! {
            div.notes id=(self.notes_id()) {
                @if let Some(error) = self.error() { p.error { (paragraphs(error)) } }
                @if !self.hint.is_empty() { p.hint { (self.hint) } }
            }
        }
    }

    fn invalid(&self) -> Option<&str> {
        self.error().map(|_| "true")
    }

    /// The refusal, if it is about this control, with the label in place of the API's name.
    fn error(&self) -> Option<&str> {
        let error = self.visit.problem.as_ref()?;
        let field = error.field.as_deref()?;
        let reword = || reworded(&error.message, field, self.label);
        (field == self.name || field == self.api_name)
            .then(|| self.visit.findings.reworded.get_or_init(reword).as_str())
    }
}

fn both(theirs: Markup, yours: Markup) -> Markup {
    html! { p { "Theirs: " strong { (theirs) } } p { "Yours: " strong { (yours) } } }
}

impl Visit {
    /// Asks whose change to `name` stays. No save is taken until it is answered.
    pub fn question(&self, name: &str, title: &str, comparison: Markup, mine: &str) -> Markup {
        self.findings.note_conflict();
        html! {
            fieldset.conflict.notice.warn {
                legend { (title) }
                (comparison)
                @for (value, label) in [(THEIRS, "Keep theirs"), (mine, "Use mine")] {
                    label { input type="radio" name=(choice_name(name)) value=(value) required; (label) }
                }
            }
        }
    }
}
