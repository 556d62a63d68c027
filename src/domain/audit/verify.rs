//! Checks an export, a line at a time, with nothing but the public key.

use super::{
    course::LifecycleCheck,
    keys::{PublicKey, Purpose, Statement},
    record::{Header, Link, Record},
};

/// A sentence that names the first record at fault.
pub type Verdict<T = ()> = Result<T, String>;

/// An export that is intact.
#[derive(Debug)]
pub struct Verified {
    pub header: Statement,
    course: LifecycleCheck,
}

fn header(line: &str, key: &PublicKey) -> Verdict<Statement> {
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

/// Each record goes to `visit`, and is genuine only if the whole is.
pub fn export(
    mut lines: impl Iterator<Item = String>,
    key: &PublicKey,
    earlier: Option<&Verified>,
    mut visit: impl FnMut(Record),
) -> Verdict<Verified> {
    let header = header(&lines.next().unwrap_or_default(), key)?;
    let mut course = match earlier {
        Some(earlier) if earlier.header.last + 1 == header.first => earlier.course.clone(),
        _ => LifecycleCheck::from_position(header.first),
    };
    let mut walk = Walk {
        key,
        header: &header,
        earlier: earlier.map(|earlier| &earlier.header),
        hash: None,
        signed_through: header.first - 1,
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
        course.follow(&record)?;
        visit(record);
    }
    if lines.next().is_some() {
        return Err(format!(
            "a line was added after the last record, {}",
            header.last
        ));
    }
    Ok(Verified { header, course })
}

struct Walk<'a> {
    key: &'a PublicKey,
    header: &'a Statement,
    earlier: Option<&'a Statement>,
    /// Of the record before.
    hash: Option<String>,
    signed_through: i64,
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
        let is_the_signed_end = link.hash == self.header.hash && self.signed_through == position;
        if position == self.header.last && !is_the_signed_end {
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
}

fn differs_from_earlier(position: i64) -> String {
    format!("record {position}, or one before it, is not as it was in the earlier export")
}
