//! Edits, quorums, batches, resubmission and reconciliation.

use super::entry_path;
use crate::support::*;

#[tokio::test]
async fn an_edit_keeps_its_digits_and_a_stale_digest_is_409() {
    let app = App::start().await;
    let action = action_on("refund", "default").with(|it| {
        it.show = strings(&["/cents"]);
        it.editable = it.show.clone();
    });
    app.secret.ok(put_action(action)).await;
    let (first, second) = (app.owner().await, app.operator(Role::Admin).await);
    let rule = json!({"action": "refund", "mode": "pending-approval", "approvals": 2});
    app.secret.set_policy(json!({"rules": [rule]})).await;
    let entry = app.agent.submit("refund", r#"{"cents": 1}"#).await;
    let path = format!("{}/approve", entry_path(&entry.approval_id));
    let (first, second) = (app.server.rest(&first), app.server.rest(&second));

    let elsewhere = first.post(&path, r#"{"patch": {"to": 1}}"#).await;
    elsewhere.problem(400, ErrorReason::InvalidPatch);
    let by_key = app.server.rest(&app.secret).post(&path, "").await;
    by_key.problem(403, ErrorReason::NotAnApprover);
    let edit = r#"{"patch": {"cents": 123456789012345678901}}"#;
    let edited = first.post(&path, edit).await.json(200);
    assert_eq!(edited["status"], "PENDING_APPROVAL");
    assert_eq!(edited["quorum"]["received"], 1);
    assert_eq!(edited["changes"][0]["newValue"], "123456789012345678901");

    let seen = |digest| json!({"expectedSha256": digest}).to_string();
    let stale = seen(json!(entry.request_body_summary.unwrap().sha256));
    let answer = second.post(&path, stale).await;
    answer.problem(409, ErrorReason::BodyChanged);
    let fresh = seen(edited["requestBodySummary"]["sha256"].clone());
    second.post(&path, fresh).await.json(200);
    let call = app.backend.called_for(&entry.approval_id).await;
    assert_eq!(call.body, r#"{"cents": 123456789012345678901}"#);
}

#[tokio::test]
async fn each_of_many_decisions_stands_alone() {
    let app = App::start().await;
    let secret = app.server.rest(&app.secret);
    let (one, two) = (app.agent.hold("ping").await, app.agent.hold("ping").await);
    let twin = secret.get(&entry_path(&one)).await.json(200);
    assert_eq!(twin["repeats"][0]["approvalId"], two);

    let body = json!({"decisions": [
        {"approvalId": one, "decision": "approve"},
        {"approvalId": UNKNOWN_ID, "decision": "REJECT"},
        {"approvalId": two, "decision": "maybe"},
        {"approvalId": two, "decision": "DECISION_REJECT", "reason": "Twice"},
        {"approvalId": one},
    ]});
    let answer = secret.post("/v1/decisions", body.to_string()).await;

    let results = &answer.json(200)["results"];
    assert_eq!(results[0], json!({"approvalId": one, "status": "APPROVED"}));
    assert_eq!(results[1]["error"]["status"], 404);
    assert_eq!(results[2]["error"]["status"], 400);
    assert_eq!(results[3]["status"], "REJECTED");
    assert_eq!(results[4]["error"]["status"], 400);
}

#[tokio::test]
async fn an_expired_write_is_resubmitted_once() {
    let app = App::start().await;
    let agent = app.server.rest(&app.agent);
    let old = app.expired("refund", "{}").await;
    let path = format!("{}/resubmit", entry_path(&old));

    let held = agent.post(&path, "").await.json(202);

    assert_eq!(agent.post(&path, "").await.json(202), held);
    let new = entry_path(held["approvalId"].as_str().unwrap());
    assert_eq!(agent.get(&new).await.json(200)["resubmissionOf"], old);
    let expired = agent.get(&entry_path(&old)).await.json(200);
    assert_eq!(expired["resubmittedAs"], held["approvalId"]);
    let early = agent.post(&format!("{new}/resubmit"), "").await;
    early.problem(409, ErrorReason::NotResubmittable);
}

#[tokio::test]
async fn an_unknown_outcome_is_listed_until_it_is_reconciled() {
    let app = App::start().await;
    let secret = app.server.rest(&app.secret);
    let id = app.unknown().await;
    let list = "/v1/agent-approvals?unreconciled=true";
    let open = async || secret.get(list).await.json(200)["approvals"].take();
    assert_eq!(open().await[0]["approvalId"], id);

    let path = format!("{}/reconcile", entry_path(&id));
    let unsaid = secret.post(&path, "").await;
    unsaid.problem(400, ErrorReason::InvalidArgument);
    let entry = secret.post(&path, r#"{"finding": "did_not_run"}"#).await;

    assert_eq!(entry.json(200)["reconciliation"]["finding"], "DID_NOT_RUN");
    assert_eq!(open().await, json!([]));
}

#[tokio::test]
async fn many_are_reconciled_and_resubmitted() {
    let app = App::start().await;
    let (id, secret) = (app.unknown().await, app.server.rest(&app.secret));
    let findings = json!({"reconciliations": [{"approvalId": id, "finding": "did_not_run"}, {"approvalId": id}]});

    let reconciled = secret
        .post("/v1/reconciliations", findings.to_string())
        .await
        .json(200);
    let ids = json!({"approvalIds": [id]}).to_string();
    let resubmitted = secret.post("/v1/resubmissions", ids).await.json(200);

    assert_eq!(
        reconciled["results"][0],
        json!({"approvalId": id, "status": "FAILED"})
    );
    assert_eq!(reconciled["results"][1]["error"]["status"], 400);
    let new = app.agent.get(&id).await.resubmitted_as;
    assert_eq!(
        resubmitted["results"],
        json!([{"approvalId": id, "resubmittedAs": new, "status": "PENDING_APPROVAL"}])
    );
}
