//! The control for a backend's or a webhook's stored headers.

use maud::Markup;

use crate::{
    dashboard::{fields::Fields, visit::Visit},
    domain::{
        error::{Error, Result},
        headers::Headers,
    },
};

pub fn control(visit: &Visit, headers: &Headers, stamp: &str) -> Markup {
    let lines = headers
        .iter()
        .map(|(name, value)| format!("{name}: {value}"));
    visit
        .control("headers", "Headers")
        .secret(stamp)
        .hint("One on each line, as Name: value. Values are encrypted and never shown again: leave [redacted] to keep one.")
        .lines(&Vec::from_iter(lines).join("\n"), 3)
}

/// `None` if they are as the form showed them.
pub fn edited(form: &Fields) -> Result<Option<Headers>> {
    if form.edited("headers").is_none() {
        return Ok(None);
    }
    let mut headers = Headers::new();
    for (at, line) in form.lines("headers").iter().enumerate() {
        let refusal =
            |fault| Error::invalid(format!("Header {} {fault}.", at + 1)).about("headers");
        let (name, value) = line
            .split_once(':')
            .ok_or_else(|| refusal("has no colon. Write it as Name: value"))?;
        if headers
            .insert(name.trim().to_owned(), value.to_owned())
            .is_some()
        {
            return Err(refusal("repeats an earlier one. Keep one of them"));
        }
    }
    Ok(Some(headers))
}
