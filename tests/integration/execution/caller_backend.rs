//! Writes that their submitter carries out itself.

use crate::support::{ApprovalStatus::*, ErrorReason::*, *};

async fn start() -> App {
    let app = App::start().await;
    app.add_route(caller_backend("local")).await;
    app
}

#[tokio::test]
async fn the_submitter_claims_its_write_once_it_is_approved() {
    let app = start().await;
    let body = r#"{"amount": 1.10}"#;
    let id = app.agent.submit("local", body).await.approval_id;
    let waiting = tokio::spawn(app.agent.ok(claim_entry(&id, 50.0)));
    let early = app.agent.ok(claim_entry(&id, 0.2)).await;
    assert_eq!(
        (early.tasks, early.approval.unwrap().status()),
        (vec![], PendingApproval)
    );

    app.secret.approve(&id).await;

    let task = waiting.await.unwrap().tasks.remove(0);
    assert_eq!(task.body, body);
    app.agent.ok(heartbeat(&task)).await;
    app.agent
        .ok(complete(&task, Outcome::Executed).with(|it| it.result = "[1]".into()))
        .await;
    let late = app.agent.ok(claim_entry(&id, 50.0)).await;
    assert_eq!(
        (late.tasks, &*late.approval.unwrap().execution_result),
        (vec![], "[1]")
    );
    assert!(app.backend.calls().is_empty());
}

#[tokio::test]
async fn a_rejection_ends_the_waiting_claim_without_a_task() {
    let app = start().await;
    let id = app.agent.hold("local").await;
    let waiting = tokio::spawn(app.agent.ok(claim_entry(&id, 60.0)));
    app.agent.ok(claim_entry(&id, 0.1)).await;

    app.secret.reject(&id).await;

    promptly("the claim ends", async || waiting.is_finished()).await;
    let answer = waiting.await.unwrap();
    assert_eq!(
        (answer.tasks, answer.approval.unwrap().status()),
        (vec![], Rejected)
    );
}

#[tokio::test]
async fn of_many_claims_at_once_one_gets_the_write() {
    let app = start().await;
    let replica = app.replica().await;
    let secrets = [app.secret.clone(), replica.serving(&app.secret)];
    let entry = app
        .secret
        .with_deadline(Duration::from_secs(25))
        .submit("local", "{}")
        .await;
    assert_eq!(entry.status(), Approved);
    let claims: Vec<_> = (0..12)
        .map(|_| claim_entry(&entry.approval_id, 0.0))
        .collect();

    let racing = claims.iter().zip(secrets.iter().cycle());
    let answers = join_all(racing.map(|(claim, secret)| secret.call(claim.clone()))).await;

    assert_eq!(
        answers
            .iter()
            .flatten()
            .flat_map(|answer| &answer.tasks)
            .count(),
        1
    );
    for (claim, answer) in claims.into_iter().zip(answers) {
        match answer {
            Ok(won) => assert_eq!(app.secret.ok(claim).await.tasks, won.tasks),
            lost => drop(assert_refusal(lost.err(), AlreadyStarted, "a second claim")),
        }
    }
}

#[tokio::test]
async fn no_other_key_can_claim_or_report_the_write() {
    let app = start().await;
    let id = app.approved("local").await;
    let others = [
        app.another_agent().await,
        app.secret.clone(),
        app.key(KeyType::Worker, &["*"]).await,
    ];
    for other in &others {
        other.call(claim_entry(&id, 0.0)).await.unwrap_err();
    }

    let task = app.agent.ok(claim_entry(&id, 0.0)).await.tasks.remove(0);

    for other in &others {
        other.call(heartbeat(&task)).await.unwrap_err();
        other
            .call(complete(&task, Outcome::Executed))
            .await
            .unwrap_err();
    }
    assert_eq!(app.agent.get(&id).await.status(), Approved);
}

#[tokio::test]
async fn a_write_cannot_be_reported_without_being_approved_and_claimed() {
    let app = start().await;
    for approval_id in [app.agent.hold("local").await, app.approved("local").await] {
        for fencing_token in [0, 1] {
            let forged = Task {
                approval_id: approval_id.clone(),
                fencing_token,
                ..Default::default()
            };
            app.agent
                .refused(complete(&forged, Outcome::Executed), LeaseLost)
                .await;
        }
        assert!(!app.agent.get(&approval_id).await.done);
    }
}

#[tokio::test]
async fn a_caller_that_dies_in_mid_write_is_not_offered_it_again() {
    let app = start().await;
    let id = app.approved("local").await;
    app.agent.ok(claim_entry(&id, 0.0)).await.tasks.remove(0);

    app.db.backdate(&id, "lease_until", "1 ms").await;

    let failure = app.agent.outcome(&id).await.failure.unwrap();
    assert_eq!(failure.reason(), FailureReason::OutcomeUnknown);
    assert_eq!(app.agent.ok(claim_entry(&id, 0.0)).await.tasks, []);
}

#[tokio::test]
async fn a_write_never_runs_both_at_the_caller_and_elsewhere() {
    let app = start().await;
    app.add_route(worker_backend("jobs")).await;
    let own_run = |action| submit(action, "{}").with(|it| it.run_by_caller = true);

    for action in ["redeem_voucher", "jobs"] {
        app.agent.refused(own_run(action), WrongBackendType).await;
    }
    assert_eq!(app.db.count("approvals").await, 0);

    let entry = app.agent.submit_with(own_run("local")).await;
    assert_eq!(entry.execution.unwrap().backend_type(), BackendType::Caller);
    let held = app.agent.hold("refund").await;
    app.agent
        .refused(claim_entry(&held, 0.0), PermissionDenied)
        .await;
}
