use chrono::{DateTime, TimeDelta};
use serde_json::json;

use super::{
    block,
    chain::Chain,
    keys::{AuditKey, Statement},
    record::{EventDetails, Fact, Header, Link, Who},
    spreadsheet::as_text,
    verify::{self, Verdict, Verified},
};
use crate::domain::ids;

struct Trail {
    chain: Chain,
    links: Vec<Link>,
}

impl Trail {
    /// Six records, with checkpoints at 3 and 6.
    fn new() -> Self {
        let mut trail = Self::empty();
        trail.add(vec![note("a"); 3]);
        trail.add(vec![note("a"); 3]);
        trail
    }

    fn empty() -> Self {
        let chain = Chain {
            key: AuditKey::from_secret("test").unwrap(),
            now: DateTime::UNIX_EPOCH,
            event_sequence: 0,
            head: Statement {
                tenant_id: ids::generate(),
                first: 1,
                last: 0,
                hash: String::new(),
                signed_at: DateTime::UNIX_EPOCH,
                signature: String::new(),
            },
        };
        let links = Vec::new();
        Self { chain, links }
    }

    fn add(&mut self, facts: Vec<Fact>) {
        self.chain.now += TimeDelta::days(1);
        let (links, head) = self.chain.extend(facts, 0);
        self.links.extend(links);
        self.chain.head = head;
    }

    /// A record's index is its position, after the header.
    fn export(&self, from: i64) -> Vec<String> {
        let export = self.chain.export_from(from);
        let links = self.links[export.first as usize - 1..].iter().cloned();
        let header = serde_json::to_string(&Header { export }).unwrap();
        let mut lines = vec![header];
        for block in block::pack(links.collect()) {
            lines.extend(block.lines.lines().map(str::to_owned));
        }
        lines
    }

    fn verify(&self, lines: Vec<String>, earlier: Option<&Verified>) -> Verdict<Verified> {
        verify::export(lines.into_iter(), &self.chain.key.public(), earlier, drop)
    }

    fn fault(&self, tamper: impl FnOnce(&mut Vec<String>)) -> String {
        let mut lines = self.export(1);
        tamper(&mut lines);
        self.verify(lines, None).unwrap_err()
    }

    /// Does what somebody with the database but no key can: every hash from here on is redone.
    fn rewrite_from(&mut self, position: usize) {
        for index in position - 1..self.links.len() {
            let (_, mut record) = Link::parse(&self.export(1)[index + 1]).unwrap();
            record.fact.subject = "forged".into();
            record.previous = self.links[index - 1].hash.clone();
            self.links[index] = Link::of(&record);
        }
    }
}

fn note(subject: &str) -> Fact {
    Fact {
        timestamp: DateTime::UNIX_EPOCH,
        kind: "key.created".into(),
        actor: Who::default(),
        subject: subject.into(),
        event: None,
        details: json!({"a": 1, "hash": "not the record's"}),
    }
}

fn event(sequence: i64, name: &str, body: &str) -> Fact {
    Fact {
        kind: format!("agent.action.{name}"),
        event: Some(EventDetails {
            sequence,
            body_commitment: body.into(),
            ..EventDetails::default()
        }),
        ..note("entry")
    }
}

#[test]
fn blocks_are_bounded_and_end_at_each_checkpoint() {
    let mut trail = Trail::new();
    trail.add(vec![note(&"line\n".repeat(5000)); 7]);

    let blocks = block::pack(trail.links.clone());

    let spans = blocks.iter().map(|it| (it.first, it.last));
    assert_eq!(
        Vec::from_iter(spans),
        [(1, 3), (4, 6), (7, 9), (10, 12), (13, 13)]
    );
    let signed = blocks.iter().map(|it| it.signed_at.is_some());
    assert_eq!(Vec::from_iter(signed), [true, true, false, false, true]);
    assert_eq!(trail.verify(trail.export(8), None).unwrap().header.last, 13);
}

#[test]
fn every_missing_moved_or_changed_record_is_named() {
    let trail = Trail::new();
    assert_eq!(trail.verify(trail.export(1), None).unwrap().header.last, 6);
    for at in 1..=6 {
        let named = |fault: String, fate: &str| {
            assert!(fault.starts_with(&format!("record {at} {fate}")), "{fault}");
        };
        named(trail.fault(|l| drop(l.remove(at))), "is missing");
        named(trail.fault(|l| l.truncate(at)), "is missing");
        named(trail.fault(|l| l[at].truncate(40)), "was changed");
        named(
            trail.fault(|l| l[at] = l[at].replace("key.", "kex.")),
            "was changed",
        );
        if at < 6 {
            named(trail.fault(|l| l.swap(at, 6)), "is out of order");
        }
    }
    assert!(trail.fault(|l| l.push(l[6].clone())).contains("added"));
    let unsigned = |line: &str| format!("{}}}", line.split(",\"checkpoint").next().unwrap());
    assert!(
        trail
            .fault(|l| l[6] = unsigned(&l[6]))
            .contains("6 was changed")
    );
}

#[test]
fn no_byte_of_an_export_can_change_unnoticed() {
    let mut trail = Trail::empty();
    trail.add(vec![note("a")]);
    let lines = trail.export(1);
    for (index, line) in lines.iter().enumerate() {
        for at in 0..line.len() {
            let other = if &line[at..=at] == "1" { "2" } else { "1" };
            trail.fault(|lines| lines[index].replace_range(at..=at, other));
        }
    }
}

#[test]
fn redone_hashes_are_caught_and_never_signed_by_the_server() {
    let mut trail = Trail::new();
    trail.rewrite_from(5);
    assert!(trail.fault(|_| ()).contains("from 4 to 6"));

    trail.chain.head.hash = trail.links[5].hash.clone();
    assert!(trail.fault(|_| ()).contains("header's signature"));
    trail.chain.head.first = 8;
    trail.add(vec![note("a"); 3]);
    assert!(trail.fault(|_| ()).starts_with("record 7 follows a break"));
}

#[test]
fn an_earlier_export_exposes_a_trail_that_was_rolled_back() {
    let mut trail = Trail::new();
    let old_head = trail.chain.head.clone();
    trail.add(vec![note("kept"); 2]);
    let earlier = trail.verify(trail.export(1), None).unwrap();
    let check = |trail: &Trail, from| trail.verify(trail.export(from), Some(&earlier));
    trail.add(vec![note("a"); 2]);
    assert!(check(&trail, 1).is_ok() && check(&trail, 9).is_ok());
    assert!(check(&trail, 10).unwrap_err().contains("neither"));

    trail.links.truncate(6);
    trail.chain.head = old_head;
    assert!(
        check(&trail, 1)
            .unwrap_err()
            .starts_with("record 7 is missing")
    );
    for _ in 0..2 {
        trail.add(vec![note("other"); 2]);
        assert!(check(&trail, 1).unwrap_err().starts_with("record 8, or"));
    }
}

#[test]
fn only_records_that_were_really_signed_before_the_cutoff_are_trimmed() {
    let mut trail = Trail::new();
    let cutoff = trail.chain.now;
    let mut backdated = trail.links[5].clone();
    assert!(trail.chain.trimmed(&backdated, cutoff).is_none());
    backdated.checkpoint.as_mut().unwrap().signed_at = DateTime::UNIX_EPOCH;
    assert!(trail.chain.trimmed(&backdated, cutoff).is_none());

    trail.chain.head = trail.chain.trimmed(&trail.links[2], cutoff).unwrap();
    assert_eq!(trail.verify(trail.export(1), None).unwrap().header.first, 4);
    assert_eq!(trail.fault(|l| drop(l.remove(1))), "record 4 is missing");
}

#[test]
fn what_was_chained_amiss_is_caught_also_across_two_exports() {
    for (first, second, fault) in [
        ("approved", event(2, "executed", "a"), None),
        ("pending_approval", event(2, "expired", "a"), None),
        (
            "approved",
            event(3, "executed", "a"),
            Some("missing before record 2"),
        ),
        ("approved", event(2, "executed", "b"), Some("another body")),
        (
            "pending_approval",
            event(2, "executed", "a"),
            Some("nobody"),
        ),
        ("pending_approval", event(2, "failed", "a"), Some("nobody")),
    ] {
        let mut trail = Trail::empty();
        trail.add(vec![event(1, first, "a")]);
        let earlier = trail.verify(trail.export(1), None).unwrap();
        trail.add(vec![second]);

        let whole = trail.verify(trail.export(1), None).err();
        assert_eq!(whole, trail.verify(trail.export(2), Some(&earlier)).err());
        assert_eq!(whole.is_some(), fault.is_some(), "{whole:?}");
        assert!(
            whole
                .unwrap_or_default()
                .contains(fault.unwrap_or_default())
        );
    }
}

#[test]
fn no_cell_can_start_a_formula() {
    for (cell, safe) in [
        ("=1+1", "'=1+1"),
        ("  @sum", "'  @sum"),
        ("\t-1", "'\\t-1"),
        ("a;\"+b(1)\n=c", "a;'\"+b(1)\n'=c"),
        ("ada@example.com - ok", "ada@example.com - ok"),
    ] {
        assert_eq!(as_text(cell), safe);
    }
}
