//! The work that all the conditions may do for one write. It counts steps, not time, so that
//! every replica comes to the same verdict.

use std::cell::Cell;

use super::{Answer, Unknown};

const MAX_STEPS: usize = 1_000_000;
const BYTES_PER_STEP: usize = 32;

#[derive(Default)]
pub struct Budget {
    spent: Cell<usize>,
}

impl Budget {
    pub fn spend(&self, steps: usize) -> Answer<()> {
        self.spent.set(self.spent.get().saturating_add(steps));
        if self.is_spent() {
            Err(Unknown)
        } else {
            Ok(())
        }
    }

    /// For copying, comparing or searching text.
    pub fn spend_on_text(&self, bytes: usize) -> Answer<()> {
        self.spend(1 + bytes / BYTES_PER_STEP)
    }

    /// For folding a name, which takes table look-ups outside ASCII.
    pub fn spend_on_name(&self, name: &str) -> Answer<()> {
        self.spend(1 + name.len() / if name.is_ascii() { 8 } else { 1 })
    }

    pub fn is_spent(&self) -> bool {
        self.spent.get() > MAX_STEPS
    }
}
