//! The callers' table, from the same cases as over gRPC.

use http::Method;
use prost::Message;

use super::entry_path;
use crate::{
    access::permission_table::{CASES, Caller, Case, Scene},
    support::*,
};

/// The routes that do what the case's request does, each with its body.
fn twins(case: &Case, request: &[u8]) -> Vec<(Method, String, String)> {
    // Every request about one entry has its id as the first field.
    let entry = || entry_path(&GetRequest::decode(request).unwrap().approval_id);
    let get = |path| (Method::GET, path, String::new());
    let post = |verb| (Method::POST, format!("{}/{verb}", entry()), String::new());
    match case.method() {
        "Submit" => {
            let SubmitRequest { action, body, .. } = Message::decode(request).unwrap();
            vec![(Method::POST, format!("/v1/actions/{action}"), body)]
        }
        "Get" => vec![get(entry())],
        "Wait" => vec![get(format!("{}?wait=10ms", entry()))],
        "WatchEvents" => vec![get("/v1/events".into())],
        "List" => vec![get("/v1/agent-approvals".into())],
        "Decide" => vec![post("approve"), post("reject")],
        "Cancel" => vec![post("cancel")],
        "Resubmit" => vec![post("resubmit")],
        "Reconcile" => {
            let (method, path, _) = post("reconcile");
            vec![(method, path, r#"{"finding": "ran"}"#.into())]
        }
        "ResubmitMany" => {
            let body = r#"{"approvalIds": []}"#.into();
            vec![(Method::POST, "/v1/resubmissions".into(), body)]
        }
        "ReconcileMany" => {
            let body = r#"{"reconciliations": []}"#.into();
            vec![(Method::POST, "/v1/reconciliations".into(), body)]
        }
        "DecideMany" => {
            let body = r#"{"decisions": []}"#.into();
            vec![(Method::POST, "/v1/decisions".into(), body)]
        }
        method => panic!("{method} has no REST route"),
    }
}

#[tokio::test]
async fn each_caller_gets_what_the_table_says() {
    let scene = Scene::start().await;
    for case in CASES.iter().filter(|case| case.service == "Approval") {
        for caller in Caller::ALL {
            let rest = scene.app.server.rest(scene.client(caller));
            for turn in 0.. {
                // Each route gets an entry of its own.
                let mut routes = twins(case, &scene.request(case, caller).await);
                let is_last = turn + 1 == routes.len();
                let (method, path, body) = routes.remove(turn);
                let response = rest.open(method, &path, body.into()).await;
                match case.refusal(caller) {
                    None => assert!(response.status().is_success(), "{path} by {caller:?}"),
                    Some(reason) => {
                        let is_unknown = reason == ErrorReason::Unauthenticated;
                        let status = if is_unknown { 401 } else { 403 };
                        Answer::of(response).await.problem(status, reason);
                    }
                }
                if is_last {
                    break;
                }
            }
        }
    }
}

#[tokio::test]
async fn a_forbidden_route_is_403_whatever_it_is_sent() {
    let app = App::start().await;
    let agent = app.server.rest(&app.agent);
    let own = app.agent.hold("refund").await;
    for id in [&own, UNKNOWN_ID, "nonsense", "%ff"] {
        for verb in ["approve", "reject"] {
            let path = format!("{}/{verb}?x", entry_path(id));
            let answer = agent.post(&path, [0xff]).await;
            answer.problem(403, ErrorReason::PermissionDenied);
        }
    }
    let scoped = app.server.rest(&app.key(KeyType::Agent, &["mail_*"]).await);
    let answer = scoped.post("/v1/actions/refund", "{}").await;
    answer.problem(403, ErrorReason::OutOfScope);
}

#[tokio::test]
async fn another_keys_entry_is_the_same_404_as_one_that_never_existed() {
    let app = App::start().await;
    let id = app.agent.hold("refund").await;
    let stranger = app.another_tenant("globex").await.secret_key;
    for caller in [app.another_agent().await, app.server.client(&stranger)] {
        let rest = app.server.rest(&caller);
        let answers_about = async |id| {
            let path = entry_path(id);
            let answers = [
                rest.get(&path).await,
                rest.get(&format!("{path}?wait=1s")).await,
                rest.post(&format!("{path}/cancel"), "").await,
                rest.get(&format!("/v1/events?approvalId={id}")).await,
            ];
            answers.map(|mut answer| {
                answer.problem(404, ErrorReason::NotFound);
                answer.headers.remove("date");
                answer.headers.remove("x-request-id");
                (answer.headers, answer.text)
            })
        };
        assert_eq!(answers_about(&id).await, answers_about(UNKNOWN_ID).await);
    }
}
