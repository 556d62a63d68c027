use std::convert::Infallible;

use bytes::Bytes;
use futures_util::{StreamExt, stream};
use http_body::Frame;
use http_body_util::StreamBody;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};
use tonic::Status;
use tower::ServiceExt;

use crate::support::*;

const PREFACE: &[u8] = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";
const EMPTY_SETTINGS: &[u8] = &[0, 0, 0, 4, 0, 0, 0, 0, 0];
const START_OF_HEADERS: &[u8] = &[0, 0, 99, 1, 4, 0, 0, 0, 1, 0x83];

async fn connect(app: &App) -> TcpStream {
    TcpStream::connect(&app.server.address).await.unwrap()
}

/// What the server sent before it closed the connection.
async fn until_dropped(mut socket: TcpStream) -> String {
    let mut answer = Vec::new();
    let _ = in_time("the server to hang up", socket.read_to_end(&mut answer)).await;
    String::from_utf8_lossy(&answer).into_owned()
}

async fn stop_after(app: &App, sent: &[u8]) -> String {
    let mut socket = connect(app).await;
    socket.write_all(sent).await.unwrap();
    until_dropped(socket).await
}

async fn stop_in_a_message(app: &App) -> Option<Status> {
    let start = Frame::data(Bytes::from_static(&[0, 0, 0, 0, 99, 1]));
    let body = stream::iter([Ok::<_, Infallible>(start)]).chain(stream::pending());
    let request = http::Request::post(SubmitRequest::path())
        .header("content-type", "application/grpc")
        .header("x-api-key", &app.agent.token)
        .body(tonic::body::Body::new(StreamBody::new(body)));
    let answer = app.agent.channel().oneshot(request.unwrap());
    Status::from_header_map(in_time("a refusal", answer).await.unwrap().headers())
}

#[tokio::test]
async fn slow_clients_are_dropped_while_quiet_ones_live_on() {
    let app = App::start_with(&[
        ("HOLDGATE_CLIENT_TIMEOUT", "3s"),
        ("HOLDGATE_MAX_STREAMS_PER_KEY", "1"),
    ])
    .await;
    let never_used = app.agent.over(connect(&app).await).await;
    let mut quiet = app.secret.watch(watch_from_now()).await;

    let half_a_frame = [PREFACE, EMPTY_SETTINGS, START_OF_HEADERS].concat();
    let openings = [b"", &PREFACE[..10], &half_a_frame, b"GET / HTTP/1.1\r\nho"];
    let slow_openings = join_all(openings.map(|sent| stop_after(&app, sent)));
    let half_a_body = format!(
        "POST /v1/actions/refund HTTP/1.1\r\nhost: h\r\nx-api-key: {}\r\n\
         content-type: application/json\r\ncontent-length: 99\r\n\r\n{{",
        app.agent.token
    );
    let never_reads = async {
        let deaf = app.server.connect_again(&app.agent, 1);
        let path = "/holdgate.v1.ApprovalService/WatchEvents";
        let _unread = deaf.open(path, Vec::new()).await.unwrap();
        let seat_is_free = async || app.agent.try_watch(watch_from_now()).await.is_ok();
        assert!(!seat_is_free().await);
        eventually("the unread stream is dropped", seat_is_free).await;
    };
    let (_, over_http, over_grpc, ()) = tokio::join!(
        slow_openings,
        stop_after(&app, half_a_body.as_bytes()),
        stop_in_a_message(&app),
        never_reads,
    );

    for part in ["HTTP/1.1 503", "retry-after", "too slowly"] {
        assert!(over_http.contains(part), "{over_http}");
    }
    let refusal = assert_refusal(over_grpc, ErrorReason::Unavailable, "a slow message");
    assert!(refusal.message().contains("too slowly"));
    let id = never_used.hold("refund").await;
    assert_eq!(quiet.next().await.approval_id, id);
}

#[tokio::test]
async fn at_the_connection_limit_idle_ones_make_way_and_busy_ones_stay() {
    let app = App::start_with(&[
        ("HOLDGATE_MAX_CONNECTIONS", "2"),
        ("HOLDGATE_CLIENT_TIMEOUT", "1h"),
    ])
    .await;
    let mut busy = app.secret.watch(watch_from_now()).await;
    let idle = connect(&app).await;

    let newcomer = app.agent.over(connect(&app).await).await;
    until_dropped(idle).await;
    let _also_busy = newcomer.watch(watch_from_now()).await;
    until_dropped(connect(&app).await).await;

    let id = newcomer.hold("refund").await;
    assert_eq!(busy.next().await.approval_id, id);
}
