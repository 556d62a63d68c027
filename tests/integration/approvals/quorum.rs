//! Rules that ask for several approvals, or for particular people's.

use serde_json::Value;

use crate::support::*;

async fn require(app: &App, mut rule: Value) {
    rule["action"] = json!("refund");
    rule["mode"] = json!("pending-approval");
    app.secret.set_policy(json!({"rules": [rule]})).await;
}

fn progress(entry: &Approval) -> (ApprovalStatus, u32, u32) {
    let quorum = entry.quorum.as_ref().unwrap();
    (entry.status(), quorum.received, quorum.required)
}

const PENDING: ApprovalStatus = ApprovalStatus::PendingApproval;

#[tokio::test]
async fn each_person_counts_once_and_a_secret_key_can_only_reject() {
    let app = App::start().await;
    let (owner, admin) = (app.owner().await, app.operator(Role::Admin).await);
    require(&app, json!({"approvals": 2})).await;
    let id = app.agent.hold("refund").await;

    app.secret
        .refused(approve(&id), ErrorReason::NotAnApprover)
        .await;
    assert_eq!(progress(&owner.approve(&id).await), (PENDING, 1, 2));
    assert_eq!(
        progress(&app.owner().await.approve(&id).await),
        (PENDING, 1, 2)
    );
    assert!(app.backend.calls().is_empty());
    assert_eq!(
        progress(&admin.approve(&id).await),
        (ApprovalStatus::Approved, 2, 2)
    );
    let history = app.agent.history(&id).await;
    assert_eq!(
        types_of(&history),
        [
            "pending_approval",
            "partially_approved",
            "approved",
            "executed"
        ]
    );

    let other = app.agent.hold("refund").await;
    owner.approve(&other).await;
    assert_eq!(
        app.secret.reject(&other).await.status(),
        ApprovalStatus::Rejected
    );
    admin
        .refused(approve(&other), ErrorReason::NotPending)
        .await;
    assert_eq!(app.backend.calls().len(), 1);
}

#[tokio::test]
async fn the_last_two_approvals_arriving_together_run_the_write_once() {
    let app = App::start().await;
    let replica = app.replica().await;
    let people = [
        app.owner().await,
        replica.serving(&app.operator(Role::Admin).await),
    ];
    require(&app, json!({"approvals": 2})).await;

    for _ in 0..20 {
        let id = app.agent.hold("refund").await;
        join_all(people.iter().map(|person| person.approve(&id))).await;
        let history = app.agent.history(&id).await;
        assert_eq!(
            types_of(&history),
            [
                "pending_approval",
                "partially_approved",
                "approved",
                "executed"
            ]
        );
        assert_eq!(app.backend.calls_for(&id).len(), 1);
    }
}

#[tokio::test]
async fn only_the_named_people_and_roles_count() {
    let app = App::start().await;
    let (owner, admin) = (app.owner().await, app.operator(Role::Admin).await);
    for (name, outsider, approver) in [
        (" Owner@Example.com", &admin, &owner),
        ("admin", &owner, &admin),
    ] {
        require(&app, json!({"approvers": [name]})).await;
        let id = app.agent.hold("refund").await;
        outsider
            .refused(approve(&id), ErrorReason::NotAnApprover)
            .await;
        assert_eq!(
            approver.approve(&id).await.status(),
            ApprovalStatus::Approved
        );
    }
}

#[tokio::test]
async fn a_quorum_that_cannot_be_met_is_refused() {
    let app = App::start().await;
    app.operator(Role::Developer).await;
    for fields in [
        r#""mode": "pending-approval", "approvals": 0"#,
        r#""mode": "pending-approval", "approvals": 1.5"#,
        r#""mode": "pending-approval", "approvals": 2"#,
        r#""mode": "pending-approval", "approvers": []"#,
        r#""mode": "pending-approval", "approvers": ["ADMIN"]"#,
        r#""mode": "pending-approval", "approvers": ["DEVELOPER"]"#,
        r#""mode": "pending-approval", "approvers": ["nobody@example.com"]"#,
        r#""mode": "pending-approval", "approvals": 2, "approvers": ["OWNER", "owner@example.com"]"#,
        r#""mode": "auto-execute", "approvals": 1"#,
    ] {
        let document = format!(r#"{{"rules": [{{"action": "refund", {fields}}}]}}"#);
        let error = app
            .secret
            .refused(set_policy(&document), ErrorReason::InvalidPolicy)
            .await;
        assert!(error.message().contains("rules[0]"), "{error}");
    }
}

#[tokio::test]
async fn the_approval_of_someone_since_demoted_or_removed_lapses() {
    let app = App::start().await;
    let owner = app.owner().await;
    let [demoted, removed, last] = [(); 3].map(|()| app.operator(Role::Admin));
    let (demoted, removed, last) = tokio::join!(demoted, removed, last);
    require(&app, json!({"approvals": 2})).await;
    let id = app.agent.hold("refund").await;

    demoted.approve(&id).await;
    app.secret.ok(set_role(&demoted.id, Role::Developer)).await;
    assert_eq!(progress(&removed.approve(&id).await), (PENDING, 1, 2));
    app.secret.ok(delete_operator(&removed.id)).await;
    let entry = owner.approve(&id).await;

    assert_eq!(progress(&entry), (PENDING, 1, 2));
    let lapsed: Vec<_> = entry
        .decisions
        .iter()
        .map(|decision| decision.lapsed)
        .collect();
    assert_eq!(lapsed, [true, true, false]);
    assert_eq!(last.approve(&id).await.status(), ApprovalStatus::Approved);
}

#[tokio::test]
async fn whoever_made_the_key_cannot_approve_even_through_another_key() {
    let app = App::start().await;
    let (maker, other) = (app.owner().await, app.operator(Role::Admin).await);
    let makers_secret = maker.create_key(new_key(KeyType::Secret, &[])).await;
    require(&app, json!({"self_approval": false})).await;

    for creator in [&maker, &makers_secret] {
        let agent = creator.create_key(new_key(KeyType::Agent, &[])).await;
        let id = agent.hold("refund").await;
        maker
            .refused(approve(&id), ErrorReason::NotAnApprover)
            .await;
        makers_secret
            .refused(approve(&id), ErrorReason::NotAnApprover)
            .await;
        assert_eq!(other.approve(&id).await.status(), ApprovalStatus::Approved);
    }
}

#[tokio::test]
async fn the_stricter_of_the_old_and_the_new_quorum_holds() {
    let app = App::start().await;
    let (owner, admin) = (app.owner().await, app.operator(Role::Admin).await);
    let before_tightening = app.agent.hold("refund").await;
    require(&app, json!({"approvals": 2})).await;
    let before_loosening = app.agent.hold("refund").await;

    app.secret
        .refused(approve(&before_tightening), ErrorReason::NotAnApprover)
        .await;
    assert_eq!(
        progress(&owner.approve(&before_tightening).await),
        (PENDING, 1, 2)
    );
    app.secret.set_policy(json!({})).await;
    assert_eq!(
        progress(&owner.approve(&before_loosening).await),
        (PENDING, 1, 2)
    );
    for id in [before_tightening, before_loosening] {
        assert_eq!(admin.approve(&id).await.status(), ApprovalStatus::Approved);
    }
}

#[tokio::test]
async fn many_decisions_each_get_their_own_result() {
    let app = App::start().await;
    let [yes, no, late] = [(); 3].map(|()| app.agent.hold("refund"));
    let (yes, no, late) = tokio::join!(yes, no, late);
    app.agent.cancel(&late).await;

    let decisions = vec![
        approve(&yes),
        approve("typo"),
        reject(&no),
        approve(&late),
        approve(UNKNOWN_ID),
    ];
    let results = app.secret.ok(DecideManyRequest { decisions }).await.results;

    let outcomes: Vec<_> = results
        .iter()
        .map(|it| (it.status(), it.error_reason()))
        .collect();
    let refused = |reason| (ApprovalStatus::Unspecified, reason);
    assert_eq!(
        outcomes,
        [
            (ApprovalStatus::Approved, ErrorReason::Unspecified),
            refused(ErrorReason::InvalidArgument),
            (ApprovalStatus::Rejected, ErrorReason::Unspecified),
            refused(ErrorReason::NotPending),
            refused(ErrorReason::NotFound),
        ]
    );
    let decisions = vec![approve(&yes); 101];
    app.secret
        .refused(DecideManyRequest { decisions }, ErrorReason::LimitExceeded)
        .await;
}

#[tokio::test]
async fn a_makers_approval_lapses_once_the_policy_forbids_it() {
    let app = App::start().await;
    let (maker, owner) = (app.operator(Role::Admin).await, app.owner().await);
    let third = app.operator(Role::Admin).await;
    let agent = maker.create_key(new_key(KeyType::Agent, &[])).await;
    require(&app, json!({"approvals": 2})).await;
    let id = agent.hold("refund").await;
    maker.approve(&id).await;

    require(&app, json!({"approvals": 2, "self_approval": false})).await;

    assert_eq!(progress(&owner.approve(&id).await), (PENDING, 1, 2));
    assert_eq!(progress(&maker.approve(&id).await), (PENDING, 1, 2));
    assert_eq!(third.approve(&id).await.status(), ApprovalStatus::Approved);
}
