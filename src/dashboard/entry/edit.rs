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
        approvals::{EntryView, patch, summary::Field},
        body::{Body, Kind},
        error::{Error, Result},
        ids::EntryId,
    },
};

pub struct Editable {
    path: String,
    text: String,
    /// A string that one line can hold is typed as it is, and anything else as JSON.
    is_json: bool,
    kind: Kind,
}

impl Editable {
    fn name(&self) -> String {
        format!("value-{}", hex::encode(&self.path))
    }

    fn hint(&self) -> &'static str {
        match self.kind {
            _ if !self.is_json => "",
            Kind::Number => "A number, such as 1200.50.",
            Kind::String => "Text in double quotes, as JSON writes it.",
            Kind::Array => "A JSON list, such as [1, 2].",
            Kind::Object => "A JSON object.",
            Kind::Null => "As JSON: a number, true, \"text\" or a list.",
            _ => "true or false.",
        }
    }

    /// Of the old value's type, since the backend and the policy's conditions expect that.
    fn json_of(&self, typed: &str) -> Result<String> {
        if !self.is_json {
            return Ok(Value::from(typed).to_string());
        }
        let json = serde_json::from_str::<&RawValue>(typed)
            .map(RawValue::to_string)
            .ok();
        let keeps_type = |json: &String| {
            let wrapped = Body::parse(format!("{{\"new\":{json}}}")).ok();
            let kind = wrapped.and_then(|it| Some(patch::member(it.root(), "new")?.kind()));
            self.kind == Kind::Null || kind == Some(self.kind)
        };
        json.filter(keeps_type).ok_or_else(|| {
            let label = label(&self.path);
            Error::invalid(format!(
                "The new value of {label} is not of the right type, so nothing was approved."
            ))
            .about(&self.name())
        })
    }
}

/// The values that the action lets a reviewer change, and that the summary has in full.
pub fn values(view: &EntryView) -> Vec<Editable> {
    let fields = &view.entry.submission.summary.fields;
    let value = |path: &String| fields.iter().find_map(|field| value_in(field, path));
    view.editable.iter().filter_map(value).collect()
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
        kind: value.kind(),
    })
}

pub fn controls(visit: &Visit, view: &EntryView) -> Markup {
    let values = values(view);
    html! {
        @if !values.is_empty() && is_approver(visit, view) {
            details #edit open[visit.query.has("edit") || visit.pressed() == "edit" || is_edited(&visit.form)] {
                summary { "Edit before approving" }
                div.stack {
                    @for value in &values {
                        input type="hidden" name="offered" value=(value.name());
                        (visit.control(&value.name(), &spelled_out(label(&value.path))).hint(value.hint()).text(&value.text))
                    }
                    div.buttons { button.primary name="do" value="edit" { "Approve with changes" } }
                }
            }
        }
    }
}

pub fn is_edited(form: &Fields) -> bool {
    form.all("offered")
        .iter()
        .any(|name| form.edited(name).is_some())
}

/// With an approval, the inbox sends what was typed on the entry's page and left there.
pub fn check_none_is_left(visit: &Visit, id: EntryId) -> Result<()> {
    let draft = Fields::parse(visit.form.get(&format!("draft-{id}")).as_bytes());
    if visit.pressed() == "approve" && !draft.edited_names().is_empty() {
        return Err(Error::invalid(
            "You have changed a value on the entry's page, so it was not approved. \
             There, press Approve with changes, or put the value back.",
        ));
    }
    Ok(())
}

/// A JSON Patch of the values that were changed. Numbers keep the digits that were typed.
pub fn patch(form: &Fields, view: &EntryView) -> Result<String> {
    let values = values(view);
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
        let json = value.json_of(typed)?;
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
