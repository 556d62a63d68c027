//! Resubmitting an expired entry.

use crate::support::*;

const BODY: &str = r#"{ "amount":  20 }"#;

#[tokio::test]
async fn a_repeated_submit_names_the_resubmission() {
    let app = App::start().await;
    let request = submit("refund", BODY).with(|it| it.idempotency_key = "once".into());
    let old = app.agent.submit_with(request.clone()).await.approval_id;
    app.db.backdate(&old, "expires_at", "1 second").await;
    let new = app.secret.ok(resubmit(&old)).await.approval.unwrap();

    let repeated = app.agent.submit_with(request).await;

    assert_eq!(
        (repeated.status(), repeated.resubmitted_as),
        (ApprovalStatus::Expired, new.approval_id)
    );
}

#[tokio::test]
async fn it_becomes_one_linked_entry_of_the_agent_however_many_ask() {
    let app = App::start().await;
    let old = app.expired("refund", BODY).await;

    let askers = [&app.secret, &app.agent].repeat(4);
    let answers = join_all(askers.iter().map(|asker| asker.ok(resubmit(&old)))).await;

    assert_eq!(
        answers.iter().filter(|answer| !answer.deduplicated).count(),
        1
    );
    let new = app
        .agent
        .get(&app.agent.get(&old).await.resubmitted_as)
        .await;
    assert_eq!(
        (new.status(), &new.resubmission_of),
        (ApprovalStatus::PendingApproval, &old)
    );
    app.secret.approve(&new.approval_id).await;
    assert_eq!(app.backend.called_for(&new.approval_id).await.body, BODY);
    assert_eq!(app.db.count("approvals").await, 2);
}

#[tokio::test]
async fn todays_policy_applies_even_when_a_secret_key_asks() {
    let app = App::start().await;
    let old = app.expired("refund", BODY).await;
    app.secret.set_policy(json!({"default": "deny"})).await;

    let new = app.secret.ok(resubmit(&old)).await.approval.unwrap();

    assert_eq!(new.status(), ApprovalStatus::Rejected);
}

#[tokio::test]
async fn it_needs_an_expired_entry_its_body_and_its_key() {
    let app = App::start().await;
    let refused = async |id: &str| {
        app.secret
            .refused(resubmit(id), ErrorReason::NotResubmittable)
            .await
    };
    let (erased, orphaned) = (
        app.expired("refund", BODY).await,
        app.expired("refund", BODY).await,
    );
    app.db
        .execute(&format!(
            "UPDATE approvals SET body = NULL WHERE id = '{erased}'"
        ))
        .await;

    refused(&app.agent.hold("refund").await).await;
    refused(&erased).await;
    app.another_agent()
        .await
        .refused(resubmit(&orphaned), ErrorReason::NotFound)
        .await;
    app.secret.ok(revoke_key(&app.agent.id)).await;
    refused(&orphaned).await;
}

#[tokio::test]
async fn the_new_entry_is_still_found_once_the_old_body_is_erased() {
    let app = App::start().await;
    let old = app.expired("refund", BODY).await;
    let new = app
        .secret
        .ok(resubmit(&old))
        .await
        .approval
        .unwrap()
        .approval_id;
    app.db
        .execute(&format!(
            "UPDATE approvals SET body = NULL WHERE id = '{old}'"
        ))
        .await;

    let again = app.secret.ok(resubmit(&old)).await;

    assert!(again.deduplicated);
    assert_eq!(again.approval.unwrap().approval_id, new);
    assert_eq!(app.agent.outcome(&old).await.resubmitted_as, new);
}
