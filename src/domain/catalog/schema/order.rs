//! An order of JSON values in which equal means what it does to JSON Schema: `1` is `1.0`.

use std::cmp::Ordering;

use serde_json::{Number, Value};

use super::budget::{Budget, Spent};

const STEPS_PER_VALUE: usize = 5;

pub fn of_numbers(a: &Number, b: &Number) -> Ordering {
    // Long integers that round to one double still differ.
    let whole = |n: &Number| n.as_i128().or(n.as_f64().map(|real| real as i128));
    let rounded = a.as_f64().partial_cmp(&b.as_f64());
    let rounded = rounded.unwrap_or(Ordering::Equal);
    rounded.then_with(|| whole(a).cmp(&whole(b)))
}

pub fn is_among(value: &Value, sorted: &[Value], budget: &mut Budget) -> Result<bool, Spent> {
    let mut steps = 0;
    let found = sorted.binary_search_by(|other| compare(other, value, &mut steps));
    budget.spend(steps).map(|()| found.is_ok())
}

pub fn sorted<'a>(values: &'a [Value], budget: &mut Budget) -> Result<Vec<&'a Value>, Spent> {
    // A sort cannot be stopped, so it pays in advance for the least that it may take.
    let paid = values.len() * (values.len() + 1).ilog2() as usize * STEPS_PER_VALUE;
    budget.spend(paid)?;
    let (mut sorted, mut steps) = (Vec::from_iter(values), 0);
    sorted.sort_by(|a, b| compare(a, b, &mut steps));
    budget.spend(steps.saturating_sub(paid)).map(|()| sorted)
}

pub fn are_distinct(values: &[Value], budget: &mut Budget) -> Result<bool, Spent> {
    let (sorted, mut steps) = (sorted(values, budget)?, 0);
    let distinct = sorted.is_sorted_by(|a, b| compare(a, b, &mut steps).is_lt());
    budget.spend(steps).map(|()| distinct)
}

/// An object's members come in the order of their names.
fn compare(a: &Value, b: &Value, steps: &mut usize) -> Ordering {
    *steps += STEPS_PER_VALUE;
    match (a, b) {
        (Value::Bool(a), Value::Bool(b)) => a.cmp(b),
        (Value::Number(a), Value::Number(b)) => of_numbers(a, b),
        (Value::String(a), Value::String(b)) => of_texts(a, b, steps),
        (Value::Array(a), Value::Array(b)) => a
            .len()
            .cmp(&b.len())
            .then_with(|| first_difference(a.iter().zip(b).map(|(a, b)| compare(a, b, steps)))),
        (Value::Object(a), Value::Object(b)) => a.len().cmp(&b.len()).then_with(|| {
            first_difference(a.iter().zip(b).map(|(a, b)| {
                *steps += STEPS_PER_VALUE;
                of_texts(a.0, b.0, steps).then_with(|| compare(a.1, b.1, steps))
            }))
        }),
        _ => rank(a).cmp(&rank(b)),
    }
}

fn of_texts(a: &str, b: &str, steps: &mut usize) -> Ordering {
    *steps += a.len().min(b.len()) / 32;
    a.cmp(b)
}

fn first_difference(mut orders: impl Iterator<Item = Ordering>) -> Ordering {
    orders.find(|it| it.is_ne()).unwrap_or(Ordering::Equal)
}

fn rank(value: &Value) -> u8 {
    match value {
        Value::Null => 0,
        Value::Bool(_) => 1,
        Value::Number(_) => 2,
        Value::String(_) => 3,
        Value::Array(_) => 4,
        Value::Object(_) => 5,
    }
}
