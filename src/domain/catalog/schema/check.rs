//! Applies compiled subschemas to a value, within a budget.

use std::collections::HashMap;

use serde_json::{Map, Value};

use super::{
    budget::{Budget, Spent},
    rule::{Address, Contains, Dependents, Id, Members, Rule, Subschema},
};

const STEPS_PER_SUBSCHEMA: usize = 3;
const STEPS_PER_RULE: usize = 4;
const STEPS_PER_RECOLLECTION: usize = 16;
/// A `$ref` that took fewer steps is not worth remembering.
const WORTH_REMEMBERING: usize = 1000;

/// The rule that a value breaks.
#[derive(Clone, Copy, Debug, Default)]
pub struct Fault {
    pub subschema: Id,
    pub rule: usize,
    pub value: Address,
}

/// The fault, if the value has one.
pub fn check(subschemas: &[Subschema], value: &Value) -> Result<Option<Fault>, Spent> {
    let mut checker = Checker {
        subschemas,
        budget: Budget::default(),
        fault: None,
        evaluated: Vec::new(),
        is_noting: false,
        remembered: HashMap::new(),
    };
    let fits = checker.apply(0, value)?;
    Ok((!fits).then(|| checker.fault.unwrap_or_default()))
}

type Fits = Result<bool, Spent>;
/// The parts that a subschema evaluated, or why it failed.
type Outcome = Result<Vec<Address>, Option<Fault>>;

struct Checker<'a> {
    subschemas: &'a [Subschema],
    budget: Budget,
    /// Set while a failure is on its way up, by the innermost rule that can answer for it.
    fault: Option<Fault>,
    /// The parts of the value in hand to which a subschema has been applied with success.
    evaluated: Vec<Address>,
    /// Whether an `unevaluated*` rule is going to read `evaluated`.
    is_noting: bool,
    /// Without this, a recursive schema that branches takes time exponential in the body's depth.
    remembered: HashMap<(Id, Address, bool), Outcome>,
}

impl Checker<'_> {
    fn apply(&mut self, id: Id, value: &Value) -> Fits {
        self.budget.spend(STEPS_PER_SUBSCHEMA)?;
        let rules = &self.subschemas[id].rules;
        let (start, was_noting) = (self.evaluated.len(), self.is_noting);
        self.is_noting |= matches!(
            rules.last(),
            Some((
                _,
                Rule::UnevaluatedItems(_) | Rule::UnevaluatedProperties(_)
            ))
        );
        let mut at = 0;
        while at < rules.len() && self.follow(&rules[at].1, value, start)? {
            at += 1;
        }
        let fits = at == rules.len();
        self.is_noting = was_noting;
        if !(fits && was_noting) {
            self.evaluated.truncate(start);
        }
        if !fits {
            self.fault.get_or_insert(Fault {
                subschema: id,
                rule: at,
                value: Address::of(value),
            });
        }
        Ok(fits)
    }

    /// For a subschema whose failure need not be the value's.
    fn attempt(&mut self, id: Id, value: &Value) -> Fits {
        let fits = self.apply(id, value);
        self.fault = None;
        fits
    }

    /// For an item or a member.
    fn apply_to_part(&mut self, id: Id, part: &Value) -> Fits {
        let is_noting = std::mem::take(&mut self.is_noting);
        let fits = self.apply(id, part)?;
        self.is_noting = is_noting;
        if fits && is_noting {
            self.evaluated.push(Address::of(part));
        }
        Ok(fits)
    }

    /// What the rule's own subschema has evaluated begins at `start`.
    fn follow(&mut self, rule: &Rule, value: &Value, start: usize) -> Fits {
        self.budget.spend(STEPS_PER_RULE)?;
        match (rule, value) {
            (Rule::Assert(assertion), _) => assertion.admits(value, &mut self.budget),
            (Rule::Ref(id), Value::Array(_) | Value::Object(_)) => self.apply_once(*id, value),
            (Rule::Ref(id), _) => self.apply(*id, value),
            (Rule::AllOf(ids), _) => self.all_of(ids, value),
            (Rule::AnyOf(ids), _) => self.any_of(ids, value),
            (Rule::OneOf(ids), _) => self.one_of(ids, value),
            (Rule::Not(id), _) => self.attempt(*id, value).map(|fits| !fits),
            (
                Rule::If {
                    test,
                    then,
                    otherwise,
                },
                _,
            ) => self.choose(*test, *then, *otherwise, value),
            (Rule::Dependents(dependents), Value::Object(object)) => {
                self.dependents(dependents, object, value)
            }
            (Rule::Members(members), Value::Object(object)) => self.members(members, object),
            (Rule::PropertyNames(id), Value::Object(object)) => self.names(*id, object),
            (Rule::Items { first, rest }, Value::Array(items)) => self.items(first, *rest, items),
            (Rule::Contains(contains), Value::Array(items)) => self.contains(contains, items),
            (Rule::UnevaluatedProperties(id), Value::Object(object)) => {
                self.unevaluated(*id, object.values(), start)
            }
            (Rule::UnevaluatedItems(id), Value::Array(items)) => {
                self.unevaluated(*id, items.iter(), start)
            }
            _ => Ok(true),
        }
    }

    fn apply_once(&mut self, id: Id, value: &Value) -> Fits {
        let key = (id, Address::of(value), self.is_noting);
        if !self.remembered.is_empty() {
            self.budget.spend(STEPS_PER_RECOLLECTION)?;
        }
        match self.remembered.get(&key) {
            Some(Ok(evaluated)) => {
                self.budget.spend(4 * evaluated.len())?;
                self.evaluated.extend(evaluated);
                return Ok(true);
            }
            Some(Err(fault)) => {
                self.fault = *fault;
                return Ok(false);
            }
            None => {}
        }
        let (start, spent) = (self.evaluated.len(), self.budget.spent());
        let fits = self.apply(id, value)?;
        if self.budget.spent() - spent >= WORTH_REMEMBERING {
            let evaluated = self.evaluated[start..].to_vec();
            self.budget
                .spend(4 * (STEPS_PER_RECOLLECTION + evaluated.len()))?;
            let outcome = fits.then_some(evaluated).ok_or(self.fault);
            self.remembered.insert(key, outcome);
        }
        Ok(fits)
    }

    fn all_of(&mut self, ids: &[Id], value: &Value) -> Fits {
        for &id in ids {
            if !self.apply(id, value)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn any_of(&mut self, ids: &[Id], value: &Value) -> Fits {
        let mut fits = false;
        for &id in ids {
            fits |= self.attempt(id, value)?;
            if fits && !self.is_noting {
                break;
            }
        }
        Ok(fits)
    }

    fn one_of(&mut self, ids: &[Id], value: &Value) -> Fits {
        let mut fitting = 0;
        for &id in ids {
            fitting += usize::from(self.attempt(id, value)?);
            if fitting > 1 {
                break;
            }
        }
        Ok(fitting == 1)
    }

    fn choose(&mut self, test: Id, then: Option<Id>, otherwise: Option<Id>, value: &Value) -> Fits {
        let chosen = if self.attempt(test, value)? {
            then
        } else {
            otherwise
        };
        self.all_of(chosen.as_slice(), value)
    }

    fn dependents(
        &mut self,
        dependents: &Dependents,
        object: &Map<String, Value>,
        value: &Value,
    ) -> Fits {
        let start = self.evaluated.len();
        for (name, id) in &dependents.schemas {
            self.budget.spend_on_lookup(name, object.len() + 1)?;
            if object.contains_key(name) && !self.apply(*id, value)? {
                return Ok(false);
            }
        }
        if !dependents.evaluates {
            self.evaluated.truncate(start);
        }
        Ok(true)
    }

    fn members(&mut self, members: &Members, object: &Map<String, Value>) -> Fits {
        let has_only_named = members.patterned.is_empty() && members.others.is_none();
        if has_only_named && members.named.len() < object.len() {
            for (name, &id) in &members.named {
                self.budget.spend_on_lookup(name, object.len())?;
                if let Some(member) = object.get(name)
                    && !self.apply_to_part(id, member)?
                {
                    return Ok(false);
                }
            }
            return Ok(true);
        }
        for (name, member) in object {
            if !self.member(members, name, member)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn member(&mut self, members: &Members, name: &str, member: &Value) -> Fits {
        self.budget.spend_on_lookup(name, members.named.len() + 1)?;
        let named = members.named.get(name);
        let mut is_covered = named.is_some();
        for (pattern, id) in &members.patterned {
            if pattern.is_match(name, &mut self.budget)? {
                is_covered = true;
                if !self.apply_to_part(*id, member)? {
                    return Ok(false);
                }
            }
        }
        match named.or(members.others.as_ref().filter(|_| !is_covered)) {
            Some(&id) => self.apply_to_part(id, member),
            None => Ok(true),
        }
    }

    fn names(&mut self, id: Id, object: &Map<String, Value>) -> Fits {
        for name in object.keys() {
            self.budget.spend(8 + name.len() / 32)?;
            if !self.attempt(id, &name.as_str().into())? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn items(&mut self, first: &[Id], rest: Option<Id>, items: &[Value]) -> Fits {
        let ids = first.iter().chain(rest.iter().cycle());
        for (&id, item) in ids.zip(items) {
            if !self.apply_to_part(id, item)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn contains(&mut self, contains: &Contains, items: &[Value]) -> Fits {
        let (start, mut found) = (self.evaluated.len(), 0);
        for item in items {
            if found >= contains.least && contains.most.is_none() && !self.is_noting {
                break;
            }
            found += usize::from(self.apply_to_part(contains.schema, item)?);
            self.fault = None;
        }
        if !contains.evaluates {
            self.evaluated.truncate(start);
        }
        Ok(found >= contains.least && contains.most.is_none_or(|most| found <= most))
    }

    fn unevaluated<'v>(
        &mut self,
        id: Id,
        parts: impl Iterator<Item = &'v Value>,
        start: usize,
    ) -> Fits {
        let end = self.evaluated.len();
        let halvings = (end - start + 2).ilog2() as usize;
        self.budget.spend((end - start) * halvings)?;
        self.evaluated[start..].sort_unstable();
        for part in parts {
            self.budget.spend(halvings)?;
            let found = self.evaluated[start..end].binary_search(&Address::of(part));
            if found.is_err() && !self.apply_to_part(id, part)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
