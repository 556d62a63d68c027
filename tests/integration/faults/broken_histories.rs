//! Shows that the checker can fail: each rule is tried on histories that break it.

use holdgate::proto::{ApprovalStatus::*, FailureReason::*};

use super::{
    checker::{Rule, check},
    history::*,
    schedule::Kind,
};

const SUBMITTED: &str = r#"{"count":500}"#;
const EDITED: &str = r#"{"count":50}"#;

/// Ann approves a write, Bob edits it, Ann approves that, and replica 0 sends it at 10 s.
fn sound() -> History {
    let approvals = [("ann", SUBMITTED), ("bob", EDITED), ("ann", EDITED)];
    let approvals = approvals.map(|(who, body)| (who.to_owned(), Verdict::Approve(sha256(body))));
    let rulings = approvals.clone().map(|(actor, verdict)| Ruling {
        actor,
        verdict,
        sent_at: 5.0,
        acknowledged: true,
    });
    let mut history = History {
        writes: vec![Write {
            body: SUBMITTED.into(),
            idempotent: false,
            approvals: Some(2),
            id: "entry".into(),
            rulings: rulings.into(),
            ..Default::default()
        }],
        entries: vec![Entry {
            id: "entry".into(),
            write: 0,
            is_resubmission: false,
            status: Executed,
            failure: None,
            result: result_of(0),
            rulings: approvals.into(),
            last_approved_at: Some(6.0),
            expires_at: Some(60.0),
            finished_at: Some(40.0),
        }],
        calls: vec![Call {
            write: Some(0),
            key: "entry".into(),
            body: EDITED.into(),
            at: 10.0,
            answer: Answer::Ran,
            answered_at: Some(10.2),
        }],
        claims: [(
            "entry".into(),
            Claim {
                replica: 0,
                at: 9.9,
            },
        )]
        .into(),
        watchers: vec![Vec::new()],
        ..Default::default()
    };
    let kinds = "pending_approval partially_approved edited partially_approved approved executed";
    for (sequence, kind) in (1..).zip(kinds.split(' ')) {
        let id = format!("event {sequence}");
        history.watchers[0].push((sequence, id.clone()));
        history.delivered.insert(id.clone());
        history.events.push(Event {
            sequence,
            id,
            entry: "entry".into(),
            kind: kind.into(),
        });
    }
    history
}

fn after(change: impl FnOnce(&mut History)) -> Vec<(Rule, String)> {
    let mut history = sound();
    change(&mut history);
    check(&history)
}

#[track_caller]
fn breaks(rule: Rule, words: &str, change: impl FnOnce(&mut History)) {
    let found = after(change);
    let named = found.iter().any(|it| it.0 == rule && it.1.contains(words));
    assert!(named, "{rule:?} did not say {words:?}: {found:?}");
}

fn send_again(history: &mut History) {
    history.calls.push(history.calls[0].clone());
}

fn unknown_after(faults: &[(Kind, usize, f64, f64)]) -> impl FnOnce(&mut History) {
    move |history| {
        (history.entries[0].status, history.entries[0].failure) = (Failed, Some(OutcomeUnknown));
        history.events[5].kind = "failed".into();
        for &(kind, replica, from, until) in faults {
            history.faults.push(Fault {
                kind,
                replica,
                from,
                until,
            });
        }
    }
}

#[test]
fn sound_histories_pass() {
    assert_eq!(after(|_| {}), []);
    let repeated_safely = after(|it| {
        it.writes[0].idempotent = true;
        send_again(it);
    });
    assert_eq!(repeated_safely, []);
    let put_off = after(|it| {
        send_again(it);
        it.calls[0].answer = Answer::Busy;
    });
    assert_eq!(put_off, []);
    assert_eq!(after(unknown_after(&[(Kind::Kill, 0, 10.1, 11.0)])), []);
    let unrecorded = [
        (Kind::PostgresOutage, 1, 10.0, 28.0),
        (Kind::Kill, 0, 25.0, 29.0),
    ];
    assert_eq!(after(unknown_after(&unrecorded)), []);
}

#[test]
fn a_lost_submit_or_decision_is_caught() {
    let rule = Rule::NothingLost;
    breaks(rule, "Submit is gone", |it| it.entries.clear());
    breaks(rule, "decision is gone", |it| {
        drop(it.entries[0].rulings.remove(0))
    });
    for verdict in [Verdict::Reject, Verdict::Cancel] {
        breaks(rule, "decision is gone", |it| {
            it.writes[0].rulings[0].verdict = verdict.clone();
            it.entries[0].rulings[0].1 = verdict;
        });
    }
}

#[test]
fn a_call_that_was_not_approved_is_caught() {
    let (rule, too_few) = (Rule::OnlyWhatWasApproved, "enough people");
    breaks(rule, too_few, |it| it.calls[0].at = 4.0);
    breaks(rule, too_few, |it| it.calls[0].body = SUBMITTED.into());
    breaks(rule, too_few, |it| it.calls[0].body.push(' '));
    breaks(rule, too_few, |it| {
        it.writes[0].rulings[1].actor = "ann".into()
    });
    breaks(rule, too_few, |it| drop(it.entries[0].rulings.pop()));
    breaks(rule, "other bytes", |it| it.writes[0].approvals = Some(0));
    breaks(rule, "denies", |it| it.writes[0].approvals = None);
    breaks(rule, "deadline", |it| it.entries[0].expires_at = Some(5.5));
    breaks(rule, "no entry", |it| it.calls[0].write = None);
    for status in [Rejected, Expired, Cancelled] {
        breaks(rule, "sent though", |it| it.entries[0].status = status);
    }
    breaks(rule, "sent though", |it| {
        (it.entries[0].status, it.entries[0].finished_at) = (Cancelled, Some(9.0));
        it.calls[0].answer = Answer::Busy;
    });
}

#[test]
fn a_repeat_is_caught() {
    let rule = Rule::NeverTwice;
    for answer in [Answer::Ran, Answer::Broken, Answer::Hung, Answer::Dropped] {
        breaks(rule, "sent again", |it| {
            send_again(it);
            it.calls[0].answer = answer;
        });
    }
    breaks(rule, "another key", |it| {
        it.writes[0].idempotent = true;
        send_again(it);
        it.calls[1].key = "other".into();
    });
    breaks(rule, "second entry", |it| {
        it.entries.push(it.entries[0].clone());
        it.entries[1].id = "twin".into();
    });
}

#[test]
fn a_status_that_the_backend_contradicts_is_caught() {
    let rule = Rule::TrueStatus;
    breaks(rule, "never became final", |it| {
        it.entries[0].status = Approved
    });
    breaks(rule, "never ran", |it| it.calls.clear());
    breaks(rule, "result", |it| it.entries[0].result = result_of(1));
    breaks(rule, "shown another", |it| it.writes[0].shown.push(Expired));
    for (reason, words) in [
        (BackendRefused, "not by the backend"),
        (BackendUnreachable, "not to have run"),
        (OutcomeUnknown, "asked again"),
    ] {
        breaks(rule, words, |it| {
            it.writes[0].idempotent = true;
            (it.entries[0].status, it.entries[0].failure) = (Failed, Some(reason));
        });
    }
}

#[test]
fn a_missed_repeated_or_misplaced_event_is_caught() {
    let rule = Rule::EveryEvent;
    breaks(rule, "watcher", |it| drop(it.watchers[0].remove(2)));
    breaks(rule, "watcher", |it| drop(it.watchers[0].pop()));
    breaks(rule, "watcher", |it| it.watchers[0].swap(1, 2));
    breaks(rule, "watcher", |it| it.watchers[0].extend_from_within(5..));
    breaks(rule, "webhook", |it| {
        assert!(it.delivered.remove("event 3"))
    });
    breaks(rule, "hole", |it| drop(it.events.remove(2)));
    for place in [0, 1, 5] {
        breaks(rule, "is executed after", |it| {
            it.events[place].kind = "edited".into()
        });
    }
    breaks(rule, "is executed after", |it| {
        it.events[2].kind = "failed".into()
    });
}

#[test]
fn an_unknown_outcome_needs_a_crash_with_its_call_in_flight() {
    let unexcused: [&[_]; 7] = [
        &[],
        &[(Kind::Terminate, 0, 10.1, 11.0)],
        &[(Kind::PostgresOutage, 0, 10.1, 28.0)],
        &[(Kind::Kill, 1, 10.1, 11.0)],
        &[(Kind::Kill, 0, 8.0, 9.0)],
        &[(Kind::Kill, 0, 20.0, 21.0)],
        &[
            (Kind::Terminate, 0, 10.1, 11.0),
            (Kind::Kill, 0, 11.5, 12.0),
        ],
    ];
    for faults in unexcused {
        breaks(Rule::FewUnknowns, "no fault", unknown_after(faults));
    }
}

#[test]
fn a_write_is_resubmitted_once_and_only_if_it_did_not_run() {
    let resubmit = |history: &mut History, id: &str| {
        let entry = Entry {
            id: id.into(),
            is_resubmission: true,
            ..history.entries[0].clone()
        };
        history.entries.push(entry);
        history.writes[0].resubmitted_as.push(id.into());
    };
    breaks(Rule::NeverTwice, "may have run", |it| {
        resubmit(it, "second")
    });
    breaks(Rule::NeverTwice, "the one resubmission", |it| {
        resubmit(it, "second");
        resubmit(it, "third");
    });
    breaks(Rule::NothingLost, "Resubmit is gone", |it| {
        it.writes[0].resubmitted_as.push("second".into());
    });
}
