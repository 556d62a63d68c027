//! A line for each party in front of something that all of them use.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
    time::Duration,
};

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::Party;

/// Lets only a few of each party through at once, so that whoever queues behind them waits for
/// those few and not for the party's whole backlog.
pub struct Turns {
    at_once: usize,
    lines: Lines,
}

/// Each line, and how many are in it or through it.
type Lines = Arc<Mutex<HashMap<Party, (Arc<Semaphore>, usize)>>>;

pub struct Turn {
    lines: Lines,
    party: Party,
    permit: Option<OwnedSemaphorePermit>,
}

impl Turns {
    pub fn new(at_once: usize) -> Self {
        Self {
            at_once,
            lines: Lines::default(),
        }
    }

    /// `None` if the party's line is `longest` already, or the turn does not come in time.
    pub async fn take(&self, party: Party, longest: usize, patience: Duration) -> Option<Turn> {
        let line = {
            let mut lines = self.lines.lock().unwrap();
            let new = || (Arc::new(Semaphore::new(self.at_once)), 0);
            let (line, length) = lines.entry(party).or_insert_with(new);
            if *length >= longest {
                return None;
            }
            *length += 1;
            line.clone()
        };
        let mut turn = Turn {
            lines: self.lines.clone(),
            party,
            permit: None,
        };
        let permit = tokio::time::timeout(patience, line.acquire_owned()).await;
        turn.permit = Some(permit.ok()?.ok()?);
        Some(turn)
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        let mut lines = self.lines.lock().unwrap();
        match lines.get_mut(&self.party) {
            Some((_, length)) if *length > 1 => *length -= 1,
            _ => drop(lines.remove(&self.party)),
        }
    }
}
