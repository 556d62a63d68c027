//! What happens when a key submits the same write again.

use crate::support::*;

const BODY: &str = r#"{"order": 7, "amount": 20}"#;
const RESPELLED: &str = r#"{"amount":20,"order":7}"#;

#[tokio::test]
async fn reviewers_see_the_same_keys_other_entries_of_a_write() {
    let app = App::start().await;
    let submitted = async || app.agent.submit("refund", BODY).await.approval_id;
    let (executed, rejected, pending) = (submitted().await, submitted().await, submitted().await);
    app.secret.approve(&executed).await;
    app.agent.outcome(&executed).await;
    app.secret.reject(&rejected).await;
    app.agent
        .submit("refund", r#"{"order": 8, "amount": 20}"#)
        .await;
    app.another_agent().await.submit("refund", BODY).await;

    let id = app.agent.submit("refund", RESPELLED).await.approval_id;

    let repeats = app.secret.get(&id).await.repeats;
    let seen: Vec<_> = repeats
        .iter()
        .map(|it| (&it.approval_id, it.status()))
        .collect();
    assert_eq!(
        seen,
        [
            (&pending, ApprovalStatus::PendingApproval),
            (&rejected, ApprovalStatus::Rejected),
            (&executed, ApprovalStatus::Executed),
        ]
    );
    assert_eq!(
        app.secret.ok(ListRequest::default()).await.approvals[0].repeats,
        repeats
    );
    app.db.backdate(&executed, "finished_at", "25 hours").await;
    assert_eq!(app.secret.get(&id).await.repeats.len(), 2);
}

#[tokio::test]
async fn a_cooldown_rejects_a_repeat_with_the_earlier_reason_and_then_ends() {
    let app = App::start().await;
    let rule = json!({"action": "refund", "mode": "pending-approval", "cooldown": "10m"});
    app.secret.set_policy(json!({"rules": [rule]})).await;
    let first = app.agent.submit("refund", BODY).await.approval_id;
    app.secret
        .ok(reject(&first).with(|it| it.reason = "refunded already".into()))
        .await;

    let repeat = app.agent.submit("refund", RESPELLED).await;

    assert_eq!(repeat.status(), ApprovalStatus::Rejected);
    assert_eq!(repeat.decisions[0].reason, "refunded already");
    assert_eq!(repeat.cooldown_of, first);
    assert_eq!(
        types_of(&app.agent.history(&repeat.approval_id).await),
        ["rejected"]
    );
    app.agent.hold("refund").await;
    app.db.backdate(&first, "finished_at", "11 minutes").await;
    assert_eq!(
        app.agent.submit("refund", BODY).await.status(),
        ApprovalStatus::PendingApproval
    );
}
