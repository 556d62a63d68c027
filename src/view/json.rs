//! An entry as REST gives it: the `Approval` message in JSON, with shorter names for enum values.

use std::collections::BTreeMap;

use chrono::DateTime;
use prost_reflect::{
    DynamicMessage, EnumValueDescriptor, FieldDescriptor, Kind, ReflectMessage, Value,
};
use prost_types::Timestamp;
use serde::{Serialize, Serializer, ser::Error};
use serde_json::value::RawValue;

use crate::{domain::approvals::EntryView, proto};

pub(super) const TIMESTAMP: &str = "google.protobuf.Timestamp";
/// Holds JSON text, which goes in as it is. Parsing it would round its large numbers.
pub(super) const RESULT: &str = "execution_result";
/// Each is a UUID, or empty where there is none.
pub(super) const IDS: [&str; 5] = [
    "approval_id",
    "id",
    "resubmission_of",
    "resubmitted_as",
    "cooldown_of",
];

pub struct Approval(DynamicMessage);

impl From<EntryView> for Approval {
    fn from(view: EntryView) -> Self {
        Self(proto::reflected(&proto::Approval::from(view)))
    }
}

impl Serialize for Approval {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        object(&self.0, serializer)
    }
}

/// Whether it is left out when it is unset or empty.
pub(super) fn is_optional(field: &FieldDescriptor) -> bool {
    field.supports_presence()
        || IDS.contains(&field.name())
        || [RESULT, "body_sha256", "http_status", "last_error"].contains(&field.name())
}

/// `APPROVAL_STATUS_EXECUTED` is `EXECUTED`. A failure's reason stays whole, as an error's does.
pub(super) fn short_name(value: &EnumValueDescriptor) -> &str {
    let unspecified = value.parent_enum().default_value();
    let prefix = unspecified.name().trim_end_matches("UNSPECIFIED");
    match prefix {
        "FAILURE_REASON_" => value.name(),
        _ => value.name().trim_start_matches(prefix),
    }
}

fn object<S: Serializer>(message: &DynamicMessage, serializer: S) -> Result<S::Ok, S::Error> {
    let fields = Vec::from_iter(message.descriptor().fields());
    let given = fields
        .iter()
        .filter(|field| message.has_field(field) || !is_optional(field));
    let values = Vec::from_iter(given.map(|field| (field, message.get_field(field))));
    serializer.collect_map(
        values
            .iter()
            .map(|(field, value)| (field.json_name(), Member(field, value))),
    )
}

struct Member<'a>(&'a FieldDescriptor, &'a Value);

impl Serialize for Member<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(field, value) = *self;
        match (value, field.kind()) {
            (Value::String(json), _) if field.name() == RESULT => {
                let json: &RawValue = serde_json::from_str(json).map_err(S::Error::custom)?;
                json.serialize(serializer)
            }
            (Value::String(text), _) => text.serialize(serializer),
            (Value::Bool(value), _) => value.serialize(serializer),
            (Value::I32(number), _) => number.serialize(serializer),
            (Value::U32(number), _) => number.serialize(serializer),
            (Value::I64(number), _) => number.serialize(serializer),
            (&Value::EnumNumber(number), Kind::Enum(values)) => values
                .get_value(number)
                .as_ref()
                .map(short_name)
                .serialize(serializer),
            (Value::Message(time), Kind::Message(kind)) if kind.full_name() == TIMESTAMP => {
                let time: Timestamp = time.transcode_to().map_err(S::Error::custom)?;
                DateTime::from_timestamp(time.seconds, time.nanos as u32).serialize(serializer)
            }
            (Value::Message(message), _) => object(message, serializer),
            (Value::List(items), _) => {
                serializer.collect_seq(items.iter().map(|item| Member(field, item)))
            }
            (Value::Map(members), _) => {
                let members = members
                    .iter()
                    .map(|(name, value)| (name.as_str(), Member(field, value)));
                BTreeMap::from_iter(members).serialize(serializer)
            }
            _ => Err(S::Error::custom(format!(
                "{} has no form in JSON",
                field.full_name()
            ))),
        }
    }
}
