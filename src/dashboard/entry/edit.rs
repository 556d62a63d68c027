//! Changing a write's editable values while approving it.

use maud::{Markup, html};
use serde_json::{Value, value::RawValue};

use super::{decision::is_approver, summary::label};
use crate::{
    dashboard::{
        fields::Fields,
        text::{is_plain_line, replace_unseen, spelled_out},
        visit::Visit,
    },
    domain::{
        body::{Body, Kind},
        entry::Approval,
        error::{Error, Result},
        patch,
        summary::Field,
    },
};

pub struct Editable {
    path: String,
    text: String,
    /// A string that one line can hold is typed as it is, and anything else as JSON.
    is_json: bool,
}

impl Editable {
    fn name(&self) -> String {
        format!("value-{}", hex::encode(&self.path))
    }
}

/// The values that the action lets a reviewer change, and that the summary has in full.
pub fn values(approval: &Approval) -> Vec<Editable> {
    let fields = &approval.entry.submission.summary.fields;
    let value = |path: &String| fields.iter().find_map(|field| value_in(field, path));
    approval.editable.iter().filter_map(value).collect()
}

fn value_in(field: &Field, path: &str) -> Option<Editable> {
    let shown = field.value.as_deref().filter(|_| !field.value_truncated)?;
    let rest = path.strip_prefix(&field.path)?;
    let json = match field.kind {
        Kind::String => Value::from(shown).to_string(),
        _ => shown.to_owned(),
    };
    let wrapped = Body::parse(format!("{{\"shown\":{json}}}")).ok()?;
    let value = patch::find(wrapped.root(), &format!("/shown{rest}"))?;
    let is_json = value.kind() != Kind::String || !is_plain_line(&value.text());
    let escape = |c: char| {
        c.encode_utf16(&mut [0; 2])
            .iter()
            .map(|unit| format!("\\u{unit:04x}"))
            .collect()
    };
    Some(Editable {
        path: path.to_owned(),
        text: match is_json {
            true => replace_unseen(value.raw(), escape),
            false => value.text().into_owned(),
        },
        is_json,
    })
}

pub fn form(visit: &Visit, approval: &Approval) -> Markup {
    let values = values(approval);
    html! {
        @if !values.is_empty() && is_approver(visit, approval) {
            details #edit open[visit.query.has("edit") || visit.pressed() == "edit"] {
                summary { "Edit before approving" }
                (visit.post(html! { div.stack {
                    input type="hidden" name="digest" value=(approval.entry.submission.summary.sha256);
                    input type="submit" disabled hidden;
                    @for value in &values {
                        input type="hidden" name="offered" value=(value.name());
                        (visit.control(&value.name(), &spelled_out(label(&value.path)))
                            .hint(if value.is_json { "As JSON: a number, true, \"text\" or a list." } else { "" })
                            .text(&value.text))
                    }
                    (visit.control("reason", "Reason for the change").text(""))
                    div.buttons { button.primary name="do" value="edit" { "Approve with changes" } }
                } }))
            }
        }
    }
}

/// A JSON Patch of the values that were changed. Numbers keep the digits that were typed.
pub fn patch(form: &Fields, approval: &Approval) -> Result<String> {
    let values = values(approval);
    if !form
        .all("offered")
        .iter()
        .all(|name| values.iter().any(|value| value.name() == *name))
    {
        return Err(Error::invalid(
            "A value in this form can no longer be edited, so nothing was approved. Look at the entry again.",
        ));
    }
    let mut operations = Vec::new();
    for value in values {
        let Some(typed) = form
            .edited(&value.name())
            .filter(|typed| *typed != value.text)
        else {
            continue;
        };
        let json = match value.is_json {
            true => serde_json::from_str::<&RawValue>(typed).map(RawValue::to_string).map_err(|_| {
                Error::invalid(format!(
                    "The new value of {} is not JSON. Write a number as 1200.50, and text in double quotes.",
                    label(&value.path)
                ))
            })?,
            false => Value::from(typed).to_string(),
        };
        let path = Value::from(value.path);
        operations.push(format!(
            r#"{{"op":"replace","path":{path},"value":{json}}}"#
        ));
    }
    if operations.is_empty() {
        return Err(Error::invalid(
            "No value was changed, so nothing was approved. Change one, or press Approve.",
        ));
    }
    Ok(format!("[{}]", operations.join(",")))
}
