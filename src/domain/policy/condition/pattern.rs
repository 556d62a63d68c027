//! The regular expressions of `matches`, compiled when the policy is set.

use regex_automata::meta::Regex;
use regex_syntax::{
    ParserBuilder,
    hir::{Hir, HirKind},
};

use super::{Answer, budget::Budget, re2};

const MAX_SOURCE_BYTES: usize = 4096;
const MAX_NESTING: u32 = 24;
const MAX_COMPILED_BYTES: usize = 512 * 1024;
const POLICY_ALLOWANCE: usize = 4 * 1024 * 1024;
const LEAST_CHARGE: usize = 8 * 1024;
/// Ignoring case in a wide class walks all of Unicode, though the result is small.
const WIDE_FOLD_CHARGE: usize = 128 * 1024;
const STATES_PER_STEP: usize = 8;

/// What one policy's patterns have taken, in bytes or their worth in time.
#[derive(Default)]
pub struct PatternAllowance {
    spent: usize,
}

impl PatternAllowance {
    fn spend(&mut self, amount: usize) -> Result<(), String> {
        self.spent += amount;
        if self.spent > POLICY_ALLOWANCE {
            return Err("the policy's `matches` patterns are too many or too large".into());
        }
        Ok(())
    }
}

#[derive(Debug)]
pub struct Pattern {
    regex: Regex,
    /// About how many states a search may have to follow at once.
    states: usize,
}

impl Pattern {
    pub fn compile(source: &str, allowance: &mut PatternAllowance) -> Result<Self, String> {
        if source.len() > MAX_SOURCE_BYTES {
            return Err("a `matches` pattern is longer than the limit of 4 KiB".into());
        }
        let (source, wide_classes) = re2::translate(source);
        let charge = if may_ignore_case(&source) {
            WIDE_FOLD_CHARGE
        } else {
            LEAST_CHARGE
        };
        allowance.spend(wide_classes * charge)?;
        let mut parser = ParserBuilder::new().nest_limit(MAX_NESTING).build();
        let hir = parser.parse(&source).map_err(|error| {
            let text = error.to_string();
            let fault = text.rsplit("error: ").next().unwrap_or_default();
            format!("a `matches` pattern is invalid: {fault}")
        })?;
        let limits = Regex::config()
            .nfa_size_limit(Some(MAX_COMPILED_BYTES))
            .hybrid_cache_capacity(MAX_COMPILED_BYTES);
        let regex = Regex::builder()
            .configure(limits)
            .build_from_hir(&hir)
            .map_err(|_| "a `matches` pattern is too large; use smaller repeat counts")?;
        allowance.spend(regex.memory_usage().max(LEAST_CHARGE))?;
        let states = states(&hir);
        Ok(Self { regex, states })
    }

    pub fn is_match(&self, text: &str, budget: &Budget) -> Answer<bool> {
        budget.spend(4 + text.len().saturating_mul(self.states) / STATES_PER_STEP)?;
        Ok(self.regex.is_match(text))
    }
}

fn may_ignore_case(source: &str) -> bool {
    let mut groups = source.split("(?").skip(1);
    groups.any(|group| {
        group
            .chars()
            .take_while(char::is_ascii_alphabetic)
            .any(|flag| flag == 'i')
    })
}

fn states(hir: &Hir) -> usize {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) | HirKind::Class(_) => 1,
        HirKind::Literal(literal) => literal.0.len().div_ceil(4),
        HirKind::Capture(group) => states(&group.sub),
        HirKind::Repetition(repeat) => {
            let copies = repeat.max.unwrap_or(repeat.min).max(1);
            states(&repeat.sub).saturating_mul(copies as usize)
        }
        HirKind::Concat(parts) | HirKind::Alternation(parts) => {
            parts.iter().map(states).fold(0, usize::saturating_add)
        }
    }
}
