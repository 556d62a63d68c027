//! The functions and arithmetic that a condition can use.

use chrono::{DateTime, Datelike, SecondsFormat, TimeDelta, Timelike};
use serde::de::IgnoredAny;
use strum::VariantNames;

use super::{
    Answer, Unknown,
    budget::Budget,
    compare::test_text,
    expr::Expr,
    number::{Arithmetic, Number},
    value::{Type, Value},
};
use crate::domain::policy::duration;

/// No number, timestamp or duration is longer, and parsing is not charged by the byte.
const MAX_PARSED_BYTES: usize = 64;

#[derive(Clone, Copy, Debug, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "camelCase")]
pub enum Function {
    Size,
    Contains,
    StartsWith,
    EndsWith,
    LowerAscii,
    UpperAscii,
    Int,
    Uint,
    Double,
    String,
    Bool,
    Dyn,
    Type,
    Timestamp,
    Duration,
    GetFullYear,
    GetMonth,
    GetDate,
    GetDayOfWeek,
    GetHours,
    GetMinutes,
}

impl Function {
    /// `args` starts with the receiver, if there is one.
    pub fn call(name: &str, args: Vec<Expr>) -> Result<Expr, String> {
        let function: Self = name.parse().map_err(|_| {
            format!(
                "unknown function `{name}`, or a macro with the wrong arguments; there are has, \
                 all, exists, exists_one, filter, map, matches, {}",
                Self::VARIANTS.join(", ")
            )
        })?;
        if args.len() != if function.is_text_test() { 2 } else { 1 } {
            return Err(format!("`{name}` has the wrong number of arguments"));
        }
        if let [Expr::Text(text)] = args.as_slice()
            && function
                .apply(&[Value::text(text)], &Budget::default())
                .is_err()
        {
            return Err(format!("`{name}` cannot read {text:?}"));
        }
        Ok(Expr::Call(function, args))
    }

    fn is_text_test(self) -> bool {
        matches!(self, Self::Contains | Self::StartsWith | Self::EndsWith)
    }

    pub fn may_give_boolean(self) -> bool {
        self.is_text_test() || matches!(self, Self::Bool | Self::Dyn)
    }

    pub fn apply<'a>(self, args: &[Value<'a>], budget: &Budget) -> Answer<Value<'a>> {
        let subject = args.first().ok_or(Unknown)?;
        budget.spend_on_text(subject.as_str().map_or(0, str::len))?;
        let test = |test| {
            let other = args.get(1).ok_or(Unknown)?.as_str()?;
            test_text(subject, other, budget, test).map(Value::Bool)
        };
        let integer = |value: i64| Ok(Value::Number(Number::integer(value)));
        match (self, subject) {
            (Self::Size, _) => integer(subject.size()? as i64),
            (Self::Contains, _) => test(|text, part| text.contains(part)),
            (Self::StartsWith, _) => test(|text, part| text.starts_with(part)),
            (Self::EndsWith, _) => test(|text, part| text.ends_with(part)),
            (Self::LowerAscii, _) => rewrite(subject, str::to_ascii_lowercase),
            (Self::UpperAscii, _) => rewrite(subject, str::to_ascii_uppercase),
            (Self::Int, Value::Timestamp(time)) => integer(time.timestamp()),
            (Self::Int, _) => Ok(Value::Number(number(subject)?.truncated())),
            (Self::Uint, _) => match number(subject)?.truncated().as_whole()? {
                ..0 => Err(Unknown),
                whole => integer(whole),
            },
            (Self::Double, _) => Ok(Value::Number(number(subject)?.as_real())),
            (Self::String, _) => string(subject),
            (Self::Bool, Value::Text(text)) => text.parse().map(Value::Bool).map_err(|_| Unknown),
            (Self::Type, _) => type_of(subject).map(Value::Type),
            (Self::Timestamp, Value::Text(_)) => timestamp(short(subject)?),
            (Self::Duration, Value::Text(_)) => duration(short(subject)?),
            (Self::Dyn, _)
            | (Self::Bool, Value::Bool(_))
            | (Self::Timestamp, Value::Timestamp(_))
            | (Self::Duration, Value::Duration(_)) => Ok(subject.clone()),
            (Self::GetFullYear, Value::Timestamp(time)) => integer(time.year().into()),
            (Self::GetMonth, Value::Timestamp(time)) => integer(time.month0().into()),
            (Self::GetDate, Value::Timestamp(time)) => integer(time.day().into()),
            (Self::GetDayOfWeek, Value::Timestamp(time)) => {
                integer(time.weekday().num_days_from_sunday().into())
            }
            (Self::GetHours, Value::Timestamp(time)) => integer(time.hour().into()),
            (Self::GetMinutes, Value::Timestamp(time)) => integer(time.minute().into()),
            (Self::GetHours, Value::Duration(span)) => integer(span.num_hours()),
            (Self::GetMinutes, Value::Duration(span)) => integer(span.num_minutes()),
            _ => Err(Unknown),
        }
    }
}

pub fn arithmetic<'a>(
    operation: Arithmetic,
    a: &Value<'a>,
    b: &Value<'a>,
    budget: &Budget,
) -> Answer<Value<'a>> {
    use {Arithmetic::*, Value::*};
    let result = match (operation, a, b) {
        (_, Number(a), Number(b)) => Some(Number(a.apply(operation, *b)?)),
        (Add, Timestamp(time), Duration(span)) | (Add, Duration(span), Timestamp(time)) => {
            time.checked_add_signed(*span).map(Timestamp)
        }
        (Subtract, Timestamp(time), Duration(span)) => {
            time.checked_sub_signed(*span).map(Timestamp)
        }
        (Subtract, Timestamp(a), Timestamp(b)) => Some(Duration(*a - *b)),
        (Add, Duration(a), Duration(b)) => a.checked_add(b).map(Duration),
        (Subtract, Duration(a), Duration(b)) => a.checked_sub(b).map(Duration),
        (Add, Text(a), Text(b)) => {
            budget.spend_on_text(a.len() + b.len())?;
            Some(Text([a.as_ref(), b.as_ref()].concat().into()))
        }
        (Add, _, _) if a.is_list() && b.is_list() => {
            budget.spend(a.size()? + b.size()?)?;
            Some(List([a.items(budget)?, b.items(budget)?].concat().into()))
        }
        _ => None,
    };
    result.ok_or(Unknown)
}

fn rewrite<'a>(subject: &Value<'a>, change: fn(&str) -> String) -> Answer<Value<'a>> {
    match subject {
        Value::Text(text) => Ok(Value::Text(change(text).into())),
        Value::Name(name) => Ok(Value::Name(change(name).into())),
        _ => Err(Unknown),
    }
}

fn short<'v>(subject: &'v Value<'_>) -> Answer<&'v str> {
    let text = Some(subject.as_str()?);
    text.filter(|text| text.len() <= MAX_PARSED_BYTES)
        .ok_or(Unknown)
}

/// A string converts only if it is spelled as a JSON number: `"0500"` is octal to some.
fn number(subject: &Value<'_>) -> Answer<Number> {
    if let Value::Number(number) = subject {
        return Ok(*number);
    }
    let text = short(subject)?;
    serde_json::from_str::<IgnoredAny>(text).map_err(|_| Unknown)?;
    Number::read(text)
}

fn string<'a>(subject: &Value<'a>) -> Answer<Value<'a>> {
    let text = match subject {
        Value::Text(_) | Value::Name(_) => return Ok(subject.clone()),
        Value::Bool(value) => value.to_string(),
        Value::Number(number) => number.text(),
        Value::Timestamp(time) => time.to_rfc3339_opts(SecondsFormat::AutoSi, true),
        _ => return Err(Unknown),
    };
    Ok(Value::text(&text))
}

fn type_of(subject: &Value<'_>) -> Answer<Type> {
    Ok(match subject {
        Value::Null | Value::BodyNull => Type::Null,
        Value::Bool(_) => Type::Bool,
        Value::Number(number) if number.is_whole() => Type::WholeNumber,
        Value::Number(_) => Type::Double,
        Value::Text(_) | Value::Name(_) => Type::String,
        Value::List(_) | Value::Array(_) => Type::List,
        Value::Map(_) | Value::Object(_) => Type::Map,
        _ => return Err(Unknown),
    })
}

fn timestamp<'a>(text: &str) -> Answer<Value<'a>> {
    let time = DateTime::parse_from_rfc3339(text).map_err(|_| Unknown)?;
    Ok(Value::Timestamp(time.to_utc()))
}

fn duration<'a>(text: &str) -> Answer<Value<'a>> {
    let magnitude = text.strip_prefix('-');
    let span = duration::parse(magnitude.unwrap_or(text)).ok_or(Unknown)?;
    let span = TimeDelta::from_std(span).map_err(|_| Unknown)?;
    Ok(Value::Duration(if magnitude.is_some() {
        -span
    } else {
        span
    }))
}
