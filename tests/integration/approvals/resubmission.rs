//! Resubmitting an entry that has expired, or has failed without running.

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

async fn refused_by_backend(app: &App) -> String {
    app.backend
        .script("/refund", &[Reply::status(403), Reply::ok()]);
    let id = app.agent.submit("refund", BODY).await.approval_id;
    app.secret.approve(&id).await;
    assert_eq!(
        app.agent.outcome(&id).await.status(),
        ApprovalStatus::Failed
    );
    id
}

#[tokio::test]
async fn a_write_that_failed_without_running_is_judged_anew() {
    let app = App::start().await;
    let old = refused_by_backend(&app).await;

    let new = app.secret.ok(resubmit(&old)).await.approval.unwrap();

    assert_eq!(new.status(), ApprovalStatus::PendingApproval);
    assert_eq!(app.agent.get(&old).await.resubmitted_as, new.approval_id);
    app.secret.approve(&new.approval_id).await;
    assert_eq!(app.backend.called_for(&new.approval_id).await.body, BODY);
}

#[tokio::test]
async fn many_are_reconciled_and_resubmitted_at_once_but_none_that_may_have_run() {
    let app = App::start().await;
    let (ran, did_not_run, unknown) = (
        app.unknown().await,
        app.unknown().await,
        app.unknown().await,
    );
    let refused = refused_by_backend(&app).await;
    let reconciliations = vec![
        reconcile(&ran, Finding::Ran),
        reconcile(&did_not_run, Finding::DidNotRun),
        reconcile(&refused, Finding::Ran),
        reconcile(&unknown, Finding::Unspecified),
    ];
    let approval_ids = strings(&[&ran, &did_not_run, &unknown, &refused, &refused, "nonsense"]);

    let reconciled = app
        .secret
        .ok(ReconcileManyRequest { reconciliations })
        .await
        .results;
    let resubmitted = app
        .secret
        .ok(ResubmitManyRequest { approval_ids })
        .await
        .results;

    use ErrorReason::{InvalidArgument, NotReconcilable, NotResubmittable, Unspecified as Taken};
    let reasons =
        |results: &[DecisionResult]| Vec::from_iter(results.iter().map(|it| it.error_reason()));
    assert_eq!(
        reasons(&reconciled),
        [Taken, Taken, NotReconcilable, InvalidArgument]
    );
    assert_eq!(
        reasons(&resubmitted),
        [
            NotResubmittable,
            Taken,
            NotResubmittable,
            Taken,
            Taken,
            InvalidArgument
        ]
    );
    assert_eq!(resubmitted[3], resubmitted[4]);
    let new = app.agent.get(&resubmitted[1].resubmitted_as).await;
    assert_eq!(
        (new.status(), new.resubmission_of),
        (resubmitted[1].status(), did_not_run)
    );
    assert_eq!(app.db.count("approvals").await, 6);
    let approval_ids = vec![refused; 101];
    app.secret
        .refused(
            ResubmitManyRequest { approval_ids },
            ErrorReason::LimitExceeded,
        )
        .await;
}
