//! Every method against every kind of caller.

use std::collections::BTreeSet;

use prost::Message;
use prost_types::FileDescriptorSet;

use super::permission_table::{CASES, Caller, Scene};
use crate::support::*;

fn methods() -> BTreeSet<String> {
    let mut paths = BTreeSet::new();
    for file in FileDescriptorSet::decode(DESCRIPTORS).unwrap().file {
        for service in &file.service {
            for method in &service.method {
                let (package, service, method) = (file.package(), service.name(), method.name());
                paths.insert(format!("/{package}.{service}/{method}"));
            }
        }
    }
    paths
}

#[test]
fn every_method_has_a_row_in_the_table() {
    let listed: BTreeSet<_> = CASES.iter().map(|case| case.path()).collect();
    assert_eq!(methods(), listed);
}

#[tokio::test]
async fn each_caller_gets_what_the_table_says() {
    let scene = Scene::start().await;
    let mut wrong = Vec::new();
    for case in CASES {
        for caller in Caller::ALL {
            let request = scene.request(case, caller).await;
            let answer = scene.client(caller).send(case.path(), request).await;
            let refusal = answer.as_ref().err().map(reason_of);
            if refusal != case.refusal(caller).map(Some) {
                wrong.push(format!("{} by {caller:?}: {:?}", case.name, answer.err()));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[tokio::test]
async fn a_forbidden_method_is_refused_before_its_request_is_read() {
    let scene = Scene::start().await;
    for path in methods() {
        for caller in Caller::ALL {
            let cases = CASES.iter().filter(|case| case.path() == path);
            let refusals: Option<Vec<_>> = cases.map(|case| case.refusal(caller)).collect();
            let Some(refusals) = refusals else { continue };
            let answer = scene.client(caller).send(path.clone(), vec![0xff]).await;
            assert_refusal(answer.err(), refusals[0], &format!("{path} by {caller:?}"));
        }
    }
}

#[tokio::test]
async fn a_method_that_is_not_on_the_list_is_refused() {
    let app = App::start().await;
    for path in [
        "/holdgate.v1.ApprovalService/Purge",
        "/holdgate.v1.ApprovalService/list",
        "/holdgate.v1.ApprovalService/List/",
        "/holdgate.v2.ApprovalService/List",
    ] {
        let answer = app.secret.send(path.into(), Vec::new()).await;
        assert_refusal(answer.err(), ErrorReason::UnknownMethod, path);
    }
}

/// What each call that names an entry answers, with the id itself blanked out.
async fn answers_about(caller: &Client, id: &str) -> Vec<String> {
    let not_found = ErrorReason::NotFound;
    let watch = caller.try_watch(watch_entry(id)).await;
    let refusals = [
        caller.refused(get(id), not_found).await,
        caller.refused(wait(id, 1.0), not_found).await,
        caller.refused(cancel(id), not_found).await,
        caller.refused(claim_entry(id, 0.0), not_found).await,
        assert_refusal(watch.err(), not_found, "WatchEvents"),
    ];
    let texts = refusals.iter().map(|status| status.message());
    texts.map(|text| text.replace(id, "")).collect()
}

#[tokio::test]
async fn another_keys_entry_looks_like_one_that_never_existed() {
    let app = App::start().await;
    let id = app.agent.hold("refund").await;
    let other = app.another_agent().await;

    assert_eq!(
        answers_about(&other, &id).await,
        answers_about(&other, UNKNOWN_ID).await
    );
    let narrow = app.submit_only_key().await;
    narrow.refused(get(&id), ErrorReason::NotFound).await;

    let own = narrow.submit("refund", "{}").await.approval_id;
    let first_seen = narrow.watch(watch_from_start()).await.next().await;
    assert_eq!(first_seen.approval_id, own);
    assert!(!app.agent.get(&id).await.done);
}

#[tokio::test]
async fn tenants_see_nothing_of_each_other() {
    let app = App::start().await;
    app.add_route(worker_backend("jobs")).await;
    let owner = app.owner().await;
    let id = app.agent.hold("create_campaign").await;
    app.secret.set_policy(json!({"ttl": "1h"})).await;
    app.approved("jobs").await;
    let tenant = app.another_tenant("globex").await;
    let other = app.server.client(&tenant.secret_key);

    assert_eq!(
        answers_about(&other, &id).await,
        answers_about(&other, UNKNOWN_ID).await
    );
    let not_found = ErrorReason::NotFound;
    other.refused(approve(&id), not_found).await;
    other.refused(get_key(&app.agent.id), not_found).await;
    other.refused(revoke_key(&app.agent.id), not_found).await;
    other.refused(delete_operator(&owner.id), not_found).await;
    other
        .refused(set_role(&owner.id, Role::Admin), not_found)
        .await;
    other
        .refused(submit("jobs", "{}"), ErrorReason::NoBackend)
        .await;
    assert_eq!(other.ok(ListRequest::default()).await.approvals, []);
    assert_eq!(other.ok(ListBackendsRequest::default()).await.backends, []);
    assert_eq!(other.ok(ListActionsRequest::default()).await.actions, []);
    assert_eq!(other.ok(ListKeysRequest::default()).await.keys.len(), 1);
    assert_eq!(other.policy().await.document, "{}");

    other.ok(put_backend(worker_backend("jobs"))).await;
    let worker = other.create_key(new_key(KeyType::Worker, &["jobs"])).await;
    assert_eq!(worker.ok(claim_from("jobs", 0.0)).await.tasks, []);

    other.ok(put_backend(app.backend.named("default"))).await;
    let own = other.submit("refund", "{}").await.approval_id;
    let first = other.watch(watch_from_start()).await.next().await;
    assert_eq!((first.sequence, first.approval_id), (1, own));
    assert!(!app.agent.get(&id).await.done);
}
