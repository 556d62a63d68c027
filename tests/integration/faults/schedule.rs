//! The kinds of fault, and the seeded order in which they come.

use rand::{
    RngExt, SeedableRng,
    rngs::StdRng,
    seq::{IndexedRandom, SliceRandom},
};

use super::fleet::REPLICAS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// `kill -9`.
    Kill,
    /// SIGSTOP for longer than a lease.
    Freeze,
    /// SIGTERM.
    Terminate,
    /// SIGTERM while acknowledgements of commits are being lost.
    TerminateOnBadLink,
    PostgresRestart,
    PostgresCrash,
    /// A crash that lasts longer than a lease.
    PostgresOutage,
    /// A replica's connections to Postgres are closed.
    Cut,
    /// They are closed between a commit and its acknowledgement.
    LostAcknowledgements,
    /// They go silent without closing. New ones work.
    BlackHole,
    /// New ones are silent too, for longer than a lease.
    Partition,
    BackendHangs,
    BackendDrops,
    WebhookDrops,
}

use Kind::*;

/// Slow faults are the rarer ones, so that a long run still fits in minutes.
const WEIGHTS: [(Kind, u32); 14] = [
    (Kill, 16),
    (Freeze, 3),
    (Terminate, 10),
    (TerminateOnBadLink, 5),
    (PostgresRestart, 3),
    (PostgresCrash, 3),
    (PostgresOutage, 0),
    (Cut, 15),
    (LostAcknowledgements, 18),
    (BlackHole, 3),
    (Partition, 1),
    (BackendHangs, 7),
    (BackendDrops, 10),
    (WebhookDrops, 6),
];

/// What a fault occupies. Faults overlap unless they need the same part.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Process(usize),
    Link(usize),
    Postgres,
}

impl Kind {
    pub fn ends_process(self) -> bool {
        matches!(self, Kill | Terminate | TerminateOnBadLink)
    }

    pub fn strikes_link(self) -> bool {
        matches!(
            self,
            TerminateOnBadLink | Cut | LostAcknowledgements | BlackHole | Partition
        )
    }

    pub fn strikes_postgres(self) -> bool {
        matches!(self, PostgresRestart | PostgresCrash | PostgresOutage)
    }

    pub fn parts(self, replica: usize) -> Vec<Part> {
        let parts = [
            (
                self.ends_process() || self == Freeze,
                Part::Process(replica),
            ),
            (self.strikes_link(), Part::Link(replica)),
            (self.strikes_postgres(), Part::Postgres),
        ];
        let needed = parts.into_iter().filter(|(needed, _)| *needed);
        needed.map(|(_, part)| part).collect()
    }
}

/// Each fault with the replica that it tries first. Every kind comes once in each hundred.
pub fn draw(seed: u64, faults: usize) -> Vec<(Kind, usize)> {
    let mut random = StdRng::seed_from_u64(seed);
    let mut kinds = Vec::new();
    while kinds.len() < faults {
        let mut round = WEIGHTS.map(|(kind, _)| kind).to_vec();
        round.shuffle(&mut random);
        round.resize_with((faults - kinds.len()).min(100), || {
            WEIGHTS.choose_weighted(&mut random, |it| it.1).unwrap().0
        });
        round.shuffle(&mut random);
        kinds.extend(round);
    }
    let aimed = |kind| (kind, random.random_range(0..REPLICAS));
    kinds.into_iter().map(aimed).collect()
}
