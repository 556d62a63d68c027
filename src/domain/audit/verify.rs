//! Checks an export, a line at a time, with nothing but the public key.

use std::collections::HashMap;

use super::{
    keys::{PublicKey, Purpose, Statement},
    record::{Header, Link, Record},
};
use crate::domain::{event::TYPE_PREFIX, status::Status};

/// A sentence that names the first record at fault.
pub type Verdict<T = ()> = Result<T, String>;

pub fn header(line: &str, key: &PublicKey) -> Verdict<Statement> {
    let Ok(Header { export }) = serde_json::from_str(line) else {
        return Err("the first line is not the header of a JSON Lines export".into());
    };
    if !key.signed(Purpose::Export, &export) {
        return Err(
            "the header's signature is wrong: this is another tenant's key, or the \
                    header or the trail's end was changed"
                .into(),
        );
    }
    Ok(export)
}

/// Returns the header. Each record goes to `visit`, and is genuine only if the whole is.
pub fn export(
    mut lines: impl Iterator<Item = String>,
    key: &PublicKey,
    earlier: Option<&Statement>,
    mut visit: impl FnMut(Record),
) -> Verdict<Statement> {
    let header = header(&lines.next().unwrap_or_default(), key)?;
    let mut walk = Walk {
        key,
        header: &header,
        earlier,
        hash: None,
        signed_through: header.first - 1,
        event_sequence: (header.first == 1).then_some(0),
        approved: HashMap::new(),
    };
    walk.check_overlap()?;
    for position in header.first..=header.last {
        let Some(line) = lines.next() else {
            let last = header.last;
            return Err(format!(
                "record {position} is missing: the export stops there, and should go on to {last}"
            ));
        };
        let parsed = Link::parse(&line).filter(|(link, _)| link.fits_its_hash());
        let (link, record) = parsed.ok_or_else(|| format!("record {position} was changed"))?;
        if link.position < position {
            let found = link.position;
            return Err(format!(
                "record {position} is out of order: {found} is in its place"
            ));
        }
        if link.position > position {
            let is_it = |line: String| Link::parse(&line).is_some_and(|l| l.0.position == position);
            let fate = if lines.any(is_it) {
                "out of order"
            } else {
                "missing"
            };
            return Err(format!("record {position} is {fate}"));
        }
        walk.check_link(link, &record)?;
        walk.check_event(&record)?;
        visit(record);
    }
    if lines.next().is_some() {
        return Err(format!(
            "a line was added after the last record, {}",
            header.last
        ));
    }
    Ok(header)
}

struct Walk<'a> {
    key: &'a PublicKey,
    header: &'a Statement,
    earlier: Option<&'a Statement>,
    /// Of the record before.
    hash: Option<String>,
    signed_through: i64,
    event_sequence: Option<i64>,
    /// The commitment to the approved body, for each entry that has yet to end.
    approved: HashMap<String, String>,
}

impl Walk<'_> {
    fn check_overlap(&mut self) -> Verdict {
        let Some(earlier) = self.earlier else {
            return Ok(());
        };
        let (first, last, reached) = (self.header.first, self.header.last, earlier.last);
        if last < reached {
            return Err(format!(
                "record {} is missing: the earlier export went on to {reached}",
                last + 1
            ));
        }
        if first > reached + 1 {
            return Err(format!(
                "record {} is missing: it is in neither export, so they cannot be joined",
                reached + 1
            ));
        }
        if last == reached && self.header.hash != earlier.hash {
            return Err(differs_from_earlier(last));
        }
        Ok(())
    }

    fn check_link(&mut self, link: Link, record: &Record) -> Verdict {
        let position = link.position;
        let before = position - 1;
        if record.previous.is_empty() && position > 1 {
            return Err(format!(
                "record {position} follows a break: the trail's end was changed in the database"
            ));
        }
        if self
            .hash
            .as_ref()
            .is_some_and(|hash| *hash != record.previous)
        {
            return Err(self.rewritten(position));
        }
        let departs =
            |earlier: &Statement| earlier.last == before && earlier.hash != record.previous;
        if self.earlier.is_some_and(departs) {
            return Err(differs_from_earlier(before));
        }
        if let Some(checkpoint) = link.statement(self.header.tenant_id) {
            if !self.key.signed(Purpose::Checkpoint, &checkpoint) {
                return Err(self.rewritten(position));
            }
            self.signed_through = position;
        }
        if position == self.header.last && link.hash != self.header.hash {
            return Err(self.rewritten(position));
        }
        self.hash = Some(link.hash);
        Ok(())
    }

    /// Once hashes have been redone, only a checkpoint tells how far the trail is genuine.
    fn rewritten(&self, noticed_at: i64) -> String {
        match self.signed_through + 1 {
            first if first >= noticed_at => format!("record {noticed_at} was changed"),
            first => format!("a record from {first} to {noticed_at} was changed, with its hash"),
        }
    }

    /// Catches what was done to the events before they were chained.
    fn check_event(&mut self, record: &Record) -> Verdict {
        let (position, fact) = (record.position, &record.fact);
        let Some(event) = &fact.event else {
            return Ok(());
        };
        if let Some(before) = self.event_sequence.replace(event.sequence)
            && before.checked_add(1) != Some(event.sequence)
        {
            return Err(format!(
                "a record is missing before record {position}: it has event {}, after event {before}",
                event.sequence
            ));
        }
        let body = &event.body_commitment;
        match fact.kind.strip_prefix(TYPE_PREFIX).map(str::parse) {
            Some(Ok(Status::Approved)) => {
                self.approved.insert(fact.subject.clone(), body.clone());
            }
            Some(Ok(status)) if Status::is_final(status) => {
                let approved = self.approved.remove(&fact.subject);
                if approved.is_some_and(|approved| approved != *body) {
                    return Err(format!(
                        "record {position} has another body than the approved one"
                    ));
                }
            }
            _ => {}
        }
        Ok(())
    }
}

fn differs_from_earlier(position: i64) -> String {
    format!("record {position}, or one before it, is not as it was in the earlier export")
}
