//! Says where a body breaks its schema, without a value of the body or a name that may be personal.

use serde_json::Value;

use super::{
    budget::Budget,
    check::Fault,
    rule::{Address, Assertion, Rule, Subschema},
    shorten,
};
use crate::domain::body::names;

/// One step down into a document.
enum Step<'a> {
    Member(&'a str),
    Item(usize),
}

pub fn explain(fault: Fault, subschemas: &[Subschema], schema: &Value, body: &Value) -> String {
    let subschema = &subschemas[fault.subschema];
    let (keyword, rule) = &subschema.rules[fault.rule];
    let (mut rule_path, keywords) = find(schema, subschema.source).unwrap_or((Vec::new(), schema));
    let (mut path, value) = find(body, fault.value).unwrap_or((Vec::new(), body));
    let broken = match (rule, path.last()) {
        (Rule::Assert(Assertion::Never), Some(&Step::Member(name))) => {
            path.pop();
            match names::is_identifier(name) {
                true => format!("the field `{name}` is not allowed"),
                false => "it has a field that is not allowed".to_owned(),
            }
        }
        (Rule::Assert(assertion), _) => broken_assertion(keyword, assertion, keywords, value),
        _ => format!("the value breaks `{keyword}`"),
    };
    rule_path.extend((!keyword.is_empty()).then_some(Step::Member(keyword)));
    let place = match path.is_empty() {
        true => "its top level".to_owned(),
        false => pointer(&path, names::is_identifier),
    };
    format!(
        "The body does not fit the action's schema at {}: {} (rule #{}).",
        shorten(place),
        shorten(broken),
        shorten(pointer(&rule_path, |_| true)),
    )
}

fn broken_assertion(
    keyword: &str,
    assertion: &Assertion,
    keywords: &Value,
    value: &Value,
) -> String {
    if let Ok(Some(name)) = assertion.missing_from(value, &mut Budget::default()) {
        return format!("{} is a required property", Value::from(name));
    }
    let wanted = match assertion {
        // Draft 4 keeps an exclusive bound under the inclusive keyword.
        Assertion::Bound(bound, _) => bound.to_string(),
        _ => keywords[keyword].to_string(),
    };
    let complaint = match keyword {
        "" => "is not allowed".to_owned(),
        "type" => format!("is not of type {wanted}"),
        "const" => format!("is not {wanted}"),
        "enum" => format!("is not one of {wanted}"),
        "minimum" => format!("is less than the minimum of {wanted}"),
        "maximum" => format!("is greater than the maximum of {wanted}"),
        "exclusiveMinimum" => format!("is less than or equal to the minimum of {wanted}"),
        "exclusiveMaximum" => format!("is greater than or equal to the maximum of {wanted}"),
        "multipleOf" => format!("is not a multiple of {wanted}"),
        "minLength" => format!("is shorter than {wanted} characters"),
        "maxLength" => format!("is longer than {wanted} characters"),
        "minItems" => format!("has less than {wanted} items"),
        "maxItems" => format!("has more than {wanted} items"),
        "pattern" => format!("does not match {wanted}"),
        "format" => format!("is not a {wanted}"),
        _ => format!("breaks `{keyword}`"),
    };
    format!("the value {complaint}")
}

/// The way to a part of the document, and that part.
fn find(document: &Value, wanted: Address) -> Option<(Vec<Step<'_>>, &Value)> {
    if Address::of(document) == wanted {
        return Some((Vec::new(), document));
    }
    let within = |(step, part)| {
        let (mut path, found) = find(part, wanted)?;
        path.insert(0, step);
        Some((path, found))
    };
    match document {
        Value::Array(items) => (0..).map(Step::Item).zip(items).find_map(within),
        Value::Object(members) => {
            let steps = members.keys().map(|name| Step::Member(name));
            steps.zip(members.values()).find_map(within)
        }
        _ => None,
    }
}

/// With `*` for each name that may not be told.
fn pointer(path: &[Step<'_>], may_tell: fn(&str) -> bool) -> String {
    let spelled = path.iter().map(|step| match *step {
        Step::Item(at) => format!("/{at}"),
        Step::Member(name) if may_tell(name) => {
            format!("/{}", name.replace('~', "~0").replace('/', "~1"))
        }
        Step::Member(_) => "/*".to_owned(),
    });
    spelled.collect()
}
