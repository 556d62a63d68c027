//! The jsonschema crate's own validator is the reference for what a schema means.

use proptest::{prelude::*, sample::select, test_runner::Config};
use serde_json::{Value, json};

use crate::domain::{
    catalog::schema::Schema,
    testing::{body, seeded},
};

const DRAFTS: [&str; 5] = [
    "http://json-schema.org/draft-04/schema#",
    "http://json-schema.org/draft-06/schema#",
    "http://json-schema.org/draft-07/schema#",
    "https://json-schema.org/draft/2019-09/schema",
    "https://json-schema.org/draft/2020-12/schema",
];

fn assert_agreement(schema: &Value, values: impl IntoIterator<Item = Value>) {
    let Ok(reference) = jsonschema::options().offline().build(schema) else {
        return;
    };
    let ours = Schema::compile(&schema.to_string());
    let ours = ours.unwrap_or_else(|error| panic!("{schema}: {error}"));
    for value in values {
        let document = json!({"v": value});
        let fits = ours.check(&body(document.to_string())).is_ok();
        assert_eq!(
            fits,
            reference.is_valid(&document),
            "{schema} on {document}"
        );
    }
}

#[test]
fn only_the_newer_keyword_for_dependent_schemas_evaluates_members() {
    for keyword in ["dependencies", "dependentSchemas"] {
        let closed =
            json!({keyword: {"a": {"properties": {"a": true}}}, "unevaluatedProperties": false});
        assert_agreement(&json!({"properties": {"v": closed}}), [json!({"a": 1})]);
    }
}

fn values() -> impl Strategy<Value = Value> {
    let scalars = json!([
        null,
        true,
        false,
        0,
        -0.0,
        1,
        1.0,
        1.5,
        2,
        -3,
        1e30,
        9007199254740992_u64,
        9007199254740993_u64,
        "",
        "a",
        "b",
        "ab",
        "éé",
        "2026-01-31",
        "e30=",
        "{}"
    ]);
    let scalars = select(scalars.as_array().unwrap().clone());
    scalars.prop_recursive(2, 12, 3, |inner| {
        let members = prop::collection::vec(("a|b|ab", inner.clone()), 0..4);
        let items = prop::collection::vec(inner, 0..4);
        prop_oneof![
            members.prop_map(Value::from_iter),
            items.prop_map(Value::from)
        ]
    })
}

fn assertions() -> impl Strategy<Value = Value> + Clone {
    let fixed = json!([
        {}, {"type": "integer"}, {"type": ["number", "null"]}, {"type": "string"},
        {"type": ["array", "boolean"]}, {"type": "object"}, {"minimum": 1}, {"maximum": 1.5},
        {"maximum": 9007199254740992_u64}, {"exclusiveMinimum": 0}, {"exclusiveMaximum": 2},
        {"minimum": 1, "exclusiveMinimum": true}, {"multipleOf": 0.5}, {"multipleOf": 2},
        {"minLength": 2}, {"maxLength": 2}, {"minItems": 2}, {"maxItems": 1}, {"uniqueItems": true},
        {"minProperties": 2}, {"maxProperties": 1}, {"required": ["a"]}, {"pattern": "^a"},
        {"dependencies": {"a": ["b"]}}, {"dependentRequired": {"b": ["ab"]}}, {"format": "date"},
        {"format": "unheard-of"}, {"contentMediaType": "application/json"},
        {"contentEncoding": "base64"}, {"minContains": 0}, {"minContains": 2}, {"maxContains": 1},
        {"const": 1}, {"const": {"a": 1}}, {"enum": ["b", 1.0, null, [], [1], {}, "a", 0]},
        {"unevaluatedProperties": false}, {"unevaluatedItems": false},
        {"additionalProperties": false}, {"items": {"$ref": "#/properties/v"}},
    ]);
    select(fixed.as_array().unwrap().clone())
}

fn schemas(leaf: BoxedStrategy<Value>) -> impl Strategy<Value = Value> {
    leaf.prop_recursive(3, 24, 4, |inner| {
        let applicator = (0..18_usize, inner.clone(), inner.clone()).prop_map(|(at, a, b)| {
            json!([
                {"allOf": [a, b]}, {"anyOf": [a, b]}, {"oneOf": [a, b]}, {"not": a},
                {"if": a, "then": b}, {"if": a, "else": b}, {"properties": {"a": a, "b": b}},
                {"patternProperties": {"^a": a, "b$": b}}, {"additionalProperties": a},
                {"propertyNames": a}, {"items": a}, {"items": [a], "additionalItems": b},
                {"prefixItems": [a, b]}, {"contains": a}, {"dependencies": {"a": a}},
                {"dependentSchemas": {"b": a}}, {"unevaluatedProperties": a}, {"unevaluatedItems": a},
            ])[at]
                .take()
        });
        let parts = prop::collection::vec(prop_oneof![3 => applicator, 1 => assertions()], 1..4);
        parts.prop_map(|parts| {
            let keywords = parts.iter().flat_map(|it| it.as_object().unwrap().clone());
            Value::from_iter(keywords)
        })
    })
}

fn patterns() -> impl Strategy<Value = String> {
    let atom = select(
        &[
            "a", "b", "é", ".", "[ab]", "[^a]", r"\d", r"\W", r"\s", r"\p{L}",
        ][..],
    );
    let pattern = atom
        .prop_map(str::to_owned)
        .prop_recursive(4, 24, 4, |inner| {
            let count = select(&["*", "+", "?", "*?", "+?", "{2}", "{0,2}", "{1,3}?", "{2,}"][..]);
            let look = select(&["=", "!"][..]);
            prop_oneof![
                3 => prop::collection::vec(inner.clone(), 2..4).prop_map(|parts| parts.concat()),
                2 => (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("(?:{a}|{b})")),
                3 => (inner.clone(), count).prop_map(|(a, count)| format!("(?:{a}){count}")),
                1 => (look.clone(), inner.clone()).prop_map(|(look, a)| format!("(?{look}{a})")),
                1 => (look, "a|ab|b\\+|\\[\\^a\\]").prop_map(|(look, a)| format!("(?<{look}{a})")),
                1 => (inner, r"\^|\$|\\b|\\B").prop_map(|(a, edge)| a + &edge),
            ]
        });
    let frames = [
        ("", ""),
        ("^", "$"),
        ("(?i)^", ""),
        ("(a|b+)?", r"\1$"),
        ("^(?<n>.)", r"\k<n>"),
    ];
    (pattern, select(frames.to_vec())).prop_map(|(it, (start, end))| format!("{start}{it}{end}"))
}

proptest! {
    #![proptest_config(Config { cases: 1000, ..seeded() })]

    #[test]
    fn keywords_mean_what_they_do_to_the_library(
        draft in select(&DRAFTS[..]),
        schema in schemas(prop_oneof![
            8 => assertions(),
            1 => any::<bool>().prop_map(Value::from),
            1 => Just(json!({"$ref": "#/definitions/d", "minLength": 1})),
        ].boxed()),
        definition in schemas(assertions().boxed()),
        values in prop::collection::vec(values(), 20),
    ) {
        let schema = json!({"$schema": draft, "properties": {"v": schema}, "definitions": {"d": definition}});
        if super::super::references::check(&schema).is_ok() {
            assert_agreement(&schema, values);
        }
    }

    #[test]
    fn patterns_match_what_they_do_in_the_library(
        pattern in patterns(),
        texts in prop::collection::vec("[aabbAé1 \n]{0,6}", 20),
    ) {
        let schema = json!({"properties": {"v": {"pattern": pattern}}});
        assert_agreement(&schema, texts.into_iter().map(Value::from));
    }
}
