use proptest::prelude::*;
use serde_json::{Value, json};

use super::*;
use crate::domain::{
    error::Reason,
    testing::{body, joined, nested, objects, seeded},
};

fn show(paths: &[&str]) -> Result<Vec<String>> {
    check_show(paths.iter().map(ToString::to_string).collect())
}

fn summary(text: impl Into<String>, paths: &[&str]) -> Summary {
    Summary::of(&body(text), &show(paths).unwrap()).unwrap()
}

fn stored(summary: &Summary) -> String {
    serde_json::to_string(summary).unwrap()
}

#[test]
fn lists_shown_fields_first_and_the_rest_without_values() {
    let text = r#"{"to":{"email":"zoë@x.io"},"count":1.50e2,"tags":[true,null],"name":""}"#;
    let summary = summary(text, &["count", "/name", "/absent"]);
    assert_eq!(summary.size_bytes as usize, text.len());
    assert_eq!(summary.sha256, hex::encode(body(text).sha256()));
    assert_eq!(
        json!(summary.fields),
        json!([
            {"path": "/count", "type": "number", "value": "1.50e2"},
            {"path": "/name", "type": "string", "value": ""},
            {"path": "/to", "type": "object", "length": 1},
            {"path": "/tags", "type": "array", "length": 2},
            {"path": "/to/email", "type": "string", "length": 8},
            {"path": "/tags/0", "type": "boolean"},
            {"path": "/tags/1", "type": "null"},
        ])
    );
}

#[test]
fn names_that_may_be_personal_are_counted_with_all_beneath_them() {
    let text = json!({"by": {
        "ann@x.io": {"role": "admin"},
        "Ann Lee": 1,
        "4111111111111111": 1,
        "DE89370400440532013000": 1,
        "f47ac10b-58cc-4372-a567-0e02b2c3d479": 1,
        "address_line2": 1,
    }});
    let summary = summary(text.to_string(), &[]);
    let paths: Vec<_> = summary.fields.iter().map(|field| &field.path).collect();
    assert_eq!(paths, ["/by", "/by/address_line2"]);
    assert_eq!((summary.unlisted_names, summary.omitted_fields), (5, 0));
}

#[test]
fn padding_cannot_hide_a_shown_field() {
    let fields = joined(5000, ",", |n| format!(r#""f{n}":0"#));
    let (long, spaces) = ("é".repeat(50_000), " ".repeat(50_000));
    let text = format!(r#"{{{fields},"name":"{long}","events":[{spaces}"\u002a"],"count":500}}"#);
    let summary = summary(text, &["name", "events", "count"]);
    let [name, events, count, ..] = summary.fields.as_slice() else {
        panic!("too few fields");
    };
    assert!(name.value_truncated && name.length == 50_000);
    assert_eq!(events.value.as_deref(), Some(r#"["*"]"#));
    assert_eq!(count.value.as_deref(), Some("500"));
    assert_eq!(summary.fields.len() + summary.omitted_fields as usize, 5003);
}

#[test]
fn nothing_in_a_value_that_is_shown_whole_counts_as_left_out() {
    let text = json!({"ids": vec![1; 300], "to": {"a@example.com": 1}}).to_string();
    let shown = summary(&text, &["/ids", "/to"]);
    assert_eq!((shown.omitted_fields, shown.unlisted_names), (0, 0));
    let hidden = summary(&text, &[]);
    assert_eq!((hidden.omitted_fields, hidden.unlisted_names), (174, 1));
}

#[test]
fn stays_bounded_at_the_worst() {
    let names: Vec<_> = (0..32)
        .map(|n| format!("{}{n:02}", "n".repeat(125)))
        .collect();
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    let nuls = r"\u0000".repeat(2000);
    let shown = joined(32, ",", |n| format!(r#""{}":"{nuls}""#, names[n]));
    let deep = nested(&format!(r#"{{"{}":"#, "k".repeat(64)), "0", "}", 64);
    let respelled = nested(&format!(r#"{{"k{}":"#, "_".repeat(63)), "0", "}", 64);
    let chain: Vec<_> = (32..64).map(|levels| "/k".repeat(levels)).collect();
    let chain: Vec<_> = chain.iter().map(String::as_str).collect();
    for summary in [
        summary(
            format!(
                r#"{{{shown},"rest":[{}]}}"#,
                joined(999, ",", |n| n.to_string())
            ),
            &names,
        ),
        summary(deep, &[]),
        summary(respelled, &chain),
    ] {
        assert!(stored(&summary).len() <= MAX_SUMMARY_BYTES);
        assert!(summary.omitted_fields > 0);
    }
}

#[test]
fn refuses_a_second_spelling_of_a_shown_field() {
    let show = show(&["url", "events", "to.user_id"]).unwrap();
    for text in [
        r#"{"url":"a","URL":"b"}"#,
        r#"{"events":[],"eventſ":["*"]}"#,
        r#"{"eventſ":["*"]}"#,
        r#"{"to":{"user_id":1},"To":{"user_id":2}}"#,
        r#"{"to":{"user_id":1,"userId":2}}"#,
    ] {
        let error = Summary::of(&body(text), &show).unwrap_err();
        assert_eq!(error.reason, Reason::InvalidBody, "{text}");
    }
    let unrelated = summary(r#"{"id":1,"_id":2,"a":{"ID":3},"A":4}"#, &["id"]);
    assert_eq!(unrelated.fields.len(), 5);
}

#[test]
fn a_lone_other_spelling_is_listed_first_without_its_value() {
    let first = &summary(r#"{"a":1,"Count":500}"#, &["count"]).fields[0];
    assert_eq!((first.path.as_str(), &first.value), ("/Count", &None));
}

#[test]
fn show_lists_are_normalised_or_refused() {
    assert_eq!(
        show(&[" count ", "/count", "a.b", "a/0", "/a.b", "/x~1y"]).unwrap(),
        ["/count", "/a/b", "/a/0", "/a.b", "/x~1y"]
    );
    for bad in [
        "",
        "/",
        "/a//b",
        "/a/*/b",
        "$.a",
        "/a~b",
        "/a\0",
        &"a".repeat(128),
    ] {
        assert!(
            show(&["ok", bad]).unwrap_err().message.contains("show[1]"),
            "{bad}"
        );
    }
    assert_eq!(show(&["a"; 33]).unwrap_err().reason, Reason::LimitExceeded);
}

/// How many values could be listed, and how many names could not.
fn census(value: &Value) -> (usize, u32) {
    let listed = |value| {
        let (values, names) = census(value);
        (values + 1, names)
    };
    let parts: Vec<_> = match value {
        Value::Array(items) => items.iter().map(listed).collect(),
        Value::Object(members) => members
            .iter()
            .map(|(key, value)| {
                if key.contains('@') {
                    (0, 1)
                } else {
                    listed(value)
                }
            })
            .collect(),
        _ => Vec::new(),
    };
    parts
        .iter()
        .fold((0, 0), |sum, part| (sum.0 + part.0, sum.1 + part.1))
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn accounts_for_everything_and_leaks_nothing(
        mut value in objects("[a-e]|MARK@[a-z]", "MARK[a-z]{0,3}"),
        note in "(?s)[^M]{0,40}",
    ) {
        value["note"] = note.clone().into();
        let summary = summary(value.to_string(), &["note"]);
        let text = stored(&summary);
        prop_assert!(!text.contains("MARK"));
        prop_assert_eq!(&serde_json::from_str::<Summary>(&text).unwrap(), &summary);
        prop_assert_eq!(summary.fields[0].value.as_ref(), Some(&note));
        for field in &summary.fields[1..] {
            prop_assert!(field.value.is_none() && value.pointer(&field.path).is_some());
        }
        let values = summary.fields.len() + summary.omitted_fields as usize;
        prop_assert_eq!((values, summary.unlisted_names), census(&value));
    }
}
