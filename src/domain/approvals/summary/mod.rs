//! What a reviewer reads in place of the body.

mod excerpt;
mod show;
#[cfg(test)]
mod tests;

use std::{collections::VecDeque, ops::Range};

use serde::{Deserialize, Serialize};

pub use crate::domain::body::Kind;
use crate::domain::{
    body::{Body, Json, names},
    error::Result,
};
pub use show::{check_show, steps};

const MAX_SUMMARY_BYTES: usize = 16 * 1024;
const MAX_FIELDS: usize = 128;
/// Shared evenly by the shown values, so that a long one cannot crowd out another.
const SHOWN_BYTES: usize = 9 * 1024;
const MAX_VALUE_BYTES: usize = 4 * 1024;
/// The most that a stored summary takes apart from its fields.
const HEADER_BYTES: usize = 192;
/// The most that a stored field takes apart from its path and value.
const FIELD_BYTES: usize = 80;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Summary {
    pub size_bytes: u32,
    #[serde(skip_serializing_if = "is_default")]
    pub sha256: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fields: Vec<Field>,
    #[serde(skip_serializing_if = "is_default")]
    pub omitted_fields: u32,
    #[serde(skip_serializing_if = "is_default")]
    pub unlisted_names: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Field {
    pub path: String,
    #[serde(rename = "type")]
    pub kind: Kind,
    #[serde(default, skip_serializing_if = "is_default")]
    pub length: u32,
    #[serde(default, skip_serializing_if = "is_default")]
    pub value: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub value_truncated: bool,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl Summary {
    /// `show` is a list that passed [`check_show`].
    pub fn of(body: &Body, show: &[String]) -> Result<Self> {
        let mut builder = Builder {
            summary: Self {
                size_bytes: body.text().len() as u32,
                sha256: hex::encode(body.sha256()),
                ..Self::default()
            },
            room: MAX_SUMMARY_BYTES - HEADER_BYTES,
            placed: Vec::new(),
            shown_whole: Vec::new(),
        };
        builder.add_shown(body.root(), show)?;
        builder.add_the_rest(body.root());
        Ok(builder.summary)
    }

    /// For events, since a short body can be guessed from its digest.
    pub fn without_digest(self) -> Self {
        Self {
            sha256: String::new(),
            ..self
        }
    }
}

impl Field {
    fn without_value(path: String, json: Json<'_>) -> Self {
        Self {
            path,
            kind: json.kind(),
            length: json.len() as u32,
            value: None,
            value_truncated: false,
        }
    }
}

struct Builder {
    summary: Summary,
    room: usize,
    /// The offsets of the values that `add_shown` listed.
    placed: Vec<usize>,
    /// Where the values are that it showed uncut. Nothing inside them counts as left out.
    shown_whole: Vec<Range<usize>>,
}

impl Builder {
    fn add_shown(&mut self, root: Json<'_>, show: &[String]) -> Result<()> {
        let mut present = Vec::new();
        for pointer in show {
            present.extend(names::find(root, &show::steps(pointer), pointer)?);
        }
        let share = MAX_VALUE_BYTES.min(SHOWN_BYTES / present.len().max(1));
        for found in present {
            let path = show::pointer(&found.spelling);
            let padded = excerpt::stored_size(&path) > show::MAX_PATH_BYTES;
            let asked_as_spelled = show.contains(&path);
            if self.placed.contains(&found.value.offset()) || (padded && !asked_as_spelled) {
                continue;
            }
            self.placed.push(found.value.offset());
            let mut field = Field::without_value(path, found.value);
            // In another letter case the field keeps its place, but its value was not cleared.
            if asked_as_spelled {
                let (value, truncated) = excerpt::of(found.value, share);
                field.value = Some(value);
                field.value_truncated = truncated;
                let start = found.value.offset();
                let span = start..start + found.value.raw().len();
                self.shown_whole.extend((!truncated).then_some(span));
            }
            self.push(field);
        }
        Ok(())
    }

    /// Goes level by level, so that one long array does not hide the fields beside it.
    fn add_the_rest(&mut self, root: Json<'_>) {
        // A container that was itself left out has no path.
        let mut containers = VecDeque::from([(Some(String::new()), root)]);
        while let Some((path, container)) = containers.pop_front() {
            let visit = |builder: &mut Self, step: &dyn std::fmt::Display, json: Json<'_>| {
                let path = path.as_ref().filter(|_| builder.has_room());
                builder.add(path.map(|path| format!("{path}/{step}")), json)
            };
            for (at, item) in container.items().enumerate() {
                let path = visit(self, &at, item);
                containers.extend(is_container(item).then_some((path, item)));
            }
            for (key, value) in container.members() {
                let name = key.text();
                if names::is_identifier(&name) {
                    let path = visit(self, &name, value);
                    containers.extend(is_container(value).then_some((path, value)));
                } else if !self.placed.contains(&value.offset()) {
                    self.summary.unlisted_names += u32::from(!self.is_shown(value));
                }
            }
        }
    }

    /// Lists or counts a value, and gives its path back if it is listed.
    fn add(&mut self, path: Option<String>, json: Json<'_>) -> Option<String> {
        if self.placed.contains(&json.offset()) {
            return path;
        }
        let Some(path) = path.filter(|path| path.len() + FIELD_BYTES <= self.room) else {
            self.summary.omitted_fields += u32::from(!self.is_shown(json));
            return None;
        };
        let for_contents = is_container(json).then(|| path.clone());
        self.push(Field::without_value(path, json));
        for_contents
    }

    fn is_shown(&self, json: Json<'_>) -> bool {
        self.shown_whole
            .iter()
            .any(|it| it.contains(&json.offset()))
    }

    fn has_room(&self) -> bool {
        self.summary.fields.len() < MAX_FIELDS && self.room > FIELD_BYTES
    }

    fn push(&mut self, field: Field) {
        let value = field.value.as_deref().unwrap_or_default();
        let size = FIELD_BYTES + excerpt::stored_size(&field.path) + excerpt::stored_size(value);
        self.room = self.room.saturating_sub(size);
        self.summary.fields.push(field);
    }
}

fn is_container(json: Json<'_>) -> bool {
    matches!(json.kind(), Kind::Array | Kind::Object)
}
