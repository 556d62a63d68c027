//! One request's claim on memory and on the database.

use std::{
    net::IpAddr,
    sync::{Arc, Mutex},
    time::Duration,
};

use super::{Limit, Party, Share, Shares, Turns, turns::Turn};
use crate::domain::{
    access::Principal,
    error::{Error, Result},
    ids::TenantId,
};

/// What a call counts for before its body: its task, its headers and its stream.
const CALL_BYTES: usize = 8 << 10;
/// An answer up to this size is covered by the call's own weight.
const SMALL_ANSWER_BYTES: usize = 4 << 10;
/// Seats bound the streams, whose messages come in small bundles.
const SMALL_STREAMED_BYTES: usize = 64 << 10;
const LONGEST_DATABASE_LINE: usize = 2048;
const LONGEST_DATABASE_WAIT: Duration = Duration::from_secs(8);
/// After a restart all streams come back at once, and each has to read where it stands.
const LONGEST_SEATED_DATABASE_WAIT: Duration = Duration::from_secs(60);

pub struct Limits {
    memory: Shares,
    /// Apart, since anybody can be any number of strangers.
    strangers_memory: Shares,
    database: Turns,
}

impl Limits {
    pub fn new(memory_bytes: usize, database_connections: usize) -> Self {
        Self {
            memory: Shares::new(memory_bytes),
            strangers_memory: Shares::new(memory_bytes / 4),
            database: Turns::new(database_connections - database_connections / 4),
        }
    }

    fn memory(&self, party: Party, bytes: usize) -> Result<Share> {
        let shares = match party {
            Party::Stranger(_) => &self.strangers_memory,
            _ => &self.memory,
        };
        shares.take(party, bytes).ok_or_else(out_of_memory)
    }
}

pub struct Call {
    limits: Arc<Limits>,
    state: Mutex<State>,
}

struct State {
    party: Party,
    /// Taken only once the caller is known or a body is read, so that strangers who have used up
    /// their share cannot shut out a key at the same address.
    memory: Option<Share>,
    seated: bool,
}

impl Call {
    pub fn new(limits: Arc<Limits>, from: IpAddr) -> Arc<Self> {
        let state = Mutex::new(State {
            party: Party::at(from),
            memory: None,
            seated: false,
        });
        Arc::new(Self { limits, state })
    }

    /// Makes sure that the call holds room for a request of this size, until it ends.
    pub fn receive(&self, bytes: usize) -> Result<()> {
        let mut state = self.state.lock().unwrap();
        let (party, bytes) = (state.party, CALL_BYTES + bytes);
        match &mut state.memory {
            Some(held) => (held.amount() >= bytes || held.resize(bytes))
                .then_some(())
                .ok_or_else(out_of_memory),
            none => {
                *none = Some(self.limits.memory(party, bytes)?);
                Ok(())
            }
        }
    }

    /// Room for a part of the answer, to be held until the client has taken it.
    pub fn send(&self, bytes: usize) -> Result<Option<Share>> {
        if bytes <= SMALL_ANSWER_BYTES {
            return Ok(None);
        }
        let State { party, seated, .. } = *self.state.lock().unwrap();
        if seated && bytes <= SMALL_STREAMED_BYTES {
            return Ok(None);
        }
        let room = self.limits.memory(party, bytes).map(Some);
        room.map_err(|_| {
            Error::unavailable(
                "The request was carried out, but its answer does not fit this caller's share of \
                 HOLDGATE_CALL_MEMORY_MIB. Repeat a write only with the same idempotency key.",
            )
        })
    }
}

/// Whose share of memory, connections and threads some work takes from.
#[derive(Clone)]
pub enum Allowance {
    Call(Arc<Call>),
    /// The server's own work, and work that several parties wait on. It stands in no party's line.
    Background,
}

pub const BACKGROUND: &Allowance = &Allowance::Background;

/// The tenant that some work is for, and the allowance that it takes from.
#[derive(Clone, Copy)]
pub struct TenantScope<'a> {
    pub tenant: TenantId,
    pub allowance: &'a Allowance,
}

impl TenantScope<'static> {
    pub fn background(tenant: TenantId) -> Self {
        BACKGROUND.within(tenant)
    }
}

impl Allowance {
    /// The one that the listener gave a request.
    pub fn of_request(extensions: &http::Extensions) -> Result<Self> {
        let allowance = extensions.get().cloned();
        allowance.ok_or_else(|| Error::internal("a request without an allowance"))
    }

    pub fn within(&self, tenant: TenantId) -> TenantScope<'_> {
        TenantScope {
            tenant,
            allowance: self,
        }
    }

    pub fn party(&self) -> Party {
        match self {
            Self::Call(call) => call.state.lock().unwrap().party,
            Self::Background => Party::Server,
        }
    }

    /// Counts the call against this principal from here on.
    pub fn admit(&self, principal: &Principal) -> Result<()> {
        let Self::Call(call) = self else {
            return Ok(());
        };
        let mut state = call.state.lock().unwrap();
        let bytes = state.memory.take().map_or(CALL_BYTES, |held| held.amount());
        state.party = Party::of(principal);
        state.memory = Some(call.limits.memory(state.party, bytes)?);
        Ok(())
    }

    /// Counts a body at its real size, which is more than was read if it came compressed.
    pub fn weigh(&self, bytes: usize) -> Result<()> {
        match self {
            Self::Call(call) => call.receive(bytes),
            Self::Background => Ok(()),
        }
    }

    /// A seat takes over the call's own weight, so that idle streams leave room for work.
    pub(super) fn seated(&self) {
        let Self::Call(call) = self else { return };
        let mut state = call.state.lock().unwrap();
        if !std::mem::replace(&mut state.seated, true)
            && let Some(held) = &mut state.memory
        {
            held.resize(held.amount().saturating_sub(CALL_BYTES));
        }
    }

    /// Background work needs no turn, so it is never behind more than a few queries of each party.
    pub async fn turn_at_database(&self) -> Result<Option<Turn>> {
        let Self::Call(call) = self else {
            return Ok(None);
        };
        let State { party, seated, .. } = *call.state.lock().unwrap();
        let (longest, patience) = if seated {
            (usize::MAX, LONGEST_SEATED_DATABASE_WAIT)
        } else {
            (LONGEST_DATABASE_LINE, LONGEST_DATABASE_WAIT)
        };
        let turn = call.limits.database.take(party, longest, patience).await;
        turn.map(Some).ok_or_else(|| {
            Limit::Database.overloaded("too many calls are waiting for the database")
        })
    }
}

fn out_of_memory() -> Error {
    Limit::Memory
        .overloaded("calls in progress fill this caller's share of HOLDGATE_CALL_MEMORY_MIB")
}
