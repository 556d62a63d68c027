//! Describes an entry's JSON for the OpenAPI document, from `approval.proto` and its comments.

use prost_reflect::{FieldDescriptor, FileDescriptor, Kind, MessageDescriptor};
use serde_json::{Map, Value, json};
use utoipa::{
    PartialSchema, ToSchema,
    openapi::{RefOr, Schema},
};

use super::json::{Approval, IDS, RESULT, TIMESTAMP, is_optional, short_name};
use crate::{domain::events::data::ActorData, proto};

/// The optional fields that are never left out. Protobuf cannot say so.
const ALWAYS_SET: [&str; 8] = [
    "created_at",
    "decided_at",
    "reconciled_at",
    "actor",
    "submitted_by",
    "request_body_summary",
    "execution",
    "Repeat.approval_id",
];

impl PartialSchema for Approval {
    fn schema() -> RefOr<Schema> {
        of_message(&proto::descriptor::<proto::Approval>())
    }
}

impl ToSchema for Approval {
    fn schemas(schemas: &mut Vec<(String, RefOr<Schema>)>) {
        schemas.push((ActorData::name().into(), ActorData::schema()));
        add_parts(&proto::descriptor::<proto::Approval>(), schemas);
    }
}

fn add_parts(message: &MessageDescriptor, schemas: &mut Vec<(String, RefOr<Schema>)>) {
    for field in message.fields().filter(|field| !field.is_map()) {
        if let Kind::Message(part) = field.kind()
            && !["Actor", "Timestamp"].contains(&part.name())
        {
            schemas.push((part.name().to_owned(), of_message(&part)));
            add_parts(&part, schemas);
        }
    }
}

fn is_always_set(field: &FieldDescriptor) -> bool {
    let name = field.full_name();
    ALWAYS_SET
        .iter()
        .any(|end| name.ends_with(&format!(".{end}")))
}

fn of_message(message: &MessageDescriptor) -> RefOr<Schema> {
    let required = message
        .fields()
        .filter(|field| !is_optional(field) || is_always_set(field));
    let properties = message
        .fields()
        .map(|field| (field.json_name().to_owned(), of_field(&field)));
    let schema = json!({
        "type": "object",
        "description": comment(&message.parent_file(), message.path()),
        "required": Vec::from_iter(required.map(|field| field.json_name().to_owned())),
        "properties": Map::from_iter(properties),
    });
    serde_json::from_value(schema).expect("it has the form of a schema")
}

fn of_field(field: &FieldDescriptor) -> Value {
    let mut description = comment(&field.parent_file(), field.path());
    let mut schema = match field.kind() {
        _ if field.is_map() => {
            json!({"type": "object", "additionalProperties": {"type": "string"}})
        }
        _ if field.name() == RESULT => {
            json!({"type": ["object", "array", "string", "number", "boolean", "null"]})
        }
        _ if IDS.contains(&field.name()) => json!({"type": "string", "format": "uuid"}),
        Kind::Message(time) if time.full_name() == TIMESTAMP => {
            json!({"type": "string", "format": "date-time"})
        }
        Kind::Message(part) => {
            let name = part.name().replace("Actor", &ActorData::name());
            json!({"$ref": format!("#/components/schemas/{name}")})
        }
        // Listed in words, so that a client which was generated today takes a later value too.
        Kind::Enum(values) => {
            for value in values.values().skip(1) {
                let meaning = comment(&value.parent_file(), value.path());
                description += &format!("\n- `{}` {meaning}", short_name(&value));
            }
            json!({"type": "string"})
        }
        Kind::Bool => json!({"type": "boolean"}),
        Kind::Int32 | Kind::Uint32 => json!({"type": "integer", "format": "int32"}),
        Kind::Int64 => json!({"type": "integer", "format": "int64"}),
        _ => json!({"type": "string"}),
    };
    if field.name() == RESULT {
        description += " It stands here as a value, and not in a string.";
    } else if is_optional(field) && !field.supports_presence() && !is_always_set(field) {
        description += " Left out when there is none.";
    }
    if field.is_list() {
        schema = json!({"type": "array", "items": schema});
    }
    if !description.is_empty() {
        schema["description"] = description.trim().into();
    }
    schema
}

fn comment(file: &FileDescriptor, path: &[i32]) -> String {
    let source = file.file_descriptor_proto().source_code_info.iter();
    let place = source
        .flat_map(|it| &it.location)
        .find(|it| it.path == path);
    let words = place
        .map_or("", |it| it.leading_comments())
        .split_whitespace();
    Vec::from_iter(words.map(in_camel_case)).join(" ")
}

/// Spells a field's name in backticks as JSON does, and leaves any other word alone.
fn in_camel_case(word: &str) -> String {
    if !word.starts_with('`') || word.contains(char::is_uppercase) {
        return word.to_owned();
    }
    let mut parts = word.split('_');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |name, part| {
        let (initial, rest) = part.split_at_checked(1).unwrap_or((part, ""));
        name + &initial.to_uppercase() + rest
    })
}
