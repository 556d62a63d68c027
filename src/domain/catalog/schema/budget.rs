//! The work that compiling one schema, or checking one body, may take. It counts steps, not time,
//! so that every replica comes to the same verdict under any load.

/// A step is about the work of matching one character.
const MAX_STEPS: usize = 25_000_000;

#[derive(Debug, PartialEq, Eq)]
pub struct Spent;

#[derive(Default)]
pub struct Budget {
    spent: usize,
}

impl Budget {
    pub fn spend(&mut self, steps: usize) -> Result<(), Spent> {
        self.spent = self.spent.saturating_add(steps);
        if self.spent > MAX_STEPS {
            return Err(Spent);
        }
        Ok(())
    }

    pub fn spent(&self) -> usize {
        self.spent
    }

    /// For finding a name among `among` sorted ones.
    pub fn spend_on_lookup(&mut self, name: &str, among: usize) -> Result<(), Spent> {
        self.spend((among + 1).ilog2() as usize * (3 + name.len() / 32))
    }
}

/// Why a schema cannot be compiled.
#[derive(Debug)]
pub enum CompileError {
    /// What is wrong, as a clause.
    Invalid(String),
    TooCostly,
}

impl From<Spent> for CompileError {
    fn from(_: Spent) -> Self {
        Self::TooCostly
    }
}
