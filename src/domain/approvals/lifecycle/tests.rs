//! Random histories of one entry, checked against what the lifecycle promises.

use std::time::Duration;

use base64::prelude::*;
use chrono::DateTime;
use proptest::{prelude::*, sample::select};
use strum::VariantArray;

use crate::domain::{
    access::{Actor, ActorKind, Operator, Role},
    approvals::{
        Review, Start, Submission, patch::FieldChange, quorum::Quorum, summary::Summary, *,
    },
    catalog::Route,
    execution::{FailureReason, Outcome, Report},
    ids::{OperatorId, generate},
    sealing::{DataKey, Keyring, MasterKey},
    testing::seeded,
};

const PEOPLE: usize = 3;

#[derive(Clone, Debug)]
enum Step {
    Approve { by: usize, edits: bool },
    Say { by: usize, kind: DecisionKind },
    Expire,
    Claim { idempotent: bool },
    End(Outcome),
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let others = select(&DecisionKind::VARIANTS[1..]);
    let step = prop_oneof![
        6 => (0..PEOPLE, prop::bool::weighted(0.2)).prop_map(|(by, edits)| Step::Approve { by, edits }),
        1 => (0..PEOPLE, others).prop_map(|(by, kind)| Step::Say { by, kind }),
        1 => Just(Step::Expire),
        6 => prop::bool::weighted(0.8).prop_map(|idempotent| Step::Claim { idempotent }),
        6 => select(Outcome::VARIANTS).prop_map(Step::End),
    ];
    prop::collection::vec(step, 0..40)
}

struct World {
    entry: Entry,
    operators: Vec<Operator>,
    key: DataKey,
    needed: usize,
    /// Who approved the body as it is now, counted here and not by the code under test.
    approved_by: Vec<usize>,
    /// Attempts that were sent and may have taken effect.
    effects: usize,
}

impl World {
    fn new(needed: usize) -> Self {
        let tenant = generate();
        let master: MasterKey = BASE64_STANDARD.encode([7; 32]).parse().unwrap();
        let submission = Submission {
            tenant,
            id: generate(),
            key_id: generate(),
            submitted_by: Actor::system(),
            action: "refund".into(),
            backend: "default".into(),
            route: Route::Worker,
            notes: Default::default(),
            matched_rule: "default".into(),
            summary: Summary::default(),
            quorums: vec![Quorum {
                barred: Vec::new(),
                approvals: needed as u32,
                approvers: Vec::new(),
                operators_only: true,
                self_approval: true,
            }],
            fingerprint: generate(),
            origin: None,
        };
        let operator = |at| Operator {
            id: generate::<OperatorId>(),
            email: format!("{at}@example.com"),
            role: Role::Admin,
            created_at: DateTime::UNIX_EPOCH,
        };
        let ttl = Duration::from_secs(60);
        Self {
            entry: Entry::new(submission, Start::Held { ttl }, DateTime::UNIX_EPOCH),
            operators: (0..PEOPLE).map(operator).collect(),
            key: Keyring::from(master.clone())
                .open_data_key(tenant, &master.new_data_key(tenant))
                .unwrap(),
            needed,
            approved_by: Vec::new(),
            effects: 0,
        }
    }

    fn actor(&self, person: usize) -> Actor {
        Actor {
            kind: ActorKind::Operator,
            id: Some(self.operators[person].id.0),
            name: self.operators[person].email.clone(),
        }
    }

    fn approve(&mut self, by: usize, edits: bool) -> Option<Transition> {
        let change = FieldChange {
            path: "/count".into(),
            old_value: "2".into(),
            new_value: "1".into(),
        };
        let body = NewBody {
            sealed: Vec::new(),
            summary: Summary::default(),
        };
        let review = Review {
            actor: &self.actor(by),
            reason: "",
            edit: edits.then_some((body, vec![change])),
            todays_quorums: Vec::new(),
            operators: &self.operators,
            made_the_key: false,
        };
        let transition = self.entry.handle(Command::Approve(review)).ok()??;
        self.approved_by.retain(|&earlier| !edits && earlier != by);
        self.approved_by.push(by);
        assert_eq!(
            transition.change.to == Status::Approved,
            self.approved_by.len() >= self.needed
        );
        Some(transition)
    }

    /// Does what the store's claim does.
    fn claim(&mut self, idempotent: bool) -> Option<Transition> {
        if self.entry.status != Status::Approved || self.entry.leased {
            return None;
        }
        (self.entry.leased, self.entry.idempotent) = (true, idempotent);
        self.entry.attempts += 1;
        let withdrawal = self.entry.unsafe_retry(true);
        assert!(
            withdrawal.is_some() || idempotent || self.effects == 0,
            "sent twice"
        );
        self.end_attempt(&withdrawal?)
    }

    fn end_attempt(&self, report: &Report) -> Option<Transition> {
        let (by, key) = (&Actor::system(), &self.key);
        self.entry
            .handle(Command::EndAttempt { by, report, key })
            .unwrap()
    }

    fn change(&mut self, step: Step) -> Option<Transition> {
        match step {
            Step::Approve { by, edits } => self.approve(by, edits),
            Step::Say { by, kind } => {
                let (by, reason) = (&self.actor(by), "");
                let command = match kind {
                    DecisionKind::Reject => Command::Reject { by, reason },
                    DecisionKind::Cancel => Command::Cancel { by, reason },
                    _ => Command::Reconcile {
                        by,
                        ran: kind == DecisionKind::Ran,
                        note: reason,
                    },
                };
                self.entry.handle(command).ok()?
            }
            Step::Expire => self.entry.handle(Command::Expire).unwrap(),
            Step::Claim { idempotent } => self.claim(idempotent),
            Step::End(outcome) if self.entry.leased => {
                self.effects += usize::from(matches!(
                    outcome,
                    Outcome::Ran
                        | Outcome::RefusedMidway
                        | Outcome::Unknown
                        | Outcome::UnknownForGood
                ));
                self.end_attempt(&Report::of(outcome, ""))
            }
            Step::End(_) => None,
        }
    }
}

fn is_allowed(from: Status, to: Status) -> bool {
    use Status::*;
    match from {
        PendingApproval => matches!(
            to,
            PendingApproval | Approved | Rejected | Expired | Cancelled
        ),
        Approved => matches!(to, Approved | Executed | Failed | Cancelled),
        Failed => to == Failed,
        Executed | Rejected | Expired | Cancelled => false,
    }
}

proptest! {
    #![proptest_config(proptest::test_runner::Config { cases: 2000, ..seeded() })]

    #[test]
    fn every_history_keeps_the_promises(needed in 1..=PEOPLE, steps in steps()) {
        let mut world = World::new(needed);
        for step in steps {
            let Some(Transition { change, events }) = world.change(step) else { continue };
            prop_assert!(is_allowed(world.entry.status, change.to), "{change:?}");
            if change.to != change.from {
                prop_assert_eq!(events.last().map(|it| (it.kind.as_str(), it.status)), Some((change.to.as_str(), change.to)));
            }
            world.entry.apply(change, DateTime::UNIX_EPOCH);

            let entry = &world.entry;
            let says_nothing_ran = matches!(entry.status, Status::PendingApproval | Status::Rejected | Status::Expired | Status::Cancelled)
                || entry.progress.failure == Some(FailureReason::BackendUnreachable);
            let says_nothing_ran = says_nothing_ran || entry.reconciliation().is_none() && entry.check_resubmittable().is_ok();
            prop_assert!(!says_nothing_ran || world.effects == 0, "{entry:?}");
        }
    }
}
