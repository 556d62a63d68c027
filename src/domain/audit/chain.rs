//! Extends, trims and vouches for a trail. Nothing read from the database is signed again unless
//! its own signature holds, or whoever can write there could have a forgery signed for them.

use chrono::{DateTime, Utc};

use super::{
    keys::{AuditKey, Purpose, Statement},
    record::{Checkpoint, Fact, Link, Record},
};

pub struct Chain {
    pub key: AuditKey,
    /// As it was stored.
    pub head: Statement,
    /// The last event that has its record, as it was stored.
    pub event_sequence: i64,
    pub now: DateTime<Utc>,
}

impl Chain {
    pub fn is_sound(&self) -> bool {
        let head = &self.head;
        let empty = (head.first, head.last, head.hash.as_str()) == (1, 0, "");
        empty && self.event_sequence == 0 || self.key.public().signed(self.as_head(), head)
    }

    fn as_head(&self) -> Purpose {
        let event_sequence = self.event_sequence;
        Purpose::Head { event_sequence }
    }

    /// The new records and the new head. After a forged head the trail goes on, with a break in it
    /// that no export can hide.
    pub fn extend(&self, facts: Vec<Fact>, event_sequence: i64) -> (Vec<Link>, Statement) {
        let mut head = Statement {
            signed_at: self.now,
            ..self.head.clone()
        };
        if !self.is_sound() {
            (head.first, head.hash) = (1, String::new());
        }
        let mut links = Vec::with_capacity(facts.len());
        for fact in facts {
            let link = Link::of(&Record {
                position: head.last + 1,
                fact,
                previous: head.hash,
            });
            (head.last, head.hash) = (link.position, link.hash.clone());
            links.push(link);
        }
        if let Some(last) = links.last_mut() {
            let alone = Statement {
                first: head.last,
                ..head.clone()
            };
            last.checkpoint = Some(Checkpoint {
                signed_at: self.now,
                signature: self.key.sign(Purpose::Checkpoint, alone).signature,
            });
        }
        (links, self.key.sign(Purpose::Head { event_sequence }, head))
    }

    /// The head without the records up to a checkpoint, if that was really signed before `cutoff`.
    pub fn trimmed(&self, through: &Link, cutoff: DateTime<Utc>) -> Option<Statement> {
        let checkpoint = through.statement(self.head.tenant_id)?;
        let due = checkpoint.signed_at < cutoff
            && (self.head.first..=self.head.last).contains(&checkpoint.last)
            && self.key.public().signed(Purpose::Checkpoint, &checkpoint);
        (due && self.is_sound()).then(|| self.restated(self.as_head(), checkpoint.last + 1))
    }

    /// An export's header. A forged head is passed on as it is, for the verifier to refuse.
    pub fn export_from(&self, position: i64) -> Statement {
        if !self.is_sound() {
            return self.head.clone();
        }
        self.restated(Purpose::Export, position.max(self.head.first))
    }

    fn restated(&self, purpose: Purpose, first: i64) -> Statement {
        let statement = Statement {
            first,
            signed_at: self.now,
            ..self.head.clone()
        };
        self.key.sign(purpose, statement)
    }
}
