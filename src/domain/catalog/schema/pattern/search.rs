//! A backtracking search that pays for each step.

use regex_automata::util::look::{Look, LookMatcher};

use super::{Fork, Inner, Op, Pattern, class::Class};
use crate::domain::catalog::schema::budget::{Budget, Spent};

const STEPS_PER_SEARCH: usize = 20;
/// These two bound a search's memory, at 56 MiB.
const MAX_FRAMES: usize = 4 * 1024 * 1024;
const MAX_REMEMBERED_BITS: usize = 64 * 1024 * 1024;
const UNSET: u32 = u32::MAX;

pub fn is_match(pattern: &Pattern, text: &str, budget: &mut Budget) -> Result<bool, Spent> {
    let bits = pattern.forks.saturating_mul(text.len() + 1);
    let words = if bits <= MAX_REMEMBERED_BITS {
        bits.div_ceil(64)
    } else {
        0
    };
    budget.spend(STEPS_PER_SEARCH + (words + pattern.slots) / 4)?;
    let mut search = Search {
        program: &pattern.program,
        text,
        budget,
        slots: vec![UNSET; pattern.slots],
        passed: vec![0; words],
        frames: Vec::new(),
    };
    Ok(search.run(0, 0, false)?.is_some())
}

/// What there is to do after a failure.
enum Frame {
    /// Goes on at `op`, from each position in turn between `at` and `last`.
    Retry {
        op: u32,
        at: u32,
        last: u32,
    },
    Restore {
        slot: u32,
        was: u32,
    },
}

struct Search<'a> {
    program: &'a [Op],
    text: &'a str,
    budget: &'a mut Budget,
    slots: Vec<u32>,
    /// A bit for each fork and position, or nothing if that would be too many.
    passed: Vec<u64>,
    frames: Vec<Frame>,
}

impl Search<'_> {
    /// Where the match ends.
    fn run(
        &mut self,
        mut op: usize,
        mut at: usize,
        backwards: bool,
    ) -> Result<Option<usize>, Spent> {
        let (program, base) = (self.program, self.frames.len());
        loop {
            self.budget.spend(1)?;
            let mut next = op + 1;
            let reached = match program[op] {
                Op::Accept => return Ok(Some(at)),
                Op::Take {
                    ref class,
                    min,
                    max,
                    fork,
                } => {
                    let least = self.take_exactly(class, min, at, backwards)?;
                    match least {
                        Some(least) if min < max => {
                            let more = (max != usize::MAX).then(|| max - min);
                            self.take_more(class, more, fork, (next, least), backwards)?
                        }
                        _ => least,
                    }
                }
                Op::Split { fork, .. } if !self.is_first_pass(fork, at) => None,
                Op::Split { first, second, .. } => {
                    self.push_retry(second, at, at)?;
                    next = first;
                    Some(at)
                }
                Op::Jump(target) => {
                    next = target;
                    Some(at)
                }
                Op::Assert(look) => self.holds(look, at)?.then_some(at),
                Op::Save(slot) => {
                    let was = std::mem::replace(&mut self.slots[slot], at as u32);
                    self.push(Frame::Restore {
                        slot: slot as u32,
                        was,
                    })?;
                    Some(at)
                }
                Op::Progress(slot) => (self.slots[slot] != at as u32).then_some(at),
                Op::HasMatched(group, wanted) => {
                    (self.captured(group).is_some() == wanted).then_some(at)
                }
                Op::Backreference { group, any_case } => {
                    self.take_again(group, any_case, at, backwards)?
                }
                Op::Inner { kind, then } => {
                    next = then;
                    self.inner(kind, op + 1, at, backwards)?
                }
            };
            self.budget.spend(usize::from(reached.is_none()))?;
            match reached
                .map(|at| (next, at))
                .or_else(|| self.backtrack(base))
            {
                Some(state) => (op, at) = state,
                None => return Ok(None),
            }
        }
    }

    fn backtrack(&mut self, base: usize) -> Option<(usize, usize)> {
        while self.frames.len() > base {
            match self.frames.pop()? {
                Frame::Restore { slot, was } => self.slots[slot as usize] = was,
                Frame::Retry { op, at, last } => {
                    if at != last {
                        let (_, at) = self.step(at as usize, last < at)?;
                        self.frames.push(Frame::Retry {
                            op,
                            at: at as u32,
                            last,
                        });
                    }
                    return Some((op as usize, at as usize));
                }
            }
        }
        None
    }

    fn inner(
        &mut self,
        kind: Inner,
        op: usize,
        at: usize,
        backwards: bool,
    ) -> Result<Option<usize>, Spent> {
        let base = self.frames.len();
        let end = match kind {
            Inner::Look { behind, .. } => self.run(op, at, behind)?,
            Inner::Atomic => self.run(op, at, backwards)?,
        };
        // It is never tried in another way, but what it captured may yet have to be undone.
        self.budget.spend(4 + self.frames.len() - base)?;
        let is_retry = |frame: &mut Frame| matches!(frame, Frame::Retry { .. });
        self.frames.extract_if(base.., is_retry).for_each(drop);
        Ok(match kind {
            Inner::Look { negated, .. } => (end.is_some() != negated).then_some(at),
            Inner::Atomic => end,
        })
    }

    /// The next character, and the position past it.
    fn step(&self, at: usize, backwards: bool) -> Option<(char, usize)> {
        if backwards {
            let character = self.text[..at].chars().next_back()?;
            return Some((character, at - character.len_utf8()));
        }
        let character = self.text[at..].chars().next()?;
        Some((character, at + character.len_utf8()))
    }

    fn take_one(
        &mut self,
        class: &Class,
        at: usize,
        backwards: bool,
    ) -> Result<Option<usize>, Spent> {
        let Some((character, past)) = self.step(at, backwards) else {
            return Ok(None);
        };
        self.budget
            .spend(if character.is_ascii() { 1 } else { 5 })?;
        Ok(class.contains(character).then_some(past))
    }

    fn take_exactly(
        &mut self,
        class: &Class,
        count: usize,
        mut at: usize,
        backwards: bool,
    ) -> Result<Option<usize>, Spent> {
        for _ in 0..count {
            match self.take_one(class, at, backwards)? {
                Some(past) => at = past,
                None => return Ok(None),
            }
        }
        Ok(Some(at))
    }

    /// Takes up to `most` characters, and leaves the ways of taking fewer to be tried at `next`.
    fn take_more(
        &mut self,
        class: &Class,
        most: Option<usize>,
        fork: Fork,
        (next, least): (usize, usize),
        backwards: bool,
    ) -> Result<Option<usize>, Spent> {
        if !self.is_first_pass(fork, least) {
            return Ok(None);
        }
        let (mut before, mut at) = (least, least);
        for _ in 0..most.unwrap_or(usize::MAX) {
            match self.take_one(class, at, backwards)? {
                // Without a limit, to go on from a position is the same as to begin there.
                Some(past) if most.is_some() || self.is_first_pass(fork, past) => {
                    (before, at) = (at, past);
                }
                _ => break,
            }
        }
        if at != least {
            self.push_retry(next, before, least)?;
        }
        Ok(Some(at))
    }

    fn take_again(
        &mut self,
        group: usize,
        any_case: bool,
        mut at: usize,
        backwards: bool,
    ) -> Result<Option<usize>, Spent> {
        let Some((start, end)) = self.captured(group) else {
            return Ok(None);
        };
        let mut wanted = self.text[start..end].chars();
        while let Some(wanted) = if backwards {
            wanted.next_back()
        } else {
            wanted.next()
        } {
            self.budget.spend(if any_case { 10 } else { 1 })?;
            let is_same = |found: char| {
                found == wanted || any_case && found.to_lowercase().eq(wanted.to_lowercase())
            };
            match self.step(at, backwards) {
                Some((found, past)) if is_same(found) => at = past,
                _ => return Ok(None),
            }
        }
        Ok(Some(at))
    }

    fn captured(&self, group: usize) -> Option<(usize, usize)> {
        let (start, end) = (self.slots[2 * group], self.slots[2 * group + 1]);
        (start <= end && end != UNSET).then_some((start as usize, end as usize))
    }

    fn holds(&mut self, look: Look, at: usize) -> Result<bool, Spent> {
        let is_simple = matches!(look, Look::Start | Look::End);
        self.budget.spend(if is_simple { 1 } else { 20 })?;
        Ok(LookMatcher::new().matches(look, self.text.as_bytes(), at))
    }

    fn is_first_pass(&mut self, fork: Fork, at: usize) -> bool {
        let Some(bit) = fork.map(|fork| fork * (self.text.len() + 1) + at) else {
            return true;
        };
        self.passed.get_mut(bit / 64).is_none_or(|word| {
            let before = std::mem::replace(word, *word | 1 << (bit % 64));
            before != *word
        })
    }

    fn push_retry(&mut self, op: usize, at: usize, last: usize) -> Result<(), Spent> {
        let [op, at, last] = [op, at, last].map(|it| it as u32);
        self.push(Frame::Retry { op, at, last })
    }

    fn push(&mut self, frame: Frame) -> Result<(), Spent> {
        if self.frames.len() == MAX_FRAMES {
            return Err(Spent);
        }
        self.frames.push(frame);
        self.budget.spend(1)
    }
}
