//! Keeps overload within bounds, and keeps one party's load from reaching the others.
//!
//! The listener gives each request an [`Allowance`], and authentication tells it whose it is. The
//! store and the threads for costly work take one as an argument, so nothing can leave it out.

mod call;
mod seats;
mod shares;
mod threads;
mod turns;

use std::net::{IpAddr, Ipv6Addr};

use self::turns::Turns;
pub use self::{
    call::{Allowance, BACKGROUND, Call, Limits, TenantScope},
    seats::{Seat, Seats},
    shares::{Share, Shares},
    threads::{Thread, Threads, off_runtime},
};
use crate::domain::{
    access::{KeyType, Principal},
    error::Error,
    ids::TenantId,
};

/// Those among whom everything scarce is shared out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Party {
    /// Background work.
    Server,
    /// Nobody that we know yet.
    Stranger(IpAddr),
    /// Apart from their tenant's keys, so that they can decide while those flood the server.
    Operators(TenantId),
    Keys(TenantId, KeyType),
}

impl Party {
    fn of(principal: &Principal) -> Self {
        match principal.key() {
            Some((_, kind)) => Self::Keys(principal.tenant, kind),
            None => Self::Operators(principal.tenant),
        }
    }

    /// One IPv6 host commonly has a whole /64 to itself.
    fn at(address: IpAddr) -> Self {
        Self::Stranger(match address.to_canonical() {
            IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
            address => address,
        })
    }
}

/// What ran out.
#[derive(Clone, Copy, strum::IntoStaticStr, strum::VariantArray)]
#[strum(serialize_all = "snake_case")]
pub enum Limit {
    Rate,
    Memory,
    Queue,
    Database,
    Streams,
    Passwords,
    Checks,
    Connections,
    SlowClient,
}

impl Limit {
    pub fn counter(self) -> metrics::Counter {
        metrics::counter!("holdgate_shed_total", "limit" => <&str>::from(self))
    }

    /// Counts a call as shed, and returns its refusal.
    pub fn overloaded(self, cause: &str) -> Error {
        self.counter().increment(1);
        Error::unavailable(format!(
            "Holdgate is overloaded: {cause}. Try again shortly."
        ))
    }
}
