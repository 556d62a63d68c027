//! The values of a condition. A body's arrays and objects are read only as far as needed.

use std::{rc::Rc, sync::Arc};

use chrono::{DateTime, TimeDelta, Utc};

use super::{Answer, Unknown, budget::Budget, compare, number::Number};
use crate::domain::body::{Json, Kind, names};

#[derive(Clone)]
pub enum Value<'a> {
    /// The literal, which anything can be compared with.
    Null,
    /// A `null` in the body, which a backend may read as absent, zero, false or empty.
    BodyNull,
    /// A number or string in the body that JSON libraries read differently.
    Unclear,
    Bool(bool),
    Number(Number),
    Text(Arc<str>),
    /// A key of the body, which a backend may take for another spelling.
    Name(Arc<str>),
    Timestamp(DateTime<Utc>),
    Duration(TimeDelta),
    Type(Type),
    List(Rc<[Value<'a>]>),
    Map(Rc<[(Value<'a>, Value<'a>)]>),
    Array(Json<'a>),
    Object(Json<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::EnumString)]
#[strum(serialize_all = "snake_case")]
pub enum Type {
    #[strum(serialize = "null_type")]
    Null,
    Bool,
    #[strum(serialize = "int", serialize = "uint")]
    Int,
    Double,
    /// JSON does not tell `1` from `1.0`, so this counts as both `int` and `double`.
    #[strum(disabled)]
    WholeNumber,
    String,
    List,
    Map,
}

impl<'a> Value<'a> {
    pub fn read(json: Json<'a>, budget: &Budget) -> Answer<Self> {
        budget.spend(1)?;
        Ok(match json.kind() {
            Kind::Null => Self::BodyNull,
            Kind::Boolean => Self::Bool(json.raw() == "true"),
            Kind::Number => Number::read(json.raw()).map_or(Self::Unclear, Self::Number),
            Kind::Array => Self::Array(json),
            Kind::Object => Self::Object(json),
            Kind::String => {
                budget.spend_on_text(json.raw().len())?;
                let text = json.text();
                // C ends a string at a NUL, and half a surrogate pair may be kept or dropped.
                let repairs = |text: &str| text.matches('\u{fffd}').count();
                let broken = repairs(&text) > repairs(json.raw());
                if broken || text.contains('\0') {
                    Self::Unclear
                } else {
                    Self::text(&text)
                }
            }
        })
    }

    pub fn text(text: &str) -> Self {
        Self::Text(text.into())
    }

    pub fn as_bool(&self) -> Answer<bool> {
        match self {
            Self::Bool(value) => Ok(*value),
            _ => Err(Unknown),
        }
    }

    pub fn as_str(&self) -> Answer<&str> {
        match self {
            Self::Text(text) | Self::Name(text) => Ok(text),
            _ => Err(Unknown),
        }
    }

    pub fn is_list(&self) -> bool {
        matches!(self, Self::List(_) | Self::Array(_))
    }

    pub fn is_map(&self) -> bool {
        matches!(self, Self::Map(_) | Self::Object(_))
    }

    pub fn size(&self) -> Answer<usize> {
        match self {
            Self::List(items) => Ok(items.len()),
            Self::Map(entries) => Ok(entries.len()),
            Self::Array(json) | Self::Object(json) => Ok(json.len()),
            _ => Ok(self.as_str()?.chars().count()),
        }
    }

    /// A list's items or a map's keys.
    pub fn items(&self, budget: &Budget) -> Answer<Rc<[Self]>> {
        let name = |key: Json<'_>| {
            budget.spend_on_text(key.raw().len())?;
            Ok(Self::Name(key.text().into()))
        };
        match self {
            Self::List(items) => Ok(items.clone()),
            Self::Map(entries) => {
                budget.spend(entries.len())?;
                Ok(entries.iter().map(|(key, _)| key.clone()).collect())
            }
            Self::Array(json) => json.items().map(|item| Self::read(item, budget)).collect(),
            Self::Object(json) => json.members().map(|(key, _)| name(key)).collect(),
            _ => Err(Unknown),
        }
    }

    pub fn index(&self, key: &Self, budget: &Budget) -> Answer<Self> {
        let position = || match key {
            Self::Number(number) => usize::try_from(number.as_whole()?).map_err(|_| Unknown),
            _ => Err(Unknown),
        };
        match self {
            Self::List(items) => items.get(position()?).cloned().ok_or(Unknown),
            Self::Array(json) => {
                budget.spend(position()?.min(json.len()) / 4)?;
                Self::read(json.items().nth(position()?).ok_or(Unknown)?, budget)
            }
            _ => self.get(key, budget)?.ok_or(Unknown),
        }
    }

    pub fn has(&self, key: &Self, budget: &Budget) -> Answer<bool> {
        match self.get(key, budget)? {
            Some(Self::BodyNull) => Err(Unknown),
            found => Ok(found.is_some()),
        }
    }

    /// A map's value for `key`.
    pub fn get(&self, key: &Self, budget: &Budget) -> Answer<Option<Self>> {
        match self {
            Self::Object(json) => member(*json, key.as_str()?, budget),
            Self::Map(entries) => {
                let mut absent = Ok(None);
                for (candidate, value) in entries.iter() {
                    budget.spend(1)?;
                    match compare::equal(candidate, key, budget) {
                        Ok(true) => return Ok(Some(value.clone())),
                        Ok(false) => {}
                        Err(Unknown) => absent = Err(Unknown),
                    }
                }
                absent
            }
            _ => Err(Unknown),
        }
    }
}

/// Unknown if the object has the name in another spelling, whether or not it has this one.
fn member<'a>(object: Json<'a>, name: &str, budget: &Budget) -> Answer<Option<Value<'a>>> {
    budget.spend_on_name(name)?;
    let folded = names::fold(name);
    let mut found = None;
    for (key, value) in object.members() {
        budget.spend_on_name(key.raw())?;
        let key = key.text();
        if key == name {
            found = Some(value);
        } else if names::folds_to(&key, &folded) {
            return Err(Unknown);
        }
    }
    found.map(|json| Value::read(json, budget)).transpose()
}
