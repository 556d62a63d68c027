//! What the clients do with one write: submit it, then decide, edit, cancel or resubmit it, often in a race.

use std::sync::Mutex;

use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};
use tokio::{join, time::sleep};

use super::{
    fleet::Fleet,
    history::{Ruling, Verdict, WRITE_LABEL, Write, now, sha256},
};
use crate::support::{ErrorReason::*, *};

#[derive(Clone, Copy)]
enum Story {
    RunAtOnce,
    Deny,
    Approve,
    Reject,
    Cancel,
    Expire,
    ApproveAgainstCancel,
    ApproveAgainstReject,
    ApproveAtDeadline,
    Edit,
    Quorum,
    HalfQuorum,
    EditAgainstApproval,
    FailAndResubmit,
}

/// With the start of the action's name, which chooses the policy's rule, and a weight.
const STORIES: [(Story, &str, u32); 14] = [
    (Story::RunAtOnce, "auto", 25),
    (Story::Deny, "denied", 2),
    (Story::Approve, "held", 22),
    (Story::Reject, "held", 8),
    (Story::Cancel, "held", 6),
    (Story::Expire, "held", 4),
    (Story::ApproveAgainstCancel, "held", 7),
    (Story::ApproveAgainstReject, "held", 5),
    (Story::ApproveAtDeadline, "held", 3),
    (Story::Edit, "held", 5),
    (Story::Quorum, "quorum", 6),
    (Story::HalfQuorum, "quorum", 3),
    (Story::EditAgainstApproval, "quorum", 4),
    (Story::FailAndResubmit, "auto", 5),
];

/// The callers of a tenant that is set up for the stories.
pub struct Cast {
    pub secret: Client,
    agents: Vec<Client>,
    reviewers: [Client; 2],
}

impl Cast {
    pub async fn set_up(app: &App, receiver: &str) -> Self {
        let secret = app.secret.clone();
        for name in ["ordinary", "idempotent"] {
            let backend = http_backend(name, receiver, &[]).with(|it| {
                it.idempotent = name == "idempotent";
                it.timeout = seconds(8.0);
            });
            secret.ok(put_backend(backend)).await;
            for mode in ["auto", "held", "quorum", "denied"] {
                let action = action_on(&format!("{mode}_{name}"), name).with(|it| {
                    (it.show, it.editable) = (strings(&["/count"]), strings(&["/count"]));
                });
                secret.ok(put_action(action)).await;
            }
        }
        secret
            .ok(new_webhook(&format!("{receiver}/webhook"), &[]))
            .await;
        let agents = join_all((0..4).map(|_| app.another_agent())).await;
        let reviewers = [app.owner().await, app.operator(Role::Admin).await];
        let rules = json!([
            {"action": "auto_*", "mode": "auto-execute"},
            {"action": "denied_*", "mode": "deny"},
            {"action": "quorum_*", "mode": "pending-approval", "approvals": 2},
        ]);
        secret
            .set_policy(json!({"ttl": "24h", "rules": rules}))
            .await;
        Self {
            secret,
            agents,
            reviewers,
        }
    }

    /// The same seed and number always give the same story.
    pub async fn play(&self, fleet: &Fleet, seed: u64, number: usize) -> Write {
        let mut random = StdRng::seed_from_u64(seed.rotate_left(32) ^ number as u64);
        let &(story, mode, _) = STORIES.choose_weighted(&mut random, |it| it.2).unwrap();
        let (agent, [ann, bob]) = (self.agents.choose(&mut random).unwrap(), &self.reviewers);
        let idempotent = random.random_bool(0.4);
        let backend = if idempotent { "idempotent" } else { "ordinary" };
        // Spelled so that any parsing and printing on the way would show.
        let refuse_once = matches!(story, Story::FailAndResubmit);
        let body = format!(
            r#"{{ "write" : {number},"count":500,  "sum":1.50e2, "at":"caf\u00e9 é","refuse_once":{refuse_once}}}"#
        );
        let edited = body.replace(r#""count":500"#, r#""count":50"#);
        let request = submit(&format!("{mode}_{backend}"), &body).with(|it| {
            it.idempotency_key = number.to_string();
            it.labels = [(WRITE_LABEL.into(), number.to_string())].into();
            if matches!(story, Story::Expire | Story::ApproveAtDeadline) {
                it.ttl = seconds(1.0);
            }
        });
        let submitted = fleet
            .insist(agent, request)
            .await
            .unwrap()
            .approval
            .unwrap();
        let scene = Scene {
            fleet,
            id: submitted.approval_id.clone(),
            write: Mutex::new(Write {
                body: body.clone(),
                idempotent,
                approvals: ["auto", "held", "quorum"].iter().position(|&it| it == mode),
                id: submitted.approval_id.clone(),
                ..Default::default()
            }),
        };
        scene.shown(Some(submitted));
        let pause = Duration::from_millis(random.random_range(0..40));
        match story {
            Story::RunAtOnce | Story::Deny => {}
            Story::Approve => scene.approve(&self.secret, &body).await,
            Story::Reject => scene.reject(ann).await,
            Story::Cancel => scene.cancel(agent, Duration::ZERO).await,
            Story::Expire => scene.wait(agent).await,
            Story::Edit => scene.edit(bob, &edited).await,
            Story::ApproveAgainstCancel => {
                join!(scene.approve(ann, &body), scene.cancel(agent, pause));
            }
            Story::ApproveAgainstReject => {
                join!(scene.approve(ann, &body), scene.reject(bob));
            }
            Story::ApproveAtDeadline => {
                sleep(Duration::from_secs(1) - 2 * pause).await;
                join!(scene.approve(ann, &body), scene.wait(agent));
            }
            Story::Quorum => {
                join!(scene.approve(ann, &body), scene.approve(bob, &body));
            }
            Story::HalfQuorum => {
                join!(scene.approve(ann, &body), scene.approve(ann, &body));
                scene.reject(bob).await;
            }
            Story::EditAgainstApproval => {
                join!(scene.approve(ann, &body), scene.edit(bob, &edited));
                scene.approve(ann, &edited).await;
            }
            Story::FailAndResubmit => {
                scene.wait(agent).await;
                join!(scene.resubmit(agent), scene.resubmit(ann));
            }
        }
        scene.write.into_inner().unwrap()
    }
}

/// Makes the calls about one entry, and notes what came of them.
struct Scene<'a> {
    fleet: &'a Fleet,
    id: String,
    write: Mutex<Write>,
}

impl Scene<'_> {
    async fn approve(&self, reviewer: &Client, body: &str) {
        let request = approve(&self.id).with(|it| it.expected_sha256 = sha256(body));
        self.decide(reviewer, Verdict::Approve(sha256(body)), request)
            .await;
    }

    async fn edit(&self, reviewer: &Client, edited: &str) {
        let request = approve(&self.id).with(|it| it.patch = r#"{"count": 50}"#.into());
        self.decide(reviewer, Verdict::Approve(sha256(edited)), request)
            .await;
    }

    async fn reject(&self, reviewer: &Client) {
        self.decide(reviewer, Verdict::Reject, reject(&self.id))
            .await;
    }

    async fn decide(&self, reviewer: &Client, verdict: Verdict, request: DecideRequest) {
        let sent_at = now();
        let answer = self.fleet.insist(reviewer, request).await;
        self.note(reviewer, verdict, sent_at, answer.map(|it| it.approval));
    }

    async fn cancel(&self, agent: &Client, after: Duration) {
        sleep(after).await;
        let sent_at = now();
        let answer = self.fleet.insist(agent, cancel(&self.id)).await;
        self.note(
            agent,
            Verdict::Cancel,
            sent_at,
            answer.map(|it| it.approval),
        );
    }

    /// Whatever has become of the entry: it is for the server to refuse.
    async fn resubmit(&self, caller: &Client) {
        match self.fleet.insist(caller, resubmit(&self.id)).await {
            Ok(answer) => {
                let id = answer.approval.unwrap().approval_id;
                self.write.lock().unwrap().resubmitted_as.push(id);
            }
            Err(status) => assert_eq!(reason_of(&status), Some(NotResubmittable), "{status}"),
        }
    }

    async fn wait(&self, agent: &Client) {
        let answer = self.fleet.insist(agent, wait(&self.id, 2.0)).await;
        self.shown(answer.unwrap().approval);
    }

    fn note(
        &self,
        actor: &Client,
        verdict: Verdict,
        sent_at: f64,
        answer: Result<Option<Approval>, tonic::Status>,
    ) {
        if let Err(status) = &answer {
            let reason = reason_of(status).unwrap();
            let lost_a_race = matches!(reason, NotPending | AlreadyStarted | BodyChanged);
            assert!(lost_a_race, "{}: {verdict:?}: {status}", self.id);
        }
        self.write.lock().unwrap().rulings.push(Ruling {
            actor: actor.id.clone(),
            verdict,
            sent_at,
            acknowledged: answer.is_ok(),
        });
        self.shown(answer.ok().flatten());
    }

    fn shown(&self, entry: Option<Approval>) {
        let status = entry.filter(|it| it.done).map(|it| it.status());
        self.write.lock().unwrap().shown.extend(status);
    }
}
