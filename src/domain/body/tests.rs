use proptest::prelude::*;
use serde_json::Value;

use super::*;
use crate::domain::testing::{body, joined, nested, objects, seeded};

fn refusal(text: impl Into<String>) -> Error {
    Body::parse(text.into()).unwrap_err()
}

#[test]
fn keeps_the_bytes_that_came() {
    let text = "\u{feff} {\"a\" : 1e999,\r\n\"b\":123456789012345678901234567890.10} \n";
    let parsed = body(text);
    assert_eq!(parsed.text(), text);
    let numbers: Vec<_> = parsed.root().members().map(|(_, v)| v.raw()).collect();
    assert_eq!(numbers, ["1e999", "123456789012345678901234567890.10"]);
}

#[test]
fn blank_means_an_empty_object() {
    for blank in ["", " \r\n\t", "\u{feff}", "\u{feff}\n"] {
        assert_eq!(body(blank).text(), "{}");
    }
    assert_eq!(
        hex::encode(body("").sha256()),
        "44136fa355b3678a1146ad16f7e8649e94fb4fc21fe77e8310c060f61caaff8a"
    );
}

#[test]
fn refuses_what_is_not_one_object_and_quotes_none_of_it() {
    for text in [
        r#""secret""#,
        r#"["secret"]"#,
        "null",
        r#"{"secret":1}{}"#,
        r#"{"secret":1,}"#,
        r#"{"a":secret}"#,
        r#"{'secret':1}"#,
        r#"{"secret":01}"#,
        r#"{"secret":NaN}"#,
        r#"{"a":"secret\x"}"#,
        "{\"a\":\"secret\n\"}",
        r#"{"secret":1 /**/}"#,
        r#"{"a":"secret"#,
    ] {
        let error = refusal(text);
        assert_eq!(error.reason, Reason::InvalidBody, "{text}");
        assert!(!error.message.contains("secret"), "{error}");
    }
    assert!(
        refusal("{\n  \"a\": x}")
            .message
            .contains("line 2 column 8")
    );
    assert_eq!(format!("{:?}", body(r#"{"a":1}"#)), "Body(7 bytes)");
}

#[test]
fn refuses_duplicate_keys_however_they_are_written() {
    let many = joined(100, ",", |n| format!(r#""k{n}":0"#));
    for text in [
        r#"{"count":1,"\u0063ount":500}"#,
        r#"{"a":[{"b":{"x/":1,"x\/":2}}]}"#,
        r#"{"😀":1,"\ud83d\ude00":2}"#,
        r#"{"a\ud800":1,"a\udc00":2}"#,
        &format!(r#"{{{many},"k\u0037":1}}"#),
    ] {
        assert!(refusal(text).message.contains("duplicate key"), "{text}");
    }
    let error = refusal("{\"secret\":1,\n \"secret\":2}");
    assert_eq!(error.reason, Reason::InvalidBody);
    assert!(error.message.contains("line 2 column 2") && !error.message.contains("secret"));
    assert_eq!(body(r#"{"a":{"a":"a"},"b":{"a":1},"A":2}"#).root().len(), 3);
}

#[test]
fn limits_are_exact() {
    let of_size = |size: usize| format!(r#"{{"a":"{}"}}"#, "x".repeat(size - 8));
    assert_eq!(body(of_size(MAX_BODY_BYTES)).text().len(), MAX_BODY_BYTES);
    assert_eq!(
        refusal(of_size(MAX_BODY_BYTES + 1)).reason,
        Reason::BodyTooLarge
    );

    let of_depth = |levels: usize| format!(r#"{{"a":{}}}"#, nested("[", "0", "]", levels - 1));
    assert_eq!(body(of_depth(64)).root().len(), 1);
    for levels in [65, 400_000] {
        assert_eq!(refusal(of_depth(levels)).reason, Reason::LimitExceeded);
    }
}

#[test]
fn half_a_surrogate_pair_reads_as_one_replacement_character() {
    let parsed = body(r#"{"a":"x\ud83d\n\ude00y"}"#);
    let (_, value) = parsed.root().members().next().unwrap();
    assert_eq!(value.text(), "x\u{fffd}\n\u{fffd}y");
}

#[test]
fn every_letter_folds_like_its_other_cases() {
    for c in ('\0'..='\u{1ffff}').filter(|c| c.is_lowercase() || c.is_uppercase()) {
        let folded = names::fold(&c.to_string());
        assert!(
            names::folds_to(&c.to_uppercase().to_string(), &folded),
            "{c}"
        );
        assert!(
            names::folds_to(&c.to_lowercase().to_string(), &folded),
            "{c}"
        );
    }
}

fn rebuild(json: Json<'_>) -> Value {
    match json.kind() {
        Kind::String => json.text().into(),
        Kind::Array => json.items().map(rebuild).collect(),
        Kind::Object => json
            .members()
            .map(|(k, v)| (k.text(), rebuild(v)))
            .collect(),
        _ => json.raw().parse().unwrap(),
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn reads_what_serde_json_wrote(value in objects("(?s).{0,4}", "(?s).{0,8}")) {
        for text in [format!("{value}"), format!("{value:#}")] {
            prop_assert_eq!(&rebuild(body(text).root()), &value);
        }
    }

    #[test]
    fn agrees_with_serde_json_on_damaged_text(
        value in objects("[a-z]{8}", r#"[a-z"\\]{0,4}"#),
        at: prop::sample::Index,
        damage in r#"[\[\]{}",:\\ 0.-]?"#,
    ) {
        let mut text = value.to_string();
        let at = at.index(text.len());
        text.replace_range(at..=at, &damage);
        let expected = text.parse().ok().filter(Value::is_object);
        let read = Body::parse(text).ok().map(|body| rebuild(body.root()));
        prop_assert_eq!(read, expected);
    }
}
