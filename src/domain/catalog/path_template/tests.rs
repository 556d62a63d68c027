use proptest::prelude::*;
use serde_json::json;

use super::*;
use crate::domain::{
    error::Reason,
    testing::{body, seeded},
};

fn fill(template: &str, text: &str) -> Result<String> {
    PathTemplate::parse(template).unwrap().fill(&body(text))
}

#[test]
fn fills_the_path_and_the_query() {
    let text = r#"{"id":"a/b?c#d é%","org":{"n":12345678901234567890123},"q":"..&x=1"}"#;
    assert_eq!(
        fill(" v1/{org.n}/größe/{id}:stop?q={q}&v=2 ", text).unwrap(),
        "/v1/12345678901234567890123/gr%C3%B6%C3%9Fe/a%2Fb%3Fc%23d%20%C3%A9%25:stop?q=..%26x%3D1&v=2"
    );
    assert_eq!(PathTemplate::parse("v1/{id}").unwrap().as_str(), "/v1/{id}");
}

#[test]
fn refuses_values_that_would_reach_another_route() {
    let long = format!(r#"{{"id":"{}"}}"#, "secret".repeat(200));
    for text in [
        "{}",
        r#"{"id":""}"#,
        r#"{"id":" "}"#,
        r#"{"id":"."}"#,
        r#"{"id":".."}"#,
        r#"{"id":"/"}"#,
        r#"{"id":"%2e%2E"}"#,
        r#"{"id":"../secret"}"#,
        r#"{"id":"..\\secret"}"#,
        r#"{"id":"..;secret"}"#,
        r#"{"id":"secret\u0000"}"#,
        r#"{"id":"secret\ud800"}"#,
        r#"{"id":null}"#,
        r#"{"id":true}"#,
        r#"{"id":1e3}"#,
        r#"{"id":["secret"]}"#,
        r#"{"ID":"secret"}"#,
        r#"{"id":"a","Id":"secret"}"#,
        &long,
    ] {
        let error = fill("/hooks/{id}", text).unwrap_err();
        assert_eq!(error.reason, Reason::InvalidBody, "{text}");
        assert!(
            error.message.contains("`id`") && !error.message.contains("secret"),
            "{error}"
        );
    }
    let wide = format!(r#"{{"id":"{}"}}"#, "é".repeat(500));
    assert!(
        fill("/{id}/{id}/{id}", &wide)
            .unwrap_err()
            .message
            .contains("limit")
    );
}

#[test]
fn refuses_bad_templates() {
    for template in [
        "/a/{id",
        "/a/id}",
        "/a/{}",
        "/a/{{id}}",
        "/a/{a..b}",
        "/a b",
        "/a#b",
        "/a\\b",
        "/a/../b",
        "/a/%2e",
        "/%2{id}",
        "//host/a",
        "https://host/a",
        &"a".repeat(1024),
    ] {
        let error = PathTemplate::parse(template).unwrap_err();
        assert_eq!(error.reason, Reason::InvalidArgument, "{template}");
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_value_stays_one_segment(id in r"[./\\%2eE?#;@ é\t]{0,5}") {
        match fill("/hooks/{id}/stop", &json!({"id": id}).to_string()) {
            Err(error) => prop_assert_eq!(error.reason, Reason::InvalidBody),
            Ok(path) => {
                let url = url::Url::parse(&format!("http://backend.test{path}")).unwrap();
                let decode = |segment| percent_decode_str(segment).decode_utf8().unwrap();
                let segments: Vec<_> = url.path_segments().unwrap().map(decode).collect();
                prop_assert_eq!(segments, ["hooks", id.as_str(), "stop"]);
            }
        }
    }
}
