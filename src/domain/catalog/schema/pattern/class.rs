//! Sets of characters.

use std::{collections::HashMap, sync::Arc};

use regex_syntax::{
    ParserBuilder,
    hir::{self, HirKind},
};

use crate::domain::catalog::schema::budget::{Budget, CompileError};

const STEPS_PER_CLASS: usize = 300;
/// For a Unicode property, such as `\p{L}`.
const STEPS_PER_TABLE: usize = 10_000;

pub struct Class {
    ascii: u128,
    /// Sorted, and with both ends included.
    ranges: Vec<(char, char)>,
}

impl Class {
    fn new(ranges: Vec<(char, char)>) -> Self {
        let codes = ranges
            .iter()
            .flat_map(|&(first, last)| first..=last.min('\x7f'));
        let ascii = codes.fold(0, |bits, code| bits | 1 << u32::from(code));
        Self { ascii, ranges }
    }

    pub fn contains(&self, character: char) -> bool {
        if character.is_ascii() {
            return self.ascii >> u32::from(character) & 1 == 1;
        }
        let at = self.ranges.partition_point(|range| range.1 < character);
        self.ranges
            .get(at)
            .is_some_and(|range| range.0 <= character)
    }
}

/// By source, and whether letter case is ignored.
#[derive(Default)]
pub struct Classes(HashMap<(String, bool), Arc<Class>>);

impl Classes {
    /// `source` is a regular expression for one character.
    pub fn get(
        &mut self,
        source: &str,
        any_case: bool,
        budget: &mut Budget,
    ) -> Result<Arc<Class>, CompileError> {
        budget.spend(source.len())?;
        let key = (source.to_owned(), any_case);
        if let Some(class) = self.0.get(&key) {
            return Ok(class.clone());
        }
        let count = |part| source.matches(part).count();
        let tables = count(r"\p") + count(r"\P");
        // Each item of a class is merged into all those before it.
        let merging = source.len().saturating_mul(source.len() / 8 + 300 * tables);
        budget.spend(STEPS_PER_CLASS + STEPS_PER_TABLE * tables + merging)?;
        let mut ranges = parse(source, false)?;
        if any_case {
            // Folding visits each character, for each part, before any negation.
            let size: usize = ranges
                .iter()
                .map(|it| it.1 as usize - it.0 as usize + 1)
                .sum();
            let is_negated = source.starts_with("[^");
            let folded = if is_negated {
                (char::MAX as usize).saturating_sub(size)
            } else {
                size
            };
            budget.spend(2 * folded * (count("[") + tables).max(1))?;
            ranges = parse(source, true)?;
        }
        let class = Arc::new(Class::new(ranges));
        self.0.insert(key, class.clone());
        Ok(class)
    }
}

fn parse(source: &str, any_case: bool) -> Result<Vec<(char, char)>, CompileError> {
    let parsed = ParserBuilder::new()
        .case_insensitive(any_case)
        .build()
        .parse(source);
    match parsed
        .map_err(|error| CompileError::Invalid(error.to_string()))?
        .into_kind()
    {
        HirKind::Class(hir::Class::Unicode(class)) => {
            Ok(class.iter().map(|it| (it.start(), it.end())).collect())
        }
        HirKind::Literal(literal) => {
            let text = String::from_utf8_lossy(&literal.0);
            Ok(text.chars().map(|only| (only, only)).collect())
        }
        // The parser's form of a class that holds nothing.
        _ => Ok(Vec::new()),
    }
}
