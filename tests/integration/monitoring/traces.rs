use opentelemetry_proto::tonic::{
    collector::trace::v1::ExportTraceServiceRequest, trace::v1::Span,
};
use prost::Message;

use super::*;

const TRACE: &str = "0af7651916cd43dd8448eb211c80319c";
const PARENT: &str = "00-0af7651916cd43dd8448eb211c80319c-00f067aa0ba902b7-01";

async fn submit_over_grpc(app: &App, action: &str) -> String {
    let mut request = tonic::Request::new(submit(action, "{}"));
    let headers = request.metadata_mut();
    headers.insert("x-api-key", app.agent.token.parse().unwrap());
    headers.insert("traceparent", PARENT.parse().unwrap());
    let mut client = approval_service_client::ApprovalServiceClient::new(app.agent.channel());
    let response = client.submit(request).await.unwrap();
    response.into_inner().approval.unwrap().approval_id
}

#[tokio::test]
async fn with_no_exporter_a_traceparent_reaches_the_replay_across_a_restart() {
    let mut app = App::start().await;
    app.add_route(worker_backend("jobs")).await;
    let mut held = vec![(submit_over_grpc(&app, "refund").await, PARENT)];
    for (sent, expected) in [(PARENT, PARENT), ("00-not-a-trace-01", "")] {
        post(&app, "refund", &[("traceparent", sent)]).await;
        held.push((newest_entry(&app).await, expected));
    }
    let job = submit_over_grpc(&app, "jobs").await;

    app.server.restart().await;

    for (id, expected) in held {
        app.secret.approve(&id).await;
        let call = app.backend.called_for(&id).await;
        assert_eq!(call.header("traceparent"), expected);
    }
    app.secret.approve(&job).await;
    let worker = app.key(KeyType::Worker, &["jobs"]).await;
    let claimed = worker.ok(claim_from("jobs", 30.0)).await;
    assert_eq!(claimed.tasks[0].traceparent, PARENT);
}

#[tokio::test]
async fn the_collector_gets_submit_and_replay_in_the_callers_trace_by_shutdown() {
    let collector = MockBackend::start();
    collector.script("/v1/traces", &[Reply::status(200)]);
    let mut app = App::start_with(&[
        ("OTEL_EXPORTER_OTLP_ENDPOINT", &collector.url()),
        ("OTEL_EXPORTER_OTLP_HEADERS", "x-team=payments"),
    ])
    .await;
    let id = spread_the_marker(&app, &[("traceparent", PARENT)]).await;
    app.server.terminate();
    app.server.exited().await;

    let mut spans: Vec<Span> = Vec::new();
    for call in collector.calls() {
        assert_eq!(call.target, "/v1/traces");
        assert_eq!(call.header("x-team"), "payments");
        assert_no_secret(&app, &String::from_utf8_lossy(&call.body));
        let export = ExportTraceServiceRequest::decode(call.body).unwrap();
        let scopes = export
            .resource_spans
            .into_iter()
            .flat_map(|it| it.scope_spans);
        spans.extend(scopes.flat_map(|scope| scope.spans));
    }
    let named = |name: &str| spans.iter().find(|span| span.name == name).expect(name);
    let (submit, replay) = (named("POST /v1/actions/{action}"), named("replay"));
    named("holdgate.v1.ApprovalService/Decide");
    assert_eq!(hex::encode(&submit.parent_span_id), "00f067aa0ba902b7");
    assert_eq!(hex::encode(&replay.trace_id), TRACE);
    assert_eq!(replay.parent_span_id, submit.span_id);
    let onward = format!("00-{TRACE}-{}-01", hex::encode(&replay.span_id));
    assert_eq!(app.backend.calls_for(&id)[0].header("traceparent"), onward);
}

#[tokio::test]
async fn a_collector_that_is_down_is_logged_and_holds_nothing_up() {
    let down = MockBackend::not_listening();
    for protocol in ["http/protobuf", "grpc"] {
        let app = App::start_with(&[
            ("OTEL_EXPORTER_OTLP_ENDPOINT", &down.url()),
            ("OTEL_EXPORTER_OTLP_PROTOCOL", protocol),
            ("OTEL_BSP_SCHEDULE_DELAY", "100"),
        ])
        .await;
        assert!(app.agent.outcome(&app.approved("refund").await).await.done);
        let logged = async || app.server.log().contains("cannot export traces");
        eventually("the failure is logged", logged).await;
    }
}
