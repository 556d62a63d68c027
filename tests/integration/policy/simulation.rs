//! Trying a policy before saving it, and going back to an earlier one.

use crate::support::*;

const PROPOSAL: &str = r#"{"rules": [
    {"name": "small", "action": "refund", "when": "body.amount <= 50", "mode": "auto-execute"},
    {"name": "huge", "action": "refund", "when": "body.amount > 900", "mode": "deny"}
]}"#;

fn told(comparison: &Comparison) -> (Mode, Mode, &str, u32) {
    let (now, then) = (
        comparison.current.as_ref().unwrap(),
        comparison.proposed.as_ref().unwrap(),
    );
    (now.mode(), then.mode(), &then.rule, comparison.count)
}

#[tokio::test]
async fn it_says_which_writes_would_change_mode_and_saves_nothing() {
    let app = App::start().await;
    for amount in [10, 20, 500, 1000] {
        app.agent
            .submit("refund", &json!({"amount": amount}).to_string())
            .await;
    }
    app.secret.submit("refund", r#"{"amount": 1}"#).await;
    let sample = SampleWrite::default().with(|it| {
        it.action = "refund".into();
        it.body = r#"{"amount": 901}"#.into();
    });

    let answer = app
        .secret
        .ok(simulate(PROPOSAL).with(|it| it.samples = vec![sample]))
        .await;

    let held = Mode::PendingApproval;
    assert_eq!((answer.entries_examined, answer.entries_changed), (4, 3));
    let changes: Vec<_> = answer.changes.iter().map(told).collect();
    assert_eq!(
        changes,
        [
            (held, Mode::AutoExecute, "small", 2),
            (held, Mode::Deny, "huge", 1)
        ]
    );
    assert_eq!(told(&answer.samples[0]), (held, Mode::Deny, "huge", 1));
    assert_eq!(app.secret.policy().await.document, "{}");
}

#[tokio::test]
async fn a_tenant_may_simulate_twenty_times_a_minute() {
    let app = App::start().await;
    app.secret
        .refused(simulate("{"), ErrorReason::InvalidPolicy)
        .await;
    let owner = app.owner().await;
    for _ in 0..20 {
        app.secret.ok(simulate("{}")).await;
    }
    owner
        .refused(simulate("{}"), ErrorReason::RateLimited)
        .await;
}

#[tokio::test]
async fn every_version_is_kept_with_its_author_and_can_be_restored() {
    let app = App::start().await;
    app.owner().await.ok(set_policy(PROPOSAL)).await;
    app.db
        .execute(r#"UPDATE tenants SET agent_approval_policy = '{"default": "deny"}'"#)
        .await;

    let stale = restore_policy(1).with(|it| it.etag = "1".into());
    app.secret.refused(stale, ErrorReason::EtagMismatch).await;
    app.secret
        .refused(restore_policy(9), ErrorReason::NotFound)
        .await;
    let restored = app.secret.ok(restore_policy(1)).await.policy.unwrap();

    assert_eq!(restored.document, PROPOSAL);
    let versions = app
        .secret
        .ok(ListPolicyVersionsRequest::default())
        .await
        .versions;
    let author = |version: &PolicyVersion| version.author.as_ref().map(|it| it.name.clone());
    let authors: Vec<_> = versions.iter().map(|it| (it.version, author(it))).collect();
    assert_eq!(
        authors,
        [
            (3, Some("first secret key".into())),
            (2, None),
            (1, Some(OWNER_EMAIL.into()))
        ]
    );
}
