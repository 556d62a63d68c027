//! The keywords that test a value without another subschema: how each is read, and what it admits.

use std::{cmp::Ordering, sync::Arc};

use jsonschema::{Draft, JsonType, JsonTypeSet};
use serde_json::{Value, json};

use super::{
    budget::{Budget, CompileError, Spent},
    compile::{Compiled, Compiler},
    order,
    rule::{Assertion, Measure, Rule},
};

const STEPS_PER_DELEGATE: usize = 10_000;
const SIZES: [(&str, &str, Measure); 3] = [
    ("minLength", "maxLength", Measure::Characters),
    ("minItems", "maxItems", Measure::Items),
    ("minProperties", "maxProperties", Measure::Members),
];

impl Compiler<'_> {
    fn assert(&mut self, keyword: &'static str, assertion: Option<Assertion>) {
        let rule = assertion.map(|it| (keyword, Rule::Assert(it)));
        self.rules.extend(rule);
    }

    pub fn boolean(&mut self, admits: bool) {
        self.assert("", (!admits).then_some(Assertion::Never));
    }

    pub fn kind(&mut self) -> Compiled<()> {
        let types = self.read("type", |names| {
            let list = names.as_array().map(Vec::as_slice);
            let mut names = list.unwrap_or(std::slice::from_ref(names)).iter();
            names.try_fold(JsonTypeSet::empty(), |types, name| {
                Some(types.insert(name.as_str()?.parse().ok()?))
            })
        })?;
        let by_spelling = self.draft == Draft::Draft4;
        let assertion = types.map(|types| Assertion::Type { types, by_spelling });
        self.assert("type", assertion);
        Ok(())
    }

    pub fn assertions(&mut self) -> Compiled<()> {
        let constant = self.get("const").map(|it| vec![it.clone()]);
        self.assert("const", constant.map(Assertion::Among));
        if let Some(options) = self.read("enum", Value::as_array)? {
            let sorted = order::sorted(options, &mut self.budget)?;
            let sorted = sorted.into_iter().cloned().collect();
            self.assert("enum", Some(Assertion::Among(sorted)));
        }
        self.bound(
            ["minimum", "exclusiveMinimum"],
            [Ordering::is_ge, Ordering::is_gt],
        )?;
        self.bound(
            ["maximum", "exclusiveMaximum"],
            [Ordering::is_le, Ordering::is_lt],
        )?;
        for (least, most, measure) in SIZES {
            let (min, max) = (self.count(least)?, self.count(most)?);
            self.assert(least, min.map(|min| Assertion::AtLeast(measure, min)));
            self.assert(most, max.map(|max| Assertion::AtMost(measure, max)));
        }
        self.requirements()?;
        if let Some(source) = self.read("pattern", Value::as_str)? {
            let pattern = self.patterns.compile(source, &mut self.budget)?;
            self.assert("pattern", Some(Assertion::Pattern(pattern)));
        }
        self.delegated()?;
        let unique = self.schema["uniqueItems"] == true;
        self.assert("uniqueItems", unique.then_some(Assertion::UniqueItems));
        Ok(())
    }

    fn bound(
        &mut self,
        [inclusive, exclusive]: [&'static str; 2],
        [reaches, passes]: [fn(Ordering) -> bool; 2],
    ) -> Compiled<()> {
        let bound = |keyword, test| {
            self.read(keyword, |it| {
                Some(Assertion::Bound(it.as_number()?.clone(), test))
            })
        };
        let (first, second) = match self.draft {
            Draft::Draft4 if self.schema[exclusive] == true => (None, bound(inclusive, passes)?),
            Draft::Draft4 => (bound(inclusive, reaches)?, None),
            _ => (bound(inclusive, reaches)?, bound(exclusive, passes)?),
        };
        self.assert(inclusive, first);
        self.assert(exclusive, second);
        Ok(())
    }

    fn requirements(&mut self) -> Compiled<()> {
        let names = |list: &Value| {
            let names = list.as_array()?.iter();
            names.map(|it| it.as_str().map(str::to_owned)).collect()
        };
        let required = self.read("required", names)?;
        self.assert("required", required.map(Assertion::Required));
        for keyword in ["dependencies", "dependentRequired"] {
            let lists = self.read(keyword, |by_name| {
                let lists = by_name.as_object()?.iter().filter(|(_, it)| it.is_array());
                lists
                    .map(|(name, it)| Some((name.clone(), names(it)?)))
                    .collect()
            })?;
            self.assert(keyword, lists.map(Assertion::DependentRequired));
        }
        Ok(())
    }

    fn delegated(&mut self) -> Compiled<()> {
        if let Some(divisor) = self.get("multipleOf") {
            self.delegate(
                "multipleOf",
                json!({"multipleOf": divisor}),
                cost_of_dividing,
            )?;
        }
        // Later drafts take these for mere annotations.
        if self.draft <= Draft::Draft7
            && let Some(format) = self.read("format", Value::as_str)?
            && jsonschema::options().is_known_format(self.draft, format)
        {
            let cost = if format == "regex" {
                cost_of_regex
            } else {
                cost_of_reading
            };
            self.delegate("format", json!({"format": format}), cost)?;
        }
        if self.draft == Draft::Draft7 {
            let present = ["contentMediaType", "contentEncoding"].into_iter();
            let present =
                Vec::from_iter(present.filter_map(|it| Some((it, self.get(it)?.clone()))));
            if let Some(&(keyword, _)) = present.first() {
                self.delegate(keyword, Value::from_iter(present), cost_of_reading)?;
            }
        }
        Ok(())
    }

    fn delegate(
        &mut self,
        keyword: &'static str,
        schema: Value,
        cost: fn(&Value) -> usize,
    ) -> Compiled<()> {
        let key = format!("{:?} {schema}", self.draft);
        if !self.delegates.contains_key(&key) {
            self.budget.spend(STEPS_PER_DELEGATE)?;
            let built = jsonschema::options()
                .offline()
                .with_draft(self.draft)
                .build(&schema);
            let built =
                built.map_err(|error| CompileError::Invalid(format!("in `{keyword}`, {error}")))?;
            self.delegates.insert(key.clone(), Arc::new(built));
        }
        let validator = self.delegates[&key].clone();
        self.assert(keyword, Some(Assertion::Delegated(validator, cost)));
        Ok(())
    }
}

fn cost_of_dividing(_: &Value) -> usize {
    30
}

fn cost_of_reading(value: &Value) -> usize {
    value.as_str().map_or(0, |text| 60 + 4 * text.len())
}

/// Each of a pattern's named groups may be compared with each other one.
fn cost_of_regex(value: &Value) -> usize {
    let length = value.as_str().map_or(0, str::len);
    40 * length + length.saturating_mul(length) / 16
}

impl Assertion {
    pub fn admits(&self, value: &Value, budget: &mut Budget) -> Result<bool, Spent> {
        Ok(match (self, value) {
            (Self::Never, _) => false,
            (Self::Type { types, by_spelling }, _) => has_type(value, *types, *by_spelling),
            (Self::Among(options), _) => order::is_among(value, options, budget)?,
            (Self::Bound(bound, test), Value::Number(number)) => {
                test(order::of_numbers(number, bound))
            }
            (Self::AtLeast(measure, least), _) => {
                measure.of(value, budget)?.is_none_or(|size| size >= *least)
            }
            (Self::AtMost(measure, most), _) => {
                measure.of(value, budget)?.is_none_or(|size| size <= *most)
            }
            (Self::Required(_) | Self::DependentRequired(_), _) => {
                self.missing_from(value, budget)?.is_none()
            }
            (Self::UniqueItems, Value::Array(items)) => order::are_distinct(items, budget)?,
            (Self::Pattern(pattern), Value::String(text)) => pattern.is_match(text, budget)?,
            (Self::Delegated(validator, cost), _) => {
                budget.spend(cost(value))?;
                validator.is_valid(value)
            }
            _ => true,
        })
    }

    /// The first member that it requires and the value lacks.
    pub fn missing_from(&self, value: &Value, budget: &mut Budget) -> Result<Option<&str>, Spent> {
        let Some(object) = value.as_object() else {
            return Ok(None);
        };
        let mut has = |name: &str| {
            budget.spend_on_lookup(name, object.len() + 1)?;
            Ok(object.contains_key(name))
        };
        let (always, dependent) = match self {
            Self::Required(names) => (&names[..], &[][..]),
            Self::DependentRequired(lists) => (&[][..], &lists[..]),
            _ => return Ok(None),
        };
        let dependent = dependent
            .iter()
            .map(|(cause, names)| (Some(cause), &names[..]));
        for (cause, names) in dependent.chain([(None, always)]) {
            if cause.map_or(Ok(true), |cause| has(cause))? {
                for name in names {
                    if !has(name)? {
                        return Ok(Some(name));
                    }
                }
            }
        }
        Ok(None)
    }
}

impl Measure {
    fn of(self, value: &Value, budget: &mut Budget) -> Result<Option<usize>, Spent> {
        Ok(match (self, value) {
            (Self::Characters, Value::String(text)) => {
                budget.spend(text.len() / 16)?;
                Some(text.chars().count())
            }
            (Self::Items, Value::Array(items)) => Some(items.len()),
            (Self::Members, Value::Object(members)) => Some(members.len()),
            _ => None,
        })
    }
}

fn has_type(value: &Value, types: JsonTypeSet, by_spelling: bool) -> bool {
    let is_integer = || match value.as_f64() {
        // An integer of over 64 bits is read as a double, however it was spelled.
        Some(real) if value.is_f64() && by_spelling => real.abs() >= i64::MAX as f64,
        Some(real) if value.is_f64() => real.fract() == 0.0,
        number => number.is_some(),
    };
    types.contains(JsonType::from(value)) || types.contains(JsonType::Integer) && is_integer()
}
