use std::{net::SocketAddr, sync::Mutex};

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::{TcpListener, TcpSocket},
};

use super::*;

const BODY: &str = r#"{ "n": 1.0 }"#;
const SHORT: Duration = Duration::from_secs(2);
const LONG: Duration = Duration::from_secs(120);

/// A loopback server that gives its replies in turn, on any connection. `HANG_UP` at the end of
/// one closes the connection; otherwise it stays open.
struct Mock {
    address: SocketAddr,
    requests: Arc<Mutex<Vec<String>>>,
}

const HANG_UP: &str = "<hang up>";

impl Mock {
    async fn start(replies: &'static [&'static str]) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = listener.local_addr().unwrap();
        let requests = Arc::new(Mutex::new(Vec::new()));
        let seen = requests.clone();
        tokio::spawn(async move {
            let mut replies = replies.iter();
            loop {
                let (mut stream, _) = listener.accept().await.unwrap();
                let mut request = String::new();
                while let Ok(byte) = stream.read_u8().await {
                    request.push(byte.into());
                    if request.ends_with(BODY) {
                        seen.lock().unwrap().push(std::mem::take(&mut request));
                        let reply = replies.next().unwrap();
                        let bytes = reply.trim_end_matches(HANG_UP).as_bytes();
                        stream.write_all(bytes).await.unwrap();
                        if reply.ends_with(HANG_UP) {
                            break;
                        }
                    }
                }
            }
        });
        Self { address, requests }
    }

    fn origin(&self) -> String {
        format!("http://{}", self.address)
    }

    fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }
}

fn client() -> Client {
    Client::new(AllowedNetworks::default().with_loopback(), &[]).unwrap()
}

async fn put(client: &Client, origin: &str, timeout: Duration) -> Exchange {
    let request = Request {
        method: Method::PUT,
        url: format!("{origin}/private?private").parse().unwrap(),
        headers: HeaderMap::from_iter([(header::CONTENT_LENGTH, 1.into())]),
        body: BODY.into(),
        timeout,
        max_answer_bytes: 4,
    };
    let exchange = client.send(request).await;
    assert!(
        !format!("{exchange:?}").contains("?private"),
        "{exchange:?}"
    );
    exchange
}

async fn answer_to(replies: &'static [&'static str], timeout: Duration) -> Answer {
    let mock = Mock::start(replies).await;
    let exchange = put(&client(), &mock.origin(), timeout).await;
    assert_eq!(mock.requests().len(), 1);
    match exchange {
        Exchange::Answered(answer) => answer,
        other => panic!("{other:?}"),
    }
}

#[tokio::test]
async fn an_answer_that_just_fits_is_complete() {
    let reply = &["HTTP/1.1 429 No\r\nretry-after: 7\r\ncontent-length: 4\r\n\r\nslow"];
    let answer = answer_to(reply, LONG).await;
    assert_eq!((answer.status, answer.complete), (429, true));
    assert_eq!(answer.body, b"slow");
    assert_eq!(answer.retry_after, Some(Duration::from_secs(7)));
}

#[tokio::test]
async fn a_status_counts_whatever_becomes_of_the_body() {
    let (oversized, broken, stalled) = tokio::join!(
        answer_to(&["HTTP/1.1 200 OK\r\ncontent-length: 5\r\n\r\nabcde"], LONG),
        answer_to(
            &["HTTP/1.1 200 OK\r\ncontent-length: 4\r\n\r\nab<hang up>"],
            LONG
        ),
        answer_to(
            &["HTTP/1.1 200 OK\r\ncontent-length: 4\r\n\r\nab"],
            SHORT * 3
        ),
    );
    for (answer, start) in [(oversized, "abcd"), (broken, "ab"), (stalled, "ab")] {
        assert_eq!((answer.status, answer.complete), (200, false));
        assert_eq!(answer.body, start.as_bytes());
    }
}

#[tokio::test]
async fn a_redirect_is_not_followed() {
    let reply = &["HTTP/1.1 307 Go\r\nlocation: /elsewhere\r\ncontent-length: 0\r\n\r\n"];
    assert_eq!(answer_to(reply, LONG).await.status, 307);
}

#[tokio::test]
async fn a_request_lost_on_a_reused_connection_is_not_sent_again() {
    let mock = Mock::start(&["HTTP/1.1 204 Done\r\n\r\n", HANG_UP, HANG_UP]).await;
    let client = client();
    let first = put(&client, &mock.origin(), LONG).await;
    assert!(matches!(first, Exchange::Answered(_)), "{first:?}");
    let second = put(&client, &mock.origin(), LONG).await;
    assert!(matches!(second, Exchange::Lost(_)), "{second:?}");
    assert_eq!(mock.requests().len(), 2);
}

#[tokio::test]
async fn silence_and_nonsense_are_lost() {
    for replies in [&[""], &["not http\r\n\r\n"]] {
        let mock = Mock::start(replies).await;
        let exchange = put(&client(), &mock.origin(), SHORT).await;
        assert!(matches!(exchange, Exchange::Lost(_)), "{exchange:?}");
    }
}

#[tokio::test]
async fn a_refused_connection_and_a_stalled_handshake_are_not_sent() {
    let not_listening = TcpSocket::new_v4().unwrap();
    not_listening.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let silent = TcpListener::bind("127.0.0.1:0").await.unwrap();
    for origin in [
        format!("http://{}", not_listening.local_addr().unwrap()),
        format!("https://{}", silent.local_addr().unwrap()),
    ] {
        let exchange = put(&client(), &origin, SHORT).await;
        assert!(matches!(exchange, Exchange::NotSent(_)), "{exchange:?}");
    }
}

#[tokio::test]
async fn the_guard_checks_literal_and_resolved_addresses() {
    let mock = Mock::start(&["HTTP/1.1 204 Done\r\n\r\n"]).await;
    let by_name = format!("http://localhost:{}", mock.address.port());
    let guarded = Client::new(AllowedNetworks::default(), &[]).unwrap();
    for origin in [&mock.origin(), &by_name] {
        match put(&guarded, origin, LONG).await {
            Exchange::Blocked(message) => assert!(message.contains("HOLDGATE_ALLOW_NETWORKS")),
            other => panic!("{other:?}"),
        }
    }
    assert!(mock.requests().is_empty());

    let only_v4 = Client::new("127.0.0.1".parse().unwrap(), &[]).unwrap();
    let exchange = put(&only_v4, &by_name, LONG).await;
    assert!(matches!(exchange, Exchange::Answered(_)), "{exchange:?}");
}

#[test]
fn retry_after_is_seconds_or_a_date() {
    let now = httpdate::parse_http_date("Mon, 05 Jan 2026 10:00:00 GMT").unwrap();
    for (text, expected) in [
        ("0", Some(Duration::ZERO)),
        ("1.5", Some(Duration::from_millis(1500))),
        ("99999999999999999999999", Some(MAX_RETRY_AFTER)),
        (
            "Mon, 05 Jan 2026 10:02:00 GMT",
            Some(Duration::from_secs(120)),
        ),
        ("Mon, 05 Jan 2026 09:00:00 GMT", Some(Duration::ZERO)),
        ("-1", None),
        ("NaN", None),
        ("soon", None),
    ] {
        assert_eq!(parse_retry_after(text, now), expected, "{text}");
    }
}
