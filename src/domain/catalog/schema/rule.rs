//! A compiled schema: for each subschema, the rules that its keywords make.

use std::{cmp::Ordering, collections::BTreeMap, sync::Arc};

use jsonschema::{JsonTypeSet, Validator};
use serde_json::{Number, Value};

use super::pattern::Pattern;

/// A subschema's place in the list of them. The root is the first.
pub type Id = usize;

/// Tells a part of a document from an equal one elsewhere in it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(usize);

impl Address {
    pub fn of(value: &Value) -> Self {
        Self(std::ptr::from_ref(value).addr())
    }
}

pub struct Subschema {
    pub source: Address,
    /// Each with its keyword, the cheap ones first and `unevaluated*` last.
    pub rules: Vec<(&'static str, Rule)>,
}

pub enum Rule {
    Assert(Assertion),
    Ref(Id),
    AllOf(Vec<Id>),
    AnyOf(Vec<Id>),
    OneOf(Vec<Id>),
    Not(Id),
    If {
        test: Id,
        then: Option<Id>,
        otherwise: Option<Id>,
    },
    Dependents(Dependents),
    Members(Members),
    PropertyNames(Id),
    Items {
        first: Vec<Id>,
        rest: Option<Id>,
    },
    Contains(Contains),
    UnevaluatedProperties(Id),
    UnevaluatedItems(Id),
}

/// A rule that involves no other subschema.
pub enum Assertion {
    Never,
    Type {
        types: JsonTypeSet,
        /// In draft 4, `1.0` is not an integer.
        by_spelling: bool,
    },
    /// Sorted.
    Among(Vec<Value>),
    Bound(Number, fn(Ordering) -> bool),
    AtLeast(Measure, usize),
    AtMost(Measure, usize),
    Required(Vec<String>),
    DependentRequired(Vec<(String, Vec<String>)>),
    UniqueItems,
    Pattern(Arc<Pattern>),
    /// A keyword that the library checks, at a cost that follows from the value's size.
    Delegated(Arc<Validator>, fn(&Value) -> usize),
}

#[derive(Clone, Copy)]
pub enum Measure {
    Characters,
    Items,
    Members,
}

#[derive(Default)]
pub struct Members {
    pub named: BTreeMap<String, Id>,
    pub patterned: Vec<(Arc<Pattern>, Id)>,
    pub others: Option<Id>,
}

pub struct Dependents {
    /// Each applies to an object that has a member of that name.
    pub schemas: Vec<(String, Id)>,
    /// What the older `dependencies` looks at stays unevaluated.
    pub evaluates: bool,
}

pub struct Contains {
    pub schema: Id,
    pub least: usize,
    pub most: Option<usize>,
    /// Since 2020-12, the items that it finds are no longer unevaluated.
    pub evaluates: bool,
}
