//! A bounded amount that no party can take all of.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
};

use super::Party;

/// A party may hold no more than is left free. One alone gets half, two that compete end with a
/// third each, and a newcomer always finds room.
#[derive(Clone)]
pub struct Shares(Arc<Mutex<Ledger>>);

struct Ledger {
    free: usize,
    held: HashMap<Party, usize>,
}

/// Given back on drop.
pub struct Share {
    shares: Shares,
    party: Party,
    amount: usize,
}

impl Shares {
    pub fn new(capacity: usize) -> Self {
        Self(Arc::new(Mutex::new(Ledger {
            free: capacity,
            held: HashMap::new(),
        })))
    }

    pub fn take(&self, party: Party, amount: usize) -> Option<Share> {
        let mut share = Share {
            shares: self.clone(),
            party,
            amount: 0,
        };
        share.resize(amount).then_some(share)
    }
}

impl Share {
    pub fn amount(&self) -> usize {
        self.amount
    }

    /// False if it would grow past the party's due. It then stays as it is.
    pub fn resize(&mut self, amount: usize) -> bool {
        if amount == self.amount {
            return true;
        }
        let mut ledger = self.shares.0.lock().unwrap();
        let held = ledger.held.get(&self.party).unwrap_or(&0) - self.amount + amount;
        let free = (ledger.free + self.amount).saturating_sub(amount);
        if amount > self.amount && held > free {
            return false;
        }
        match held {
            0 => ledger.held.remove(&self.party),
            _ => ledger.held.insert(self.party, held),
        };
        (ledger.free, self.amount) = (free, amount);
        true
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.resize(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::ids;

    #[test]
    fn each_greedy_party_leaves_room_and_all_comes_back() {
        let shares = Shares::new(64);
        let grab = || {
            let party = Party::Operators(ids::generate());
            std::iter::from_fn(|| shares.take(party, 1)).collect::<Vec<_>>()
        };

        let held = [grab(), grab(), grab()];
        assert_eq!(held.each_ref().map(Vec::len), [32, 16, 8]);

        drop(held);
        assert!(shares.0.lock().unwrap().held.is_empty());
        assert_eq!(grab().len(), 32);
    }
}
