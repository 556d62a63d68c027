//! Turns a parsed pattern into a program for the search.

use std::{collections::HashMap, ptr, sync::Arc};

use fancy_regex::{Assertion, Expr, LookAround};
use regex_automata::util::look::Look;

use super::{
    Fork, Inner, Op, Pattern,
    class::{Class, Classes},
};
use crate::domain::catalog::schema::budget::{Budget, CompileError};

const STEPS_PER_EXPR: usize = 50;
const UNBOUNDED: usize = usize::MAX;

type Emitted = Result<(), CompileError>;

pub fn compile(
    root: &Expr,
    classes: &mut Classes,
    budget: &mut Budget,
) -> Result<Pattern, CompileError> {
    let reads_groups = root.has_descendant_or_self(|expr| {
        matches!(
            expr,
            Expr::Backref { .. } | Expr::BackrefExistsCondition { .. }
        )
    });
    let mut groups = HashMap::new();
    if reads_groups {
        number_groups(root, &mut groups);
    }
    let mut compiler = Compiler {
        pattern: Pattern {
            program: Vec::new(),
            slots: 2 * groups.len(),
            forks: 0,
        },
        groups,
        remembers: !reads_groups,
        backwards: false,
        classes,
        budget,
    };
    if !is_anchored(root) {
        let anything = Expr::Any {
            newline: true,
            crlf: false,
        };
        compiler.repeat(&anything, 0, UNBOUNDED, false)?;
    }
    compiler.emit(root)?;
    compiler.push(Op::Accept);
    Ok(compiler.pattern)
}

fn number_groups(expr: &Expr, groups: &mut HashMap<*const Expr, usize>) {
    if let Expr::Group(_) = expr {
        groups.insert(expr, groups.len());
    }
    expr.children_iter()
        .for_each(|child| number_groups(child, groups));
}

fn is_anchored(expr: &Expr) -> bool {
    match expr {
        Expr::Assertion(Assertion::StartText) => true,
        Expr::Concat(parts) => parts.first().is_some_and(is_anchored),
        Expr::Alt(branches) => branches.iter().all(is_anchored),
        Expr::Group(inner) => is_anchored(inner),
        _ => false,
    }
}

struct Compiler<'a> {
    pattern: Pattern,
    /// Numbered from 0, and empty unless the pattern reads them.
    groups: HashMap<*const Expr, usize>,
    remembers: bool,
    /// Inside a look-behind, which is matched from its end.
    backwards: bool,
    classes: &'a mut Classes,
    budget: &'a mut Budget,
}

impl Compiler<'_> {
    fn emit(&mut self, expr: &Expr) -> Emitted {
        self.budget.spend(STEPS_PER_EXPR)?;
        if let Some(class) = self.class(expr)? {
            self.take(class, 1, 1);
            return Ok(());
        }
        match expr {
            Expr::Empty => {}
            Expr::Concat(parts) if self.backwards => {
                parts.iter().rev().try_for_each(|it| self.emit(it))?;
            }
            Expr::Concat(parts) => parts.iter().try_for_each(|it| self.emit(it))?,
            Expr::Alt(branches) => self.either(branches.len(), |it, at| it.emit(&branches[at]))?,
            Expr::Group(inner) => {
                self.group(self.groups.get(&ptr::from_ref(expr)).copied(), inner)?
            }
            Expr::Repeat {
                child,
                lo,
                hi,
                greedy,
            } => self.repeat(child, *lo, *hi, *greedy)?,
            Expr::Assertion(assertion) => self.push(Op::Assert(look(*assertion)?)),
            Expr::LookAround(inner, kind) => {
                use LookAround::*;
                let behind = matches!(kind, LookBehind | LookBehindNeg);
                let negated = matches!(kind, LookAheadNeg | LookBehindNeg);
                self.inner(Inner::Look { behind, negated }, behind, inner)?;
            }
            Expr::AtomicGroup(inner) => self.inner(Inner::Atomic, self.backwards, inner)?,
            Expr::Backref { group, casei } => self.push(Op::Backreference {
                group: self.existing(*group)?,
                any_case: *casei,
            }),
            // The translation guards each back-reference with one, since an unset group matches nothing.
            Expr::Conditional {
                condition,
                true_branch,
                false_branch,
            } => {
                let Expr::BackrefExistsCondition { group, .. } = **condition else {
                    return Err(unsupported());
                };
                let group = self.existing(group)?;
                self.either(2, |it, at| {
                    it.push(Op::HasMatched(group, at == 0));
                    it.emit([true_branch, false_branch][at])
                })?;
            }
            _ => return Err(unsupported()),
        }
        Ok(())
    }

    /// If the expression stands for one character.
    fn class(&mut self, expr: &Expr) -> Result<Option<Arc<Class>>, CompileError> {
        let found = self.class_source(expr);
        let class =
            found.map(|(source, any_case)| self.classes.get(&source, any_case, self.budget));
        class.transpose()
    }

    /// With whether it ignores letter case.
    fn class_source(&self, expr: &Expr) -> Option<(String, bool)> {
        Some(match expr {
            Expr::Any { newline: true, .. } => (r"[\x00-\x{10ffff}]".into(), false),
            Expr::Any { crlf: true, .. } => (r"[^\r\n]".into(), false),
            Expr::Any { .. } => (r"[^\n]".into(), false),
            Expr::Delegate { inner, casei } => (inner.clone(), *casei),
            Expr::Literal { val, casei } if val.chars().count() == 1 => {
                (regex_syntax::escape(val), *casei)
            }
            Expr::LiteralBytes { bytes } if bytes.len() == 1 => {
                (format!(r"\x{:02x}", bytes[0]), false)
            }
            // `(.|\n)*` is a common way to say any text, which may be long.
            Expr::Group(inner) if self.groups.is_empty() => self.class_source(inner)?,
            Expr::Alt(branches) => {
                let [a, b] = branches
                    .as_array()?
                    .each_ref()
                    .map(|it| self.class_source(it));
                let ((a, a_any_case), (b, b_any_case)) = (a?, b?);
                (!a_any_case && !b_any_case).then(|| (format!("[{a}{b}]"), false))?
            }
            _ => return None,
        })
    }

    fn take(&mut self, class: Arc<Class>, min: usize, max: usize) {
        let fork = if min < max { self.fork() } else { None };
        self.push(Op::Take {
            class,
            min,
            max,
            fork,
        });
    }

    fn either(&mut self, count: usize, branch: impl Fn(&mut Self, usize) -> Emitted) -> Emitted {
        let mut exits = Vec::new();
        for at in 0..count - 1 {
            let split = self.reserve();
            branch(self, at)?;
            exits.push(self.reserve());
            // Only the first split leads to the others, so it alone needs remembering.
            let fork = if at == 0 { self.fork() } else { None };
            self.split(split, true, fork);
        }
        branch(self, count - 1)?;
        for exit in exits {
            self.pattern.program[exit] = Op::Jump(self.here());
        }
        Ok(())
    }

    fn group(&mut self, number: Option<usize>, inner: &Expr) -> Emitted {
        let Some(number) = number else {
            return self.emit(inner);
        };
        self.push(Op::Save(2 * number + usize::from(self.backwards)));
        self.emit(inner)?;
        self.push(Op::Save(2 * number + usize::from(!self.backwards)));
        Ok(())
    }

    fn repeat(&mut self, child: &Expr, min: usize, max: usize, greedy: bool) -> Emitted {
        let class = self.class(child)?;
        let may_be_empty = class.is_none();
        if let Some(class) = class.filter(|_| greedy) {
            self.take(class, min, max);
            return Ok(());
        }
        (0..min).try_for_each(|_| self.emit(child))?;
        let mut splits = Vec::new();
        if max == UNBOUNDED {
            let (head, slot) = (self.reserve(), self.pattern.slots);
            self.pattern.slots += usize::from(may_be_empty);
            self.pattern
                .program
                .extend(may_be_empty.then_some(Op::Save(slot)));
            self.emit(child)?;
            self.pattern
                .program
                .extend(may_be_empty.then_some(Op::Progress(slot)));
            self.push(Op::Jump(head));
            splits.push(head);
        } else {
            for _ in min..max {
                splits.push(self.reserve());
                self.emit(child)?;
            }
        }
        for split in splits {
            let fork = self.fork();
            self.split(split, greedy, fork);
        }
        Ok(())
    }

    /// An inner search may succeed and yet be run again, so its forks are not remembered.
    fn inner(&mut self, kind: Inner, backwards: bool, expr: &Expr) -> Emitted {
        let (start, outer) = (self.reserve(), (self.backwards, self.remembers));
        (self.backwards, self.remembers) = (backwards, false);
        self.emit(expr)?;
        self.push(Op::Accept);
        (self.backwards, self.remembers) = outer;
        self.pattern.program[start] = Op::Inner {
            kind,
            then: self.here(),
        };
        Ok(())
    }

    /// Fills in a reserved place with the choice between what follows it and what comes next.
    fn split(&mut self, at: usize, enter_first: bool, fork: Fork) {
        let (enter, skip) = (at + 1, self.here());
        let (first, second) = if enter_first {
            (enter, skip)
        } else {
            (skip, enter)
        };
        self.pattern.program[at] = Op::Split {
            first,
            second,
            fork,
        };
    }

    fn fork(&mut self) -> Fork {
        let fork = self.remembers.then_some(self.pattern.forks);
        self.pattern.forks += usize::from(self.remembers);
        fork
    }

    fn existing(&self, group: usize) -> Result<usize, CompileError> {
        let group = group.checked_sub(1).filter(|it| *it < self.groups.len());
        group.ok_or_else(unsupported)
    }

    fn reserve(&mut self) -> usize {
        self.push(Op::Accept);
        self.here() - 1
    }

    fn push(&mut self, op: Op) {
        self.pattern.program.push(op);
    }

    fn here(&self) -> usize {
        self.pattern.program.len()
    }
}

fn look(assertion: Assertion) -> Result<Look, CompileError> {
    Ok(match assertion {
        Assertion::StartText => Look::Start,
        Assertion::EndText => Look::End,
        Assertion::StartLine { crlf: false } => Look::StartLF,
        Assertion::StartLine { crlf: true } => Look::StartCRLF,
        Assertion::EndLine { crlf: false } => Look::EndLF,
        Assertion::EndLine { crlf: true } => Look::EndCRLF,
        Assertion::WordBoundary => Look::WordUnicode,
        Assertion::NotWordBoundary => Look::WordUnicodeNegate,
        Assertion::LeftWordBoundary => Look::WordStartUnicode,
        Assertion::RightWordBoundary => Look::WordEndUnicode,
        Assertion::LeftWordHalfBoundary => Look::WordStartHalfUnicode,
        Assertion::RightWordHalfBoundary => Look::WordEndHalfUnicode,
        _ => return Err(unsupported()),
    })
}

fn unsupported() -> CompileError {
    CompileError::Invalid("it has a construct that ECMA-262 lacks".into())
}
