mod agreement;
mod work;

use serde_json::json;

use super::*;
use crate::domain::testing::{body, joined, nested, on_a_small_stack};

const CLOSED: &str = r#"{"unevaluatedProperties":false,"allOf":["#;

fn check(schema: &Value, text: &str) -> Result<()> {
    Schema::compile(&schema.to_string())
        .unwrap()
        .check(&body(text))
}

#[test]
fn names_the_place_and_the_rule() {
    let schema = json!({
        "required": ["items"],
        "properties": {"items": {"items": {"$ref": "#/$defs/item"}}},
        "$defs": {"item": {"properties": {"count": {"maximum": 10}}}},
    });
    assert_eq!(
        check(&schema, r#"{"items":[{"count":10},{"count":-1e999}]}"#),
        Ok(())
    );
    let error = check(&schema, r#"{"items":[{},{"count":1e999}]}"#).unwrap_err();
    assert_eq!(error.reason, Reason::InvalidBody);
    assert!(
        error.message.contains("/items/1/count") && error.message.contains("maximum of 10"),
        "{error}"
    );
    assert!(
        check(&schema, "{}")
            .unwrap_err()
            .message
            .contains(r#""items" is a required"#)
    );
}

#[test]
fn a_part_may_be_in_another_draft() {
    let old = json!({"$schema": "http://json-schema.org/draft-04/schema#", "maximum": 5, "exclusiveMaximum": true});
    let schema = json!({"properties": {"n": old}});
    assert_eq!(check(&schema, r#"{"n":4}"#), Ok(()));
    assert!(check(&schema, r#"{"n":5}"#).is_err());
}

#[test]
fn quotes_no_value_and_no_personal_name() {
    let text = r#"{"secret@x.io":{"4111111111":"secret"}}"#;
    let inner = |rule| json!({"additionalProperties": {"additionalProperties": rule}});
    for schema in [
        json!({"additionalProperties": false}),
        json!({"properties": {"a": true}, "additionalProperties": false}),
        json!({"unevaluatedProperties": false}),
        json!({"propertyNames": {"maxLength": 2}}),
        json!({"patternProperties": {"@": {"type": "string"}}}),
        json!({"const": 1}),
        inner(json!({"enum": ["a"]})),
        inner(json!({"pattern": "^a"})),
        inner(json!({"maxLength": 1})),
        inner(json!({"not": {}})),
        inner(json!({"anyOf": [{"type": "null"}]})),
    ] {
        let message = check(&schema, text).unwrap_err().message;
        assert!(
            !message.contains("secret") && !message.contains("4111"),
            "{message}"
        );
    }
}

#[test]
fn refuses_bad_schemas() {
    for text in [
        "",
        "[]",
        r#"{"type":"text"}"#,
        &nested(CLOSED, "{}", "]}", 5),
        r#"{"pattern":"("}"#,
        r#"{"patternProperties":{"(a)\\2":{}}}"#,
        r##"{"$ref":"#/elsewhere","elsewhere":{"minimum":"1"}}"##,
        r#"{"$ref":"other.json"}"#,
        r#"{"$schema":"urn:example:unknown"}"#,
        r##"{"$ref":"#/$defs/absent"}"##,
        r##"{"$ref":"#"}"##,
        r##"{"properties":{"a":{"allOf":[{"$ref":"#/properties/a"}]}}}"##,
    ] {
        let error = Schema::compile(text).unwrap_err();
        assert_eq!(error.reason, Reason::InvalidArgument, "{text}");
    }
    let padded = |size: usize| format!("\u{feff}{{}}{}", " ".repeat(size - 5));
    assert!(Schema::compile(&padded(MAX_SCHEMA_BYTES)).is_ok());
    let error = Schema::compile(&padded(MAX_SCHEMA_BYTES + 1)).unwrap_err();
    assert_eq!(error.reason, Reason::LimitExceeded);
}

#[test]
fn the_deepest_schemas_and_bodies_fit_the_stack() {
    on_a_small_stack(|| {
        let step = r##"{"type":"object","properties":{"a":{"$ref":"#"}}}"##;
        let fits = nested(r#"{"a":"#, "{}", "}", 63);
        for schema in [
            nested(r#"{"allOf":["#, step, "]}", 10),
            nested(r#"{"anyOf":[false,"#, step, "]}", 10),
            nested(r#"{"oneOf":[false,"#, step, "]}", 10),
            nested(CLOSED, &nested(r#"{"oneOf":["#, step, "]}", 6), "]}", 4),
            nested(
                r#"{"type":"object","additionalProperties":"#,
                r#"{"type":"object"}"#,
                "}",
                126,
            ),
        ] {
            let schema = Schema::compile(&schema).unwrap();
            assert_eq!(schema.check(&body(&fits)), Ok(()));
            for levels in [4, 8, 64] {
                assert_eq!(
                    schema
                        .check(&body(nested(r#"{"a":"#, "1", "}", levels)))
                        .unwrap_err()
                        .reason,
                    Reason::InvalidBody
                );
            }
        }
        let links = joined(5000, ",", |n| {
            format!(r##""{n}":{{"$ref":"#/$defs/{}"}}"##, n + 1)
        });
        let chain = format!(r##"{{"$ref":"#/$defs/0","$defs":{{{links},"5000":{{}}}}}}"##);
        assert!(
            Schema::compile(&chain)
                .unwrap_err()
                .message
                .contains("chains more than")
        );
    });
}

#[test]
fn deep_parts_that_refer_to_each_other_fit_the_stack() {
    on_a_small_stack(|| {
        let parts = joined(190, ",", |n| {
            let next = format!(r##"{{"$ref":"#/$defs/{}"}}"##, (n + 1) % 190);
            format!(r#""{n}":{}"#, nested(r#"{"items":"#, &next, "}", 124))
        });
        let schema = format!(r##"{{"$ref":"#/$defs/0","$defs":{{{parts}}}}}"##);
        assert_eq!(Schema::compile(&schema).unwrap().check(&body("{}")), Ok(()));
    });
}

#[test]
fn a_schema_that_branches_at_every_level_does_not_blow_up() {
    let branch =
        |name: &str| json!({"type": "object", "properties": {"a": {"$ref": "#"}, name: true}});
    for keyword in ["anyOf", "oneOf", "allOf"] {
        for closed in [false, true] {
            let mut schema = json!({keyword: [branch("b"), branch("c")]});
            if closed {
                schema["unevaluatedProperties"] = false.into();
            }
            for levels in [3, 63] {
                assert!(check(&schema, &nested(r#"{"a":"#, "1", "}", levels)).is_err());
                let fits = check(&schema, &nested(r#"{"a":"#, "{}", "}", levels)).is_ok();
                assert_eq!(fits, keyword != "oneOf");
            }
        }
    }
}
