//! A reviewer's changes to a body. Only the replaced values' bytes change.

use serde::{Deserialize, Serialize};

use super::summary;
use crate::domain::{
    body::{Body, Json, Kind, names, without_bom},
    error::{Error, Reason, Result},
    text,
};

const MAX_PATCH_BYTES: usize = 16 * 1024;
const MAX_REPLACEMENTS: usize = 32;
const MAX_OLD_VALUE_BYTES: usize = 1024;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FieldChange {
    pub path: String,
    pub old_value: String,
    pub new_value: String,
}

/// Whether a JSON Pointer is one of `paths` or lies under one.
pub fn is_covered(pointer: &str, paths: &[String]) -> bool {
    let under = |path: &String| {
        pointer
            .strip_prefix(path)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    };
    paths.iter().any(under)
}

/// Applies a JSON Merge Patch or a JSON Patch. The changes are empty if nothing differs.
pub fn apply(mut body: Body, patch: &str, editable: &[String]) -> Result<(Body, Vec<FieldChange>)> {
    let mut changes = Vec::new();
    for (path, new_value) in replacements(patch)? {
        // Checked first, so that a refusal tells nothing about a hidden field.
        if !is_covered(&path, editable) {
            return Err(invalid(format!(
                "The patch touches {path:?}, and the action's editable paths are {editable:?}."
            )));
        }
        // A second spelling would keep its old value, and the backend might read that one.
        names::find(body.root(), &summary::steps(&path), &path)?;
        let old = find(body.root(), &path).ok_or_else(|| {
            invalid(format!(
                "The body has no {path:?}, and a patch can only replace values."
            ))
        })?;
        if old.raw() == new_value {
            continue;
        }
        let start = body.text().len() - without_bom(body.text()).len() + old.offset();
        let mut text = body.text().to_owned();
        text.replace_range(start..start + old.raw().len(), &new_value);
        changes.push(FieldChange {
            path,
            old_value: text::clip(old.raw(), MAX_OLD_VALUE_BYTES).to_owned(),
            new_value,
        });
        body = Body::parse(text)?;
    }
    Ok((body, changes))
}

/// Each pointer with its new value as JSON text.
fn replacements(patch: &str) -> Result<Vec<(String, String)>> {
    text::check("patch", patch, MAX_PATCH_BYTES)?;
    let patch = without_bom(patch);
    serde_json::from_str::<serde::de::IgnoredAny>(patch)
        .map_err(|error| invalid(format!("The patch is not valid JSON: {error}.")))?;
    let wrapped = Body::parse(format!("{{\"patch\":{patch}}}"))
        .map_err(|_| invalid("The patch has a duplicate key, or is nested too deeply."))?;
    let patch =
        member(wrapped.root(), "patch").ok_or_else(|| Error::internal("a patch vanished"))?;

    let mut found = Vec::new();
    match patch.kind() {
        Kind::Object => merge(patch, "", &mut found)?,
        Kind::Array => found = patch.items().map(operation).collect::<Result<_>>()?,
        _ => {
            return Err(invalid(
                "The patch must be a JSON object, such as {\"count\": 50}.",
            ));
        }
    }
    text::check_count("changes in the patch", found.len(), MAX_REPLACEMENTS)?;
    Ok(found)
}

fn merge(patch: Json<'_>, at: &str, found: &mut Vec<(String, String)>) -> Result<()> {
    for (key, value) in patch.members() {
        let path = format!("{at}/{}", key.text().replace('~', "~0").replace('/', "~1"));
        match value.kind() {
            Kind::Null => {
                return Err(invalid(format!(
                    "The patch removes {path:?}, and it can only replace values."
                )));
            }
            Kind::Object => merge(value, &path, found)?,
            _ => found.push((path, value.raw().to_owned())),
        }
    }
    Ok(())
}

fn operation(item: Json<'_>) -> Result<(String, String)> {
    let text = |name| {
        member(item, name)
            .filter(|value| value.kind() == Kind::String)
            .map(Json::text)
    };
    match (text("op").as_deref(), text("path"), member(item, "value")) {
        (Some("replace"), Some(path), Some(value)) => {
            Ok((path.into_owned(), value.raw().to_owned()))
        }
        _ => Err(invalid(
            "Each operation must look like {\"op\": \"replace\", \"path\": \"/count\", \"value\": 50}.",
        )),
    }
}

pub fn find<'a>(root: Json<'a>, pointer: &str) -> Option<Json<'a>> {
    pointer
        .split('/')
        .skip(1)
        .try_fold(root, |value, step| match value.kind() {
            Kind::Array => value.items().nth(step.parse().ok()?),
            _ => member(value, &step.replace("~1", "/").replace("~0", "~")),
        })
}

pub fn member<'a>(object: Json<'a>, name: &str) -> Option<Json<'a>> {
    object
        .members()
        .find(|(key, _)| key.text() == name)
        .map(|(_, value)| value)
}

fn invalid(message: impl Into<String>) -> Error {
    Error::new(Reason::InvalidPatch, message)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::testing::body;

    const BODY: &str = "\u{feff}{ \"id\":12345678901234567890123, \"c\\u006funt\" : 5e2,\n\"to\":{\"a/b\":[1, 2],\"pin\":7}}";

    fn patched(patch: &str) -> Result<String> {
        let editable = [
            "/count".to_owned(),
            "/to/a~1b".to_owned(),
            "/absent".to_owned(),
        ];
        apply(body(BODY), patch, &editable).map(|(body, _)| body.text().to_owned())
    }

    #[test]
    fn a_field_with_a_second_spelling_cannot_be_edited() {
        let twice = Body::parse(r#"{"p": {"amount": 500, "Amount": 500}}"#.into()).unwrap();

        let refusal = apply(twice, r#"{"p": {"amount": 5}}"#, &["/p/amount".into()]);

        assert!(refusal.unwrap_err().message.contains("letter case"));
    }

    #[test]
    fn only_the_replaced_bytes_change() {
        assert_eq!(
            patched(r#"{"count": 50}"#).unwrap(),
            BODY.replace("5e2", "50")
        );
        assert_eq!(
            patched(r#"{"to": {"a/b": []}}"#).unwrap(),
            BODY.replace("[1, 2]", "[]")
        );
        let operations = r#"[{"op": "replace", "path": "/to/a~1b/1", "value": "x"}]"#;
        assert_eq!(patched(operations).unwrap(), BODY.replace(" 2]", " \"x\"]"));
    }

    #[test]
    fn a_patch_that_is_not_a_replacement_of_an_editable_value_is_refused() {
        for patch in [
            r#"{"id": 1}"#,
            r#"{"to": {"pin": 7}}"#,
            r#"{"to": 1}"#,
            r#"{"counter": 1}"#,
            r#"{"Count": 1}"#,
            r#"{"absent": 1}"#,
            r#"{"count": null}"#,
            r#"{"count": 1, "count": 2}"#,
            r#"{"count": 1}, "patch": {}"#,
            r#"[{"op": "copy", "from": "/to/pin", "path": "/count"}]"#,
            r#"[{"op": "replace", "path": "", "value": {}}]"#,
            "50",
        ] {
            assert_eq!(
                patched(patch).unwrap_err().reason,
                Reason::InvalidPatch,
                "{patch}"
            );
        }
    }
}
