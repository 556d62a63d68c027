//! An entry's way from submission to a final status.

use crate::support::{ApprovalStatus::*, *};

#[tokio::test]
async fn a_held_write_runs_once_an_operator_approves_it() {
    let app = App::start().await;
    app.backend
        .script("/refund", &[Reply::new(201, r#"{"id":7}"#)]);
    let owner = app.owner().await;
    let request = SubmitRequest {
        justification: "The customer's parcel was lost".into(),
        labels: [("ticket".into(), "T-1".into())].into(),
        ..submit("refund", r#"{"amount": 12}"#)
    };

    let held = app.agent.submit_with(request.clone()).await;
    let id = &held.approval_id;
    assert_eq!((held.status(), held.done), (PendingApproval, false));
    assert_eq!(
        (&held.justification, &held.labels),
        (&request.justification, &request.labels)
    );
    assert_eq!(owner.get(id).await, held);
    let mut watch = app.agent.watch(watch_entry(id)).await;
    assert!(app.backend.calls().is_empty());

    let reason = "Checked with the carrier".to_owned();
    owner
        .ok(approve(id).with(|it| it.reason = reason.clone()))
        .await;

    let events = watch.rest().await;
    assert_eq!(
        types_of(&events),
        ["pending_approval", "approved", "executed"]
    );
    let steps = events
        .iter()
        .map(|event| (event.status(), event.actor.clone().unwrap().r#type()));
    assert_eq!(
        steps.collect::<Vec<_>>(),
        [
            (PendingApproval, ActorType::AgentKey),
            (Approved, ActorType::Operator),
            (Executed, ActorType::System)
        ]
    );
    assert_eq!(events[0].expires_at, held.expires_at);
    assert_eq!(events[1].reason, reason);

    let entry = app.agent.get(id).await;
    assert_eq!((entry.status(), entry.done), (Executed, true));
    assert_eq!(entry.execution_result, r#"{"id":7}"#);
    assert_eq!(entry.submitted_by.unwrap().id, app.agent.id);
    assert!(entry.finished_at.is_some());
    let [decision] = &entry.decisions[..] else {
        panic!("{:?}", entry.decisions)
    };
    assert_eq!(
        (decision.decision(), &decision.reason),
        (Decision::Approve, &reason)
    );
    assert_eq!(decision.actor.clone().unwrap().name, OWNER_EMAIL);
    let execution = entry.execution.unwrap();
    assert_eq!(
        (
            &*execution.backend,
            execution.attempts,
            execution.http_status
        ),
        ("default", 1, 201)
    );
    assert_eq!(app.backend.calls().len(), 1);
}

#[tokio::test]
async fn repeating_ones_own_answer_changes_nothing_and_any_other_is_refused() {
    let app = App::start().await;
    let admin = app.operator(Role::Admin).await;
    let executed = app.approved("refund").await;
    let rejected = app.agent.hold("refund").await;
    let cancelled = app.agent.hold("refund").await;
    let reason = "No longer needed".to_owned();
    app.agent
        .ok(cancel(&cancelled).with(|it| it.reason = reason.clone()))
        .await;

    assert_eq!(
        app.agent.outcome(&executed).await,
        app.secret.approve(&executed).await
    );
    assert_eq!(admin.reject(&rejected).await, admin.reject(&rejected).await);
    assert_eq!(
        app.agent
            .cancel(&cancelled)
            .await
            .cancellation
            .unwrap()
            .reason,
        reason
    );

    for (caller, request, became) in [
        (&admin, approve(&executed), "executed"),
        (&app.secret, reject(&executed), "executed"),
        (&admin, approve(&rejected), "rejected"),
        (&app.secret, reject(&rejected), "rejected"),
        (&admin, approve(&cancelled), "cancelled"),
    ] {
        let refusal = caller.refused(request, ErrorReason::NotPending).await;
        assert!(
            refusal.message().to_lowercase().contains(became),
            "{refusal}"
        );
        let info = tonic_types::StatusExt::get_details_error_info(&refusal).unwrap();
        assert!(info.metadata["status"].to_lowercase().ends_with(became));
    }
    app.agent
        .refused(cancel(&rejected), ErrorReason::NotPending)
        .await;
    admin
        .refused(cancel(&cancelled), ErrorReason::NotPending)
        .await;
    assert_eq!(app.db.count("events").await, 3 + 2 + 2);
    assert_eq!(app.backend.calls().len(), 1);
}

#[tokio::test]
async fn an_approved_write_can_be_cancelled_until_it_starts() {
    let app = App::start_without("execution").await;
    let gate = app.backend.stall("/refund");
    let waiting = app.approved("refund").await;
    assert_eq!(app.agent.cancel(&waiting).await.status(), Cancelled);

    let _executor = app.replica().await;
    let started = app.approved("refund").await;
    app.backend.called_for(&started).await;
    app.agent
        .refused(cancel(&started), ErrorReason::AlreadyStarted)
        .await;
    gate.open();

    assert_eq!(app.agent.outcome(&started).await.status(), Executed);
    let events = app.agent.history(&waiting).await;
    assert_eq!(
        types_of(&events),
        ["pending_approval", "approved", "cancelled"]
    );
    assert_eq!(app.backend.calls().len(), 1);
}

#[tokio::test]
async fn an_idempotency_key_names_one_write_of_one_key() {
    let app = App::start().await;
    let once = |action, body| submit(action, body).with(|it| it.idempotency_key = "order-1".into());

    let first = app.agent.ok(once("redeem_voucher", r#"{"a":1}"#)).await;
    app.secret
        .set_policy(json!({"rules": [{"action": "*", "mode": "deny"}]}))
        .await;
    let again = app.agent.ok(once("redeem_voucher", r#"{"a":1}"#)).await;

    assert_eq!((first.deduplicated, again.deduplicated), (false, true));
    assert_eq!(first.approval, again.approval);
    for other in [
        once("refund", r#"{"a":1}"#),
        once("redeem_voucher", r#"{"a":2}"#),
    ] {
        app.agent
            .refused(other, ErrorReason::IdempotencyKeyReused)
            .await;
    }
    let stranger = app.another_agent().await;
    assert!(!stranger.ok(once("refund", "{}")).await.deduplicated);
    assert_eq!(app.db.count("approvals").await, 2);
    assert_eq!(app.backend.calls().len(), 1);
}

#[tokio::test]
async fn wait_returns_the_outcome_or_the_entry_as_it_stands() {
    let app = App::start().await;
    let replica = app.replica().await;
    let id = app.agent.hold("refund").await;
    let far_agent = replica.serving(&app.agent);
    let waiting = tokio::spawn(far_agent.ok(wait(&id, 3600.0)));

    let timed_out = far_agent.ok(wait(&id, 0.2)).await.approval.unwrap();
    assert_eq!(timed_out.status(), PendingApproval);
    app.secret.reject(&id).await;

    assert_eq!(waiting.await.unwrap().approval.unwrap().status(), Rejected);
}

#[tokio::test]
async fn a_call_near_its_deadline_returns_the_entry_to_be_followed() {
    let app = App::start().await;
    let gate = app.backend.stall("/redeem_voucher");
    let held = app.agent.hold("refund").await;
    let hurried = app.agent.with_deadline(Duration::from_secs(4));

    let (running, waited) = tokio::join!(
        hurried.submit("redeem_voucher", "{}"),
        hurried.ok(wait(&held, 3600.0))
    );

    assert_eq!(waited.approval.unwrap().status(), PendingApproval);
    assert_eq!((running.status(), running.done), (Approved, false));
    gate.open();
    assert_eq!(
        types_of(&app.agent.history(&running.approval_id).await),
        ["executed"]
    );
}

#[tokio::test]
async fn a_write_is_finished_even_if_its_caller_hangs_up() {
    let app = App::start().await;
    let gate = app.backend.stall("/redeem_voucher");
    let call = tokio::spawn(app.agent.call(submit("redeem_voucher", "{}")));
    eventually("the write starts", async || !app.backend.calls().is_empty()).await;

    call.abort();
    let id = app.backend.calls()[0].header("idempotency-key").to_owned();
    assert_eq!(app.agent.get(&id).await.status(), Approved);
    gate.open();

    assert_eq!(app.agent.outcome(&id).await.status(), Executed);
}

#[tokio::test]
async fn the_database_itself_refuses_to_change_a_final_status() {
    let app = App::start().await;
    let executed = app.agent.submit("redeem_voucher", "{}").await.approval_id;
    let rejected = app.agent.hold("refund").await;
    app.secret.reject(&rejected).await;

    for (id, status) in [
        (&executed, "approved"),
        (&executed, "cancelled"),
        (&rejected, "pending_approval"),
        (&rejected, "approved"),
        (&rejected, "expired"),
    ] {
        let sql = format!("UPDATE approvals SET status = '{status}' WHERE id = '{id}'");
        let error = app.db.try_execute(&sql).await.unwrap_err();
        assert!(
            error.to_string().contains("cannot go from"),
            "{sql}: {error}"
        );
    }
}
