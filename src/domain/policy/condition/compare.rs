//! Equality, order and membership. Values of different types have no answer, not a false one:
//! a backend may well read `"500"` or `[500]` as 500, and `1` as true.

use std::cmp::Ordering;

use super::{
    Answer, Unknown,
    budget::Budget,
    settle,
    value::{Type, Value},
};
use crate::domain::body::{MAX_BODY_LEVELS, names};

pub fn equal<'a>(a: &Value<'a>, b: &Value<'a>, budget: &Budget) -> Answer<bool> {
    equal_within(a, b, budget, MAX_BODY_LEVELS)
}

fn equal_within<'a>(a: &Value<'a>, b: &Value<'a>, budget: &Budget, levels: usize) -> Answer<bool> {
    use Value::*;
    budget.spend(1)?;
    match (a, b) {
        (Null | BodyNull, Null | BodyNull) => Ok(true),
        (Null, _) | (_, Null) => Ok(false),
        (Type(a), Type(b)) => Ok(same_type(*a, *b)),
        (name @ Name(_), other) | (other, name @ Name(_)) => {
            test_text(name, other.as_str()?, budget, |a, b| a == b)
        }
        _ if a.is_list() && b.is_list() => {
            equal_lists(a, b, budget, levels.checked_sub(1).ok_or(Unknown)?)
        }
        _ if a.is_map() && b.is_map() => {
            equal_maps(a, b, budget, levels.checked_sub(1).ok_or(Unknown)?)
        }
        _ => order(a, b, budget).map(Ordering::is_eq),
    }
}

fn same_type(a: Type, b: Type) -> bool {
    let whole_fits =
        |whole, other| whole == Type::WholeNumber && matches!(other, Type::Int | Type::Double);
    a == b || whole_fits(a, b) || whole_fits(b, a)
}

fn equal_lists<'a>(a: &Value<'a>, b: &Value<'a>, budget: &Budget, levels: usize) -> Answer<bool> {
    if a.size()? != b.size()? {
        return Ok(false);
    }
    let (a, b) = (a.items(budget)?, b.items(budget)?);
    let pairs = a.iter().zip(b.iter());
    settle(
        false,
        pairs.map(|(a, b)| equal_within(a, b, budget, levels)),
    )
}

fn equal_maps<'a>(a: &Value<'a>, b: &Value<'a>, budget: &Budget, levels: usize) -> Answer<bool> {
    let smaller = if a.size()? <= b.size()? { a } else { b };
    let keys = smaller.items(budget)?;
    let answers = keys
        .iter()
        .map(|key| match (a.get(key, budget)?, b.get(key, budget)?) {
            (Some(a), Some(b)) => equal_within(&a, &b, budget, levels),
            _ => Ok(false),
        });
    Ok(settle(false, answers)? && a.size()? == b.size()?)
}

pub fn order(a: &Value<'_>, b: &Value<'_>, budget: &Budget) -> Answer<Ordering> {
    use Value::*;
    match (a, b) {
        (Bool(a), Bool(b)) => Ok(a.cmp(b)),
        (Number(a), Number(b)) => a.compare(*b),
        (Timestamp(a), Timestamp(b)) => Ok(a.cmp(b)),
        (Duration(a), Duration(b)) => Ok(a.cmp(b)),
        (Text(a), Text(b)) => {
            budget.spend(a.len().min(b.len()) / 64)?;
            Ok(a.cmp(b))
        }
        _ => Err(Unknown),
    }
}

pub fn contains<'a>(container: &Value<'a>, item: &Value<'a>, budget: &Budget) -> Answer<bool> {
    if container.is_map() {
        return container.has(item, budget);
    }
    let items = container.items(budget)?;
    settle(true, items.iter().map(|other| equal(other, item, budget)))
}

/// Applies `test` to a string. A key of the body that fails as written, but would pass in
/// another spelling, has no answer.
pub fn test_text(
    subject: &Value<'_>,
    other: &str,
    budget: &Budget,
    test: fn(&str, &str) -> bool,
) -> Answer<bool> {
    let text = subject.as_str()?;
    budget.spend_on_text(text.len() + other.len())?;
    if test(text, other) {
        return Ok(true);
    }
    if let Value::Name(_) = subject {
        budget.spend_on_name(text)?;
        budget.spend_on_name(other)?;
        let other = names::fold(other);
        if !other.is_empty() && test(&names::fold(text), &other) {
            return Err(Unknown);
        }
    }
    Ok(false)
}
