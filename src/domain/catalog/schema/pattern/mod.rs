//! The regular expressions of `pattern` and `patternProperties`.
//!
//! Libraries parse them, and this module matches them: no engine that has look-arounds and
//! back-references counts all of its work, or can be stopped.

mod class;
mod compile;
mod search;

use std::{collections::HashMap, sync::Arc};

use regex_automata::util::look::Look;

use self::class::{Class, Classes};
use super::budget::{Budget, CompileError, Spent};

const STEPS_PER_SOURCE_BYTE: usize = 40;

pub struct Pattern {
    program: Vec<Op>,
    /// Two for each group, and one for each loop.
    slots: usize,
    /// How many forks a search remembers having passed.
    forks: usize,
}

/// A fork's number, if what follows it depends only on the position. A search takes such a fork
/// once for each position, which keeps a pattern without look-arounds or back-references linear.
type Fork = Option<usize>;

enum Op {
    /// From `min` to `max` characters of a class, as many as there are.
    Take {
        class: Arc<Class>,
        min: usize,
        max: usize,
        fork: Fork,
    },
    /// Goes on at `first`, and at `second` if that fails.
    Split {
        first: usize,
        second: usize,
        fork: Fork,
    },
    Jump(usize),
    Assert(Look),
    /// Puts the position in a slot.
    Save(usize),
    /// Fails at the position in the slot, so that a loop cannot go round on nothing.
    Progress(usize),
    /// Fails unless the group has, or has not, matched.
    HasMatched(usize, bool),
    Backreference {
        group: usize,
        any_case: bool,
    },
    /// Runs what follows up to its `Accept` as a search of its own, and goes on at `then`.
    Inner {
        kind: Inner,
        then: usize,
    },
    Accept,
}

#[derive(Clone, Copy)]
enum Inner {
    Look { behind: bool, negated: bool },
    Atomic,
}

impl Pattern {
    pub fn is_match(&self, text: &str, budget: &mut Budget) -> Result<bool, Spent> {
        search::is_match(self, text, budget)
    }
}

/// One schema's patterns, each compiled once.
#[derive(Default)]
pub struct Patterns {
    compiled: HashMap<String, Arc<Pattern>>,
    classes: Classes,
}

impl Patterns {
    pub fn compile(
        &mut self,
        source: &str,
        budget: &mut Budget,
    ) -> Result<Arc<Pattern>, CompileError> {
        if let Some(pattern) = self.compiled.get(source) {
            return Ok(pattern.clone());
        }
        let invalid = || CompileError::Invalid(format!("{source:?} is not a regular expression"));
        budget.spend(STEPS_PER_SOURCE_BYTE * source.len() * readings(source))?;
        let translated = jsonschema_regex::to_rust_regex(source).map_err(|()| invalid())?;
        budget.spend(STEPS_PER_SOURCE_BYTE / 4 * translated.len())?;
        let tree = fancy_regex::Expr::parse_tree(&translated).map_err(|_| invalid())?;
        let pattern = match compile::compile(&tree.expr, &mut self.classes, budget) {
            Err(CompileError::Invalid(_)) => return Err(invalid()),
            compiled => Arc::new(compiled?),
        };
        self.compiled.insert(source.to_owned(), pattern.clone());
        Ok(pattern)
    }
}

/// The translation from ECMA-262 reads a pattern again for each of a few kinds of escape.
fn readings(source: &str) -> usize {
    let (mut bytes, mut in_class, mut readings) = (source.bytes(), false, 1);
    while let Some(byte) = bytes.next() {
        match byte {
            b'[' | b']' => in_class = byte == b'[',
            b'\\' => match bytes.next() {
                Some(b'c' | b'0' | b'k') => readings += 1,
                Some(b'b') if in_class => readings += 1,
                _ => {}
            },
            _ => {}
        }
    }
    readings
}
