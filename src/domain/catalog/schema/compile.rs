//! Turns a schema's keywords into rules, as its draft defines them.

use std::{collections::HashMap, sync::Arc};

use jsonschema::{Draft, Validator};
use serde_json::{Map, Value};

use super::{
    budget::{Budget, CompileError},
    pattern::Patterns,
    rule::{Address, Contains, Dependents, Id, Members, Rule, Subschema},
    subschemas,
};

const STEPS_PER_SUBSCHEMA: usize = 100;

pub type Compiled<T> = Result<T, CompileError>;

pub fn compile(root: &Value, budget: Budget) -> Compiled<Vec<Subschema>> {
    let mut compiler = Compiler {
        root,
        schema: root,
        draft: Draft::default(),
        found: Vec::new(),
        ids: HashMap::new(),
        rules: Vec::new(),
        patterns: Patterns::default(),
        delegates: HashMap::new(),
        budget,
    };
    compiler.id(root);
    let mut compiled = Vec::new();
    while let Some(&next) = compiler.found.get(compiled.len()) {
        (compiler.schema, compiler.draft) = next;
        compiler.subschema()?;
        compiled.push(Subschema {
            source: Address::of(compiler.schema),
            rules: std::mem::take(&mut compiler.rules),
        });
    }
    Ok(compiled)
}

pub struct Compiler<'a> {
    root: &'a Value,
    /// The subschema in hand, whose `rules` are being made.
    pub schema: &'a Value,
    pub draft: Draft,
    pub rules: Vec<(&'static str, Rule)>,
    /// By id.
    found: Vec<(&'a Value, Draft)>,
    ids: HashMap<Address, Id>,
    pub patterns: Patterns,
    pub delegates: HashMap<String, Arc<Validator>>,
    pub budget: Budget,
}

impl<'a> Compiler<'a> {
    fn subschema(&mut self) -> Compiled<()> {
        self.budget.spend(STEPS_PER_SUBSCHEMA)?;
        match self.schema {
            Value::Bool(admits) => {
                self.boolean(*admits);
                Ok(())
            }
            Value::Object(keywords) if keywords.is_empty() => Ok(()),
            Value::Object(keywords) if keywords.contains_key("$ref") && self.is_before_2019() => {
                self.reference()
            }
            Value::Object(_) => {
                self.kind()?;
                self.tag();
                self.assertions()?;
                self.members()?;
                self.items()?;
                self.reference()?;
                self.combinations()?;
                self.unevaluated();
                Ok(())
            }
            _ => Err(CompileError::Invalid("a subschema is not an object".into())),
        }
    }

    fn is_before_2019(&self) -> bool {
        self.draft < Draft::Draft201909
    }

    /// The keyword's value, unless the draft is from before there was such a keyword.
    pub fn get(&self, keyword: &str) -> Option<&'a Value> {
        let value = self.schema.get(keyword)?;
        let since = match keyword {
            "const" | "contains" | "propertyNames" => Draft::Draft6,
            "if" => Draft::Draft7,
            "dependentRequired"
            | "dependentSchemas"
            | "maxContains"
            | "minContains"
            | "unevaluatedItems"
            | "unevaluatedProperties" => Draft::Draft201909,
            "prefixItems" => Draft::Draft202012,
            _ => Draft::Draft4,
        };
        (self.draft >= since).then_some(value)
    }

    /// A `$ref` may lead where the meta-schema has not looked, so no value's type is taken on trust.
    pub fn read<T>(
        &self,
        keyword: &str,
        read: impl FnOnce(&'a Value) -> Option<T>,
    ) -> Compiled<Option<T>> {
        let wrong =
            || CompileError::Invalid(format!("`{keyword}` has a value that it cannot take"));
        let value = self.get(keyword);
        value.map(|it| read(it).ok_or_else(wrong)).transpose()
    }

    pub fn count(&self, keyword: &str) -> Compiled<Option<usize>> {
        let is_count = |real: &f64| *real >= 0.0 && real.fract() == 0.0;
        self.read(keyword, |it| Some(it.as_f64().filter(is_count)? as usize))
    }

    pub fn by_name(
        &self,
        keyword: &str,
    ) -> Compiled<impl Iterator<Item = (&'a String, &'a Value)> + use<'a>> {
        let members = self.read(keyword, Value::as_object)?;
        Ok(members.into_iter().flat_map(Map::iter))
    }

    fn id(&mut self, schema: &'a Value) -> Id {
        self.id_within(self.draft, schema)
    }

    fn id_within(&mut self, draft: Draft, schema: &'a Value) -> Id {
        *self.ids.entry(Address::of(schema)).or_insert_with(|| {
            self.found.push((schema, draft.detect(schema)));
            self.found.len() - 1
        })
    }

    fn one(&mut self, keyword: &str) -> Option<Id> {
        self.get(keyword).map(|schema| self.id(schema))
    }

    fn list(&mut self, keyword: &str) -> Compiled<Option<Vec<Id>>> {
        let list = self.read(keyword, Value::as_array)?;
        Ok(list.map(|list| list.iter().map(|schema| self.id(schema)).collect()))
    }

    fn reference(&mut self) -> Compiled<()> {
        let target = subschemas::referred_to(self.root, self.schema);
        if let Some(target) = self.read("$ref", |_| target)? {
            let id = self.id_within(self.found[0].1, target);
            self.rules.push(("$ref", Rule::Ref(id)));
        }
        Ok(())
    }

    /// The branches of a union tend to differ in one member with a fixed value. Trying that first
    /// rules the wrong ones out in a few steps.
    fn tag(&mut self) {
        let is_fixed = |schema: &Value| {
            schema.get("const").is_some() || schema["enum"].as_array().map(Vec::len) == Some(1)
        };
        let mut properties = self.schema["properties"].as_object().into_iter().flatten();
        if let Some((name, schema)) = properties.find(|(_, schema)| is_fixed(schema)) {
            let tag = Members {
                named: [(name.clone(), self.id(schema))].into(),
                ..Members::default()
            };
            self.rules.push(("properties", Rule::Members(tag)));
        }
    }

    fn members(&mut self) -> Compiled<()> {
        let mut members = Members {
            others: self.one("additionalProperties"),
            ..Members::default()
        };
        for (name, schema) in self.by_name("properties")? {
            members.named.insert(name.clone(), self.id(schema));
        }
        for (source, schema) in self.by_name("patternProperties")? {
            let pattern = self.patterns.compile(source, &mut self.budget)?;
            members.patterned.push((pattern, self.id(schema)));
        }
        if members.others.is_some() || members.named.len() + members.patterned.len() > 0 {
            self.rules.push(("properties", Rule::Members(members)));
        }
        if let Some(id) = self.one("propertyNames") {
            self.rules.push(("propertyNames", Rule::PropertyNames(id)));
        }
        for keyword in ["dependencies", "dependentSchemas"] {
            let schemas = self.by_name(keyword)?.filter(|(_, it)| !it.is_array());
            let schemas = Vec::from_iter(schemas.map(|(name, it)| (name.clone(), self.id(it))));
            if !schemas.is_empty() {
                let evaluates = keyword == "dependentSchemas";
                let rule = Rule::Dependents(Dependents { schemas, evaluates });
                self.rules.push((keyword, rule));
            }
        }
        Ok(())
    }

    fn items(&mut self) -> Compiled<()> {
        let (first, rest) = match self.schema["items"].is_array() {
            true => (self.list("items")?, self.one("additionalItems")),
            false => (self.list("prefixItems")?, self.one("items")),
        };
        if first.is_some() || rest.is_some() {
            let first = first.unwrap_or_default();
            self.rules.push(("items", Rule::Items { first, rest }));
        }
        if let Some(schema) = self.one("contains") {
            let contains = Contains {
                schema,
                least: self.count("minContains")?.unwrap_or(1),
                most: self.count("maxContains")?,
                evaluates: self.draft >= Draft::Draft202012,
            };
            self.rules.push(("contains", Rule::Contains(contains)));
        }
        Ok(())
    }

    fn combinations(&mut self) -> Compiled<()> {
        let conditional = self.one("if").map(|test| Rule::If {
            test,
            then: self.one("then"),
            otherwise: self.one("else"),
        });
        for (keyword, rule) in [
            ("allOf", self.list("allOf")?.map(Rule::AllOf)),
            ("anyOf", self.list("anyOf")?.map(Rule::AnyOf)),
            ("oneOf", self.list("oneOf")?.map(Rule::OneOf)),
            ("not", self.one("not").map(Rule::Not)),
            ("if", conditional),
        ] {
            self.rules.extend(rule.map(|rule| (keyword, rule)));
        }
        Ok(())
    }

    fn unevaluated(&mut self) {
        for (keyword, rule) in [
            ("unevaluatedItems", Rule::UnevaluatedItems as fn(_) -> _),
            ("unevaluatedProperties", Rule::UnevaluatedProperties),
        ] {
            let id = self.one(keyword);
            self.rules.extend(id.map(|id| (keyword, rule(id))));
        }
    }
}
