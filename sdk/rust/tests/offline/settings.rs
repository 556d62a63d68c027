use std::collections::BTreeMap;

use holdgate_sdk::{Client, ErrorKind, Submission, Worker};
use serde::Serialize;

const KEY: &str = "vf_ak_hush";

#[test]
fn tls_is_used_unless_the_target_is_loopback_or_says_http() {
    for (typed, dialled) in [
        (" localhost:50051\n", "http://localhost:50051/"),
        ("LocalHost:1", "http://localhost:1/"),
        ("127.8.0.1:1", "http://127.8.0.1:1/"),
        ("[::1]:1", "http://[::1]:1/"),
        ("HTTP://gate.example:1/", "http://gate.example:1/"),
        ("https://localhost:1", "https://localhost:1/"),
        ("gate.example", "https://gate.example/"),
        ("127.0.0.1.example:1", "https://127.0.0.1.example:1/"),
        ("[2001:db8::1]:1", "https://[2001:db8::1]:1/"),
    ] {
        let shown = format!("{:?}", Client::new(typed, KEY).unwrap());
        assert!(shown.contains(dialled), "{typed} gave {shown}");
    }
}

#[test]
fn a_malformed_target_is_refused() {
    for target in [
        "ftp://a:1",
        "a:port",
        "a:99999",
        "http://",
        ":1",
        "a:1/v1",
        "me@a:1",
        "a b",
    ] {
        let error = Client::new(target, KEY).expect_err(target);
        assert!(
            error.to_string().contains("host:port"),
            "{target} gave {error}"
        );
    }
}

#[test]
fn a_key_never_shows() {
    let builder = Client::builder()
        .target("localhost:1")
        .api_key(format!(" {KEY}\n"));
    let client = builder.clone().build().unwrap();
    let mut shown = format!("{builder:?} {client:?} {:?}", Worker::new(&client));
    for (target, key) in [
        ("localhost:1", "hush\nhush"),
        ("localhost:1", "hushé"),
        (KEY, "a:1"),
    ] {
        let error = Client::new(target, key).unwrap_err();
        shown += &format!("{error} {error:?}");
    }
    assert!(!shown.contains("hush"), "{shown}");
}

#[test]
fn a_missing_key_and_a_bad_ca_are_named() {
    let error = Client::new("localhost:1", " ").unwrap_err();
    assert!(error.to_string().contains("HOLDGATE_API_KEY"), "{error}");
    let builder = Client::builder()
        .target("localhost:1")
        .api_key(KEY)
        .ca_pem("ca.pem");
    assert!(builder.build().unwrap_err().to_string().contains("PEM"));
}

#[test]
fn numbers_that_json_lacks_are_refused_at_any_depth() {
    #[derive(Serialize)]
    enum Price {
        Parts { amounts: Vec<(u128, Option<f32>)> },
    }
    let submit = |amount| {
        let price = Price::Parts {
            amounts: vec![(u128::MAX, None), (1, Some(amount))],
        };
        Submission::new("refund", &BTreeMap::from([("price", price)]))
    };
    assert!(submit(1.5).is_ok());
    for amount in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY] {
        assert_eq!(
            submit(amount).unwrap_err().kind(),
            ErrorKind::InvalidArgument
        );
    }
}

#[tokio::test]
async fn a_worker_without_handlers_does_not_start() {
    let client = Client::new("localhost:1", KEY).unwrap();
    let error = Worker::new(&client).run_until(async {}).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidArgument);
}
