//! Gives a call's arguments the names that their aliases stand for. No other byte changes.

use std::{collections::HashSet, ops::Range};

use serde_json::Value;

use crate::domain::{
    body::{Body, Json, MAX_BODY_BYTES},
    catalog::{
        alias::{Aliases, may_be_alias},
        schema::subschemas,
    },
    error::{Error, Reason, Result},
};

/// Each is one subschema that is looked at for one value.
const MAX_STEPS: usize = 500_000;

/// A quick test, which spares most calls the rest.
pub fn may_have_aliases(arguments: &str) -> bool {
    arguments.split('"').any(may_be_alias)
}

/// An argument that comes under both its names is then a duplicate, which Submit refuses.
pub fn with_real_names(arguments: &str, schema: &str) -> Result<String> {
    let (body, root) = (Body::parse(arguments.to_owned())?, super::parse(schema));
    let aliases = super::aliases(&root);
    let mut search = Search {
        root: &root,
        aliases: &aliases,
        steps: 0,
        found: Vec::new(),
    };
    search.within(body.root(), vec![&root])?;

    let (mut renamed, mut copied) = (String::new(), 0);
    for (key, name) in search.found {
        renamed += &arguments[copied..key.start];
        renamed += &Value::from(name).to_string();
        copied = key.end;
        if renamed.len() > MAX_BODY_BYTES {
            return Err(too_much());
        }
    }
    Ok(renamed + &arguments[copied..])
}

struct Search<'a> {
    root: &'a Value,
    aliases: &'a Aliases,
    steps: usize,
    /// Where each alias is, in order, and its real name.
    found: Vec<(Range<usize>, &'a str)>,
}

impl<'a> Search<'a> {
    /// A key is an alias only where the schema names that property, and so not in a free-form map.
    fn within(&mut self, value: Json<'_>, schemas: Vec<&'a Value>) -> Result<()> {
        if schemas.is_empty() || !value.raw().starts_with(['{', '[']) {
            return Ok(());
        }
        let schemas = self.with_branches(schemas)?;
        for item in value.items() {
            let inner = schemas.iter().flat_map(|it| subschemas::for_any_part(it));
            let inner = Vec::from_iter(inner);
            self.spend(schemas.len() + inner.len())?;
            self.within(item, inner)?;
        }
        for (key, member) in value.members() {
            let written = key.text();
            let real = match self.aliases.real(&written) {
                Some(name) if self.is_named(name, &schemas)? => Some(name),
                _ => None,
            };
            if let Some(name) = real {
                self.found
                    .push((key.offset()..key.offset() + key.raw().len(), name));
            }
            let mut inner = Vec::new();
            for schema in &schemas {
                match schema["properties"].get(real.unwrap_or(&written)) {
                    Some(property) => inner.push(property),
                    None => inner.extend(subschemas::for_any_part(schema)),
                }
            }
            self.spend(schemas.len() + inner.len())?;
            self.within(member, inner)?;
        }
        Ok(())
    }

    fn is_named(&mut self, name: &str, schemas: &[&Value]) -> Result<bool> {
        if schemas
            .iter()
            .any(|it| it["properties"].get(name).is_some())
        {
            return Ok(true);
        }
        let required = schemas.iter().filter_map(|it| it["required"].as_array());
        self.spend(required.clone().map(Vec::len).sum())?;
        Ok(required.flatten().any(|it| it == name))
    }

    fn with_branches(&mut self, mut waiting: Vec<&'a Value>) -> Result<Vec<&'a Value>> {
        let (mut all, mut seen) = (Vec::new(), HashSet::new());
        while let Some(schema) = waiting.pop() {
            self.spend(1)?;
            if seen.insert(std::ptr::from_ref(schema)) {
                all.push(schema);
                waiting.extend(subschemas::for_same_value(schema));
                waiting.extend(subschemas::referred_to(self.root, schema));
            }
        }
        Ok(all)
    }

    fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps += steps;
        (self.steps <= MAX_STEPS).then_some(()).ok_or_else(too_much)
    }
}

fn too_much() -> Error {
    let message = "The arguments have too many parts for this tool. Send less in one call.";
    Error::new(Reason::LimitExceeded, message)
}
