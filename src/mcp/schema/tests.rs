use super::*;

fn offer(real: &Value) -> Value {
    offered(&real.to_string()).schema.into()
}

fn alias(name: &str) -> String {
    Aliases::among([name]).offered(name).to_owned()
}

#[test]
fn a_schema_that_providers_take_is_offered_as_it_is() {
    let real = json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "type": "object",
        "properties": {"to": {"anyOf": [{"$ref": "#/$defs/to"}, {"type": "null"}]}},
        "required": ["to"],
        "additionalProperties": false,
        "$defs": {"to": {"default": {"properties": {"a b": true}}}},
    });
    assert_eq!(offer(&real), real);
}

#[test]
fn branches_at_the_top_become_one_object() {
    let way = |kind: &str| {
        let properties = json!({"kind": {"const": kind}, kind: {"type": "string"}});
        json!({"properties": properties, "required": ["kind", kind]})
    };
    let real = json!({
        "allOf": [{"$ref": "#/$defs/base"}],
        "oneOf": [way("card"), way("iban")],
        "not": {"required": ["pin"]},
        "$defs": {"base": {"properties": {"sum": {"type": "integer"}}, "required": ["sum"]}},
    });

    let Offered { schema, notes } = offered(&real.to_string());

    let properties = json!({
        "sum": {"type": "integer"},
        "kind": {"anyOf": [{"const": "card"}, {"const": "iban"}]},
        "card": {"type": "string"},
        "iban": {"type": "string"},
    });
    let required = ["kind", "sum"];
    assert_eq!(
        Value::from(schema),
        json!({"type": "object", "properties": properties, "required": required, "$defs": real["$defs"]})
    );
    assert_eq!(
        notes,
        [
            r#"The arguments must fit exactly one of these: card, kind = "card"; iban, kind = "iban"."#
        ]
    );
}

#[test]
fn references_still_lead_to_what_was_moved_or_renamed() {
    let real = json!({"anyOf": [{"properties": {
        "$top": {"type": "integer"},
        "skip": {"$ref": "#/anyOf/0/properties/$top"},
    }}]});

    let validator = jsonschema::validator_for(&offer(&real)).unwrap();

    assert!(validator.is_valid(&json!({"skip": 1})));
    assert!(!validator.is_valid(&json!({"skip": "1"})));
}

#[test]
fn older_drafts_and_bare_arrays_become_valid_2020_12() {
    let real = json!({
        "$schema": "http://json-schema.org/draft-04/schema#",
        "properties": {
            "n": {"minimum": 0, "exclusiveMinimum": true},
            "pair": {"type": "array", "items": [{"type": "string"}]},
            "any": {"type": ["array", "null"]},
        },
    });
    let properties = json!({
        "n": {"exclusiveMinimum": 0},
        "pair": {"type": "array", "prefixItems": [{"type": "string"}], "items": {}},
        "any": {"type": ["array", "null"], "items": {}},
    });
    assert_eq!(
        offer(&real),
        json!({"type": "object", "properties": properties})
    );
}

#[test]
fn aliases_are_mapped_back_at_any_depth_and_only_where_they_were_offered() {
    let real = json!({
        "properties": {"$filter": {}, "rows": {"items": {"$ref": "#/$defs/row"}}, "map": {}},
        "required": ["$filter"],
        "$defs": {"row": {"properties": {"a\"b": {}}, "additionalProperties": false}},
    });
    let (filter, quoted) = (alias("$filter"), alias("a\"b"));
    let arguments = |first: &str, second: &str| {
        format!(
            r#"{{ "{first}" : "{filter}", "rows":[{{"{second}":1.50}}],"map":{{"{filter}":1}}}}"#
        )
    };
    let call = arguments(&filter, &quoted);

    let renamed = with_real_names(&call, &real.to_string()).unwrap();

    assert!(jsonschema::is_valid(&offer(&real), &parse(&call)));
    assert_eq!(renamed, arguments("$filter", "a\\\"b"));
    assert_eq!(
        with_real_names(&renamed, &real.to_string()).unwrap(),
        renamed
    );
}

#[test]
fn mapping_back_has_a_budget() {
    let branches = vec![json!({"properties": {"$a": {}}}); 2000];
    let real = json!({"properties": {"rows": {"items": {"anyOf": branches}}}});
    let call = json!({"rows": vec![json!({alias("$a"): 1}); 2000]});

    let refusal = with_real_names(&call.to_string(), &real.to_string());

    assert!(refusal.unwrap_err().message.contains("too many parts"));
}
