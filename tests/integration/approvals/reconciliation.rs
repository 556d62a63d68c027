//! Recording what became of a write whose outcome was unknown.

use crate::support::*;

#[tokio::test]
async fn a_finding_is_an_event_of_its_own_and_the_status_stays() {
    let app = App::start().await;
    let (settled, open) = (app.unknown().await, app.unknown().await);
    let before = app.secret.get(&settled).await;
    let mut events = app.agent.watch(watch_from_now()).await;

    for _ in 0..2 {
        app.secret.ok(reconcile(&settled, Finding::Ran)).await;
    }

    let mut after = app.secret.get(&settled).await;
    let found = after.reconciliation.take().unwrap();
    assert_eq!(
        (found.finding(), found.note.as_str()),
        (Finding::Ran, "asked the bank")
    );
    assert_eq!(after, before);
    let event = events.next().await;
    assert_eq!(event.r#type, "agent.action.reconciled");
    assert_eq!(
        (event.status(), event.reason.as_str()),
        (ApprovalStatus::Failed, "FINDING_RAN")
    );
    assert_eq!(app.db.count("events WHERE type = 'reconciled'").await, 1);
    let unreconciled = ListRequest::default().with(|it| it.unreconciled = true);
    let listed = app.secret.ok(unreconciled).await.approvals;
    assert_eq!(
        listed.iter().map(|it| &it.approval_id).collect::<Vec<_>>(),
        [&open]
    );
}

#[tokio::test]
async fn only_an_unknown_outcome_takes_a_finding_and_only_one() {
    let app = App::start().await;
    let id = app.unknown().await;
    app.secret.ok(reconcile(&id, Finding::DidNotRun)).await;
    let executed = app.secret.submit("refund", "{}").await.approval_id;

    for id in [id, executed, app.agent.hold("refund").await] {
        app.secret
            .refused(reconcile(&id, Finding::Ran), ErrorReason::NotReconcilable)
            .await;
    }
}
