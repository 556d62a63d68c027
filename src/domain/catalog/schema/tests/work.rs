//! What the budget refuses, and what it must not.

use serde_json::{Value, json};

use crate::domain::{
    catalog::schema::Schema,
    error::Result,
    testing::{body, joined},
};

const DRAFT_7: &str = "http://json-schema.org/draft-07/schema#";

/// `schema` and `value` are those of the body's one member.
fn check(schema: &Value, value: Value) -> Result<()> {
    let root = json!({"properties": {"v": schema}});
    super::check(&root, &json!({"v": value}).to_string())
}

fn many(schema: Value) -> Value {
    json!({"allOf": vec![schema; 2000]})
}

#[test]
fn a_costly_check_is_refused_whatever_the_keyword() {
    let letters = |count| Value::from("a".repeat(count));
    let numbers = || Value::from_iter(0..20_000);
    let members = || Value::from_iter((0..20_000).map(|n| (n.to_string(), n)));
    let long_name = || json!({"a".repeat(64_000): 1});
    let password = r"(?=.*[a-z])(?=.*\d)";
    for (schema, value) in [
        (json!({"pattern": password}), letters(64_000)),
        (json!({"not": {"pattern": r"^(a*)*\1b"}}), letters(40)),
        (json!({"patternProperties": {password: false}}), long_name()),
        (json!({"propertyNames": {"pattern": password}}), long_name()),
        (json!({"items": many(json!(true))}), numbers()),
        (
            json!({"items": many(json!({"multipleOf": 1e-300}))}),
            json!(vec![1e300; 2000]),
        ),
        (
            json!({"contains": {"not": many(json!({"minimum": 0}))}}),
            numbers(),
        ),
        (many(json!({"uniqueItems": true})), numbers()),
        (
            json!({"items": many(json!({"enum": [1, 2]}))}),
            json!(vec![1; 20_000]),
        ),
        (many(json!({"unevaluatedProperties": true})), members()),
        (many(json!({"minLength": 1})), letters(1_000_000)),
        (
            json!({"$schema": DRAFT_7, "format": "regex"}),
            letters(1_000_000),
        ),
    ] {
        let error = check(&schema, value).unwrap_err();
        assert!(
            error.message.contains("more work than the limit"),
            "{error}"
        );
    }
}

#[test]
fn a_costly_schema_is_refused() {
    let colliding = Vec::from_iter((0..5000).map(|n| json!([n])));
    let folded = (0..100).map(|n| json!({"pattern": format!(r"(?i)[\s\S{n}]")}));
    for schema in [
        json!({"pattern": "(((ab){1000}){1000}){1000}"}),
        json!({"pattern": r"\cA".repeat(20_000)}),
        json!({"pattern": joined(5000, "", |n| format!(r"[\p{{L}}{n}]"))}),
        json!({"allOf": Vec::from_iter(folded)}),
        json!({"$schema": "http://json-schema.org/draft-04/schema#", "enum": colliding}),
    ] {
        let error = Schema::compile(&schema.to_string()).unwrap_err();
        assert!(error.message.contains("more work to compile"), "{error}");
    }
}

#[test]
fn look_arounds_and_back_references_work_on_ordinary_values() {
    for (pattern, good, bad) in [
        (r"(?=.*[a-z])(?=.*\d)", "correct horse 4", "correct horse"),
        (r"^(?!-)[a-z0-9-]{1,63}(?<!-)$", "a-b", "a-"),
        (r#"^(["'])[^"']*\1$"#, "'a'", "'a\""),
        (r"^(?:(a)|b)\1c$", "bc", "ac"),
        (r"(?<=\1-(\d))x", "1-1x", "1-2x"),
    ] {
        let schema = json!({"pattern": pattern});
        assert_eq!(check(&schema, good.into()), Ok(()), "{pattern}");
        let error = check(&schema, bad.into()).unwrap_err();
        assert!(error.message.contains("does not match"), "{error}");
    }
}

#[test]
fn a_plain_pattern_has_an_answer_where_backtracking_would_not_end() {
    for pattern in [r"^([a-z]+\s?)*$", "[a-z]+@", "^(a|aa)+$", ".*a.*b"] {
        let text = "a".repeat(64_000) + "!";
        let error = check(&json!({"pattern": pattern}), text.into()).unwrap_err();
        assert!(error.message.contains("does not match"), "{error}");
    }
}

#[test]
fn ordinary_bodies_of_a_mebibyte_pass() {
    let kind = |n: usize| {
        json!({
            "type": "object",
            "required": ["id", "kind", "price"],
            "additionalProperties": false,
            "properties": {
                "id": {"type": "string", "maxLength": 40, "pattern": "^[A-Z]{2}[0-9a-f]{8}$"},
                "kind": {"const": format!("k{n}")},
                "price": {"type": "number", "minimum": 0, "multipleOf": 0.01},
            },
        })
    };
    let line =
        |n| json!({"id": format!("AC{n:08x}"), "kind": format!("k{}", n % 10), "price": 19.99});
    let lines = json!({"uniqueItems": true, "items": {"oneOf": Vec::from_iter((0..10).map(kind))}});
    let base64 = "^(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$";
    let digit = json!({"type": "integer", "minimum": 0, "maximum": 9});
    for (schema, value) in [
        (lines, Value::from_iter((0..22_000).map(line))),
        (json!({"items": digit}), json!(vec![1; 520_000])),
        (
            json!({"pattern": r"^(.|\n)*$"}),
            "a line\n".repeat(130_000).into(),
        ),
        (json!({"pattern": base64}), "QUJD".repeat(260_000).into()),
        (
            json!({"pattern": r"^(?=.*\d)(?=.*[a-z]).{8,}$"}),
            ("a1".to_owned() + &"Z".repeat(1_040_000)).into(),
        ),
    ] {
        let root = json!({"properties": {"v": schema}}).to_string();
        let body = body(json!({"v": value}).to_string());
        assert!(body.text().len() > 1_000_000);
        assert_eq!(
            Schema::compile(&root).unwrap().check(&body),
            Ok(()),
            "{schema}"
        );
    }
}
