//! Makes the top of a schema one plain object, with the properties of all its branches.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use crate::domain::{
    catalog::{alias::Aliases, schema::subschemas},
    text,
};

const BRANCHING: [&str; 4] = ["$ref", "allOf", "anyOf", "oneOf"];
const REFUSED_AT_THE_TOP: [&str; 3] = ["const", "enum", "not"];
/// Properties and branches that are read. References can make a small schema have many more.
const MAX_STEPS: usize = 20_000;
/// The schemas of one property that are compared and offered.
const MAX_VARIANTS: usize = 64;
const MAX_NOTES: usize = 4;
const MAX_NOTE_BYTES: usize = 1024;

/// The schema, and sentences on the alternatives that it has lost.
pub fn into_one_object(real: &Value, aliases: &Aliases) -> (Value, Vec<String>) {
    let mut top = real.as_object().cloned().unwrap_or_default();
    let mut merger = Merger {
        real,
        aliases,
        steps: 0,
        properties: BTreeMap::new(),
        notes: Vec::new(),
    };
    if BRANCHING.iter().any(|&keyword| top.contains_key(keyword)) {
        let required = merger.take_in(real, true);
        let properties = merger.properties.iter();
        let properties = properties.map(|(&name, variants)| (name, variants.schema()));
        top.insert("properties".into(), properties.collect());
        if !required.is_empty() {
            top.insert("required".into(), json!(required));
        }
        // It would refuse what a branch allowed by a pattern.
        top.remove("unevaluatedProperties");
    }
    for keyword in BRANCHING.into_iter().chain(REFUSED_AT_THE_TOP) {
        top.remove(keyword);
    }
    top.insert("type".into(), "object".into());
    top.entry("properties").or_insert(json!({}));
    (top.into(), merger.notes)
}

struct Merger<'a> {
    real: &'a Value,
    aliases: &'a Aliases,
    steps: usize,
    properties: BTreeMap<&'a str, Variants<'a>>,
    notes: Vec<String>,
}

impl<'a> Merger<'a> {
    /// Returns the names that `schema` requires whichever alternative is taken. `always` is false
    /// within an alternative.
    fn take_in(&mut self, schema: &'a Value, always: bool) -> BTreeSet<&'a str> {
        if self.steps > MAX_STEPS {
            return BTreeSet::new();
        }
        let list = |keyword| schema[keyword].as_array().map_or(&[][..], Vec::as_slice);
        let mut required = BTreeSet::from_iter(list("required").iter().filter_map(Value::as_str));
        self.steps += 1 + required.len();
        for (name, property) in schema["properties"].as_object().into_iter().flatten() {
            self.steps += 1;
            self.properties
                .entry(name)
                .or_default()
                .add(property, always);
        }
        let referred = subschemas::referred_to(self.real, schema);
        for part in list("allOf").iter().chain(referred) {
            required.extend(self.take_in(part, always));
        }
        for (keyword, how_many) in [("oneOf", "exactly one"), ("anyOf", "at least one")] {
            let branches = list(keyword);
            let needs = Vec::from_iter(branches.iter().map(|it| self.take_in(it, false)));
            let Some(first) = needs.first() else { continue };
            let is_common = |name: &&str| needs.iter().all(|it| it.contains(name));
            required.extend(first.iter().copied().filter(is_common));
            if always && needs.iter().any(|it| it != first) && self.notes.len() < MAX_NOTES {
                let ways = branches.iter().zip(&needs);
                let ways = Vec::from_iter(ways.map(|(branch, needs)| self.describe(branch, needs)));
                let ways = ways.join("; ");
                let ways = text::clip(&ways, MAX_NOTE_BYTES);
                let note = format!("The arguments must fit {how_many} of these: {ways}.");
                self.notes.push(note);
            }
        }
        required
    }

    /// Such as `card, kind = "card"`.
    fn describe(&self, branch: &Value, needs: &BTreeSet<&str>) -> String {
        let branch = subschemas::referred_to(self.real, branch).unwrap_or(branch);
        let fields = needs.iter().map(|&name| {
            let (offered, property) = (self.aliases.offered(name), &branch["properties"][name]);
            let sole = property["enum"].as_array().filter(|it| it.len() == 1);
            match property.get("const").or(sole.map(|it| &it[0])) {
                Some(Value::String(value)) => format!("{offered} = {:?}", text::clip(value, 64)),
                _ => offered.to_owned(),
            }
        });
        match Vec::from_iter(fields).join(", ") {
            fields if fields.is_empty() => "no field in particular".to_owned(),
            fields => fields,
        }
    }
}

/// What the branches say of one property.
#[derive(Default)]
struct Variants<'a> {
    all_of: Vec<&'a Value>,
    any_of: Vec<&'a Value>,
}

impl<'a> Variants<'a> {
    fn add(&mut self, schema: &'a Value, always: bool) {
        let known = match always {
            true => &mut self.all_of,
            false => &mut self.any_of,
        };
        let is_same = |other: &&Value| std::ptr::eq(*other, schema) || *other == schema;
        if known.len() <= MAX_VARIANTS && !known.iter().any(is_same) {
            known.push(schema);
        }
    }

    fn schema(&self) -> Value {
        match (&self.all_of[..], &self.any_of[..]) {
            ([only], _) | ([], [only]) => (*only).clone(),
            ([], some) if some.len() > MAX_VARIANTS => json!({}),
            ([], some) => json!({"anyOf": some}),
            (all, _) => json!({"allOf": all}),
        }
    }
}
