//! Approving with changes.

use crate::support::*;

const BODY: &str =
    "{ \"pin\":12345678901234567890123,\n\t\"count\" : 500, \"name\":\"caf\\u00e9\" }";

async fn app_with_editable_count(backend: &str) -> App {
    let app = App::start().await;
    app.add_route(caller_backend("local")).await;
    let action = action_on("create_voucher", backend).with(|it| {
        it.editable = strings(&["/count"]);
        it.input_schema = r#"{"properties": {"count": {"type": "integer", "minimum": 1}}}"#.into();
    });
    app.secret.ok(put_action(action)).await;
    app
}

async fn held(app: &App) -> Approval {
    app.agent.submit("create_voucher", BODY).await
}

async fn require_two_approvals(app: &App) {
    let rule = json!({"action": "*", "mode": "pending-approval", "approvals": 2});
    app.secret.set_policy(json!({"rules": [rule]})).await;
}

#[tokio::test]
async fn the_backend_gets_the_edit_and_every_other_byte_and_the_agent_is_told() {
    let app = app_with_editable_count("default").await;
    let request = submit("create_voucher", BODY).with(|it| it.idempotency_key = "once".into());
    let id = app.agent.submit_with(request.clone()).await.approval_id;

    for _ in 0..2 {
        app.secret.ok(approve_with(&id, r#"{"count": 50}"#)).await;
    }

    let entry = app.agent.outcome(&id).await;
    assert_eq!(app.backend.calls_for(&id).len(), 1);
    assert_eq!(
        app.backend.called_for(&id).await.body,
        BODY.replace("500", "50")
    );
    let change = FieldChange {
        path: "/count".into(),
        old_value: "500".into(),
        new_value: "50".into(),
    };
    assert_eq!(entry.changes, [change]);
    assert_eq!(
        entry.decisions[0].body_sha256,
        entry.request_body_summary.unwrap().sha256
    );
    let history = app.agent.history(&id).await;
    assert_eq!(
        types_of(&history),
        ["pending_approval", "edited", "approved", "executed"]
    );
    assert_eq!(
        history[0].request_body_summary.as_ref().unwrap().fields[0].value(),
        "500"
    );
    assert_eq!(history[1].changes, entry.changes);
    assert!(app.agent.ok(request).await.deduplicated);
}

#[tokio::test]
async fn a_caller_claims_the_edited_body() {
    let app = app_with_editable_count("local").await;
    let id = held(&app).await.approval_id;

    app.secret
        .ok(approve_with(
            &id,
            r#"[{"op": "replace", "path": "/count", "value": 7}]"#,
        ))
        .await;

    let tasks = app.agent.ok(claim_entry(&id, 30.0)).await.tasks;
    assert_eq!(tasks[0].body, BODY.replace("500", "7"));
}

#[tokio::test]
async fn an_edit_is_checked_against_the_list_the_schema_and_the_policy() {
    let app = app_with_editable_count("default").await;
    let rule = json!({"action": "*", "when": "body.count > 1000", "mode": "deny"});
    app.secret.set_policy(json!({"rules": [rule]})).await;
    let before = held(&app).await;
    let id = &before.approval_id;

    for (patch, reason) in [
        (r#"{"name": "x"}"#, ErrorReason::InvalidPatch),
        (r#"{"pin": 1}"#, ErrorReason::InvalidPatch),
        ("count=5", ErrorReason::InvalidPatch),
        (r#"{"count": 0}"#, ErrorReason::InvalidBody),
        (r#"{"count": 5000}"#, ErrorReason::DeniedByPolicy),
    ] {
        app.secret.refused(approve_with(id, patch), reason).await;
    }

    assert_eq!(app.agent.get(id).await, before);
    let hidden = action_on("create_voucher", "default").with(|it| it.editable = strings(&["/pin"]));
    app.secret
        .refused(put_action(hidden), ErrorReason::InvalidArgument)
        .await;
}

#[tokio::test]
async fn an_edit_makes_earlier_approvals_lapse_and_a_stale_digest_fail() {
    let app = app_with_editable_count("default").await;
    let (first, editor) = (app.owner().await, app.operator(Role::Admin).await);
    require_two_approvals(&app).await;
    let entry = held(&app).await;
    let (id, seen) = (
        entry.approval_id,
        entry.request_body_summary.unwrap().sha256,
    );
    let as_seen = approve(&id).with(|it| it.expected_sha256 = seen.to_uppercase());
    first.ok(as_seen.clone()).await;

    let edited = editor
        .ok(approve_with(&id, r#"{"count": 50}"#))
        .await
        .approval
        .unwrap();

    assert_eq!(edited.status(), ApprovalStatus::PendingApproval);
    assert!(edited.decisions[0].lapsed && !edited.decisions[1].lapsed);
    first.refused(as_seen, ErrorReason::BodyChanged).await;
    assert_eq!(first.approve(&id).await.status(), ApprovalStatus::Approved);
}

#[tokio::test]
async fn an_edit_racing_an_approval_never_runs_a_body_that_two_people_did_not_approve() {
    let app = app_with_editable_count("default").await;
    let replica = app.replica().await;
    let (first, second) = (app.owner().await, app.operator(Role::Admin).await);
    let editor = replica.serving(&app.operator(Role::Admin).await);
    require_two_approvals(&app).await;

    for _ in 0..20 {
        let entry = held(&app).await;
        let (id, seen) = (
            entry.approval_id,
            entry.request_body_summary.unwrap().sha256,
        );
        first.approve(&id).await;

        let approval = second.call(approve(&id).with(|it| it.expected_sha256 = seen));
        let (approval, edit) =
            tokio::join!(approval, editor.call(approve_with(&id, r#"{"count": 50}"#)));

        match (approval, edit) {
            (Ok(_), Err(late)) => {
                assert_eq!(reason_of(&late), Some(ErrorReason::NotPending));
                assert_eq!(app.backend.called_for(&id).await.body, BODY);
            }
            (Err(stale), Ok(_)) => {
                assert_eq!(reason_of(&stale), Some(ErrorReason::BodyChanged));
                assert_eq!(app.agent.get(&id).await.quorum.unwrap().received, 1);
                assert!(app.backend.calls_for(&id).is_empty());
            }
            both => panic!("exactly one must win: {both:?}"),
        }
    }
}

#[tokio::test]
async fn an_edit_that_expired_short_of_its_quorum_still_needs_it_when_resubmitted() {
    let app = app_with_editable_count("default").await;
    let (owner, admin) = (app.owner().await, app.operator(Role::Admin).await);
    let rule = json!({"action": "*", "when": "body.count > 100", "mode": "pending-approval", "approvals": 2});
    app.secret.set_policy(json!({"rules": [rule]})).await;
    let old = held(&app).await.approval_id;
    owner.ok(approve_with(&old, r#"{"count": 3}"#)).await;
    app.db.backdate(&old, "expires_at", "1 second").await;

    let new = app.agent.ok(resubmit(&old)).await.approval.unwrap();

    assert_eq!(new.changes[0].new_value, "3");
    let id = &new.approval_id;
    assert_eq!(
        owner.approve(id).await.status(),
        ApprovalStatus::PendingApproval
    );
    admin.approve(id).await;
    assert_eq!(
        app.backend.called_for(id).await.body,
        BODY.replace("500", "3")
    );
}

#[tokio::test]
async fn an_edit_that_is_sent_again_does_not_undo_a_later_one() {
    let app = app_with_editable_count("default").await;
    let (owner, admin) = (app.owner().await, app.operator(Role::Admin).await);
    require_two_approvals(&app).await;
    let id = held(&app).await.approval_id;
    let first = approve_with(&id, r#"{"count": 30}"#);
    owner.ok(first.clone()).await;
    admin.ok(approve_with(&id, r#"{"count": 10}"#)).await;

    owner.refused(first, ErrorReason::BodyChanged).await;

    owner.approve(&id).await;
    assert_eq!(
        app.backend.called_for(&id).await.body,
        BODY.replace("500", "10")
    );
}
