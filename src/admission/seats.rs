//! Bounds streams and long waits, for each credential and in all.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
    time::Duration,
};

use super::{Allowance, Limit, Share, Shares};
use crate::domain::{
    access::Credential,
    error::{Error, Reason, Result},
};

/// A replica's seats, in keys' worth. A party that is alone gets half of them.
const KEYS_IN_ALL: usize = 4;
const RETRY_AFTER: Duration = Duration::from_secs(5);

type Taken = Arc<Mutex<HashMap<Credential, usize>>>;

pub struct Seats {
    per_key: usize,
    taken: Taken,
    shares: Shares,
}

pub struct Seat {
    taken: Taken,
    credential: Credential,
    _share: Share,
}

impl Seats {
    pub fn new(per_key: usize) -> Self {
        Self {
            per_key,
            taken: Taken::default(),
            shares: Shares::new(per_key * KEYS_IN_ALL),
        }
    }

    /// A call that is about to wait holds a seat for as long as it does.
    pub fn take(&self, allowance: &Allowance, credential: Credential) -> Result<Seat> {
        let mut taken = self.taken.lock().unwrap();
        if taken.get(&credential) >= Some(&self.per_key) {
            let limit = self.per_key;
            return Err(full(&format!("This credential has its limit of {limit}")));
        }
        let share = self.shares.take(allowance.party(), 1);
        let share = share.ok_or_else(|| full("This tenant has its share of the server's"))?;
        *taken.entry(credential).or_default() += 1;
        drop(taken);
        allowance.seated();
        metrics::gauge!("holdgate_streams").increment(1);
        Ok(Seat {
            taken: self.taken.clone(),
            credential,
            _share: share,
        })
    }
}

impl Drop for Seat {
    fn drop(&mut self) {
        metrics::gauge!("holdgate_streams").decrement(1);
        let mut taken = self.taken.lock().unwrap();
        match taken.get_mut(&self.credential) {
            Some(count) if *count > 1 => *count -= 1,
            _ => drop(taken.remove(&self.credential)),
        }
    }
}

fn full(who_has: &str) -> Error {
    Limit::Streams.counter().increment(1);
    let message = format!(
        "{who_has} open streams and waits. End some, or raise HOLDGATE_MAX_STREAMS_PER_KEY."
    );
    Error::new(Reason::RateLimited, message).retry_after(RETRY_AFTER)
}
