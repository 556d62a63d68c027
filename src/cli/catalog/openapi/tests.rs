use serde_json::{Value, json};

use super::{names::Names, specification::Specification};
use crate::domain::{body::Body, catalog::schema::Schema};

/// The schema of `POST /things/{id}`, or why it is skipped.
fn imported(version: &str, body: Value, schemas: Value) -> Result<Schema, String> {
    let post = json!({"requestBody": {"content": {"application/json": {"schema": body}}}});
    let document =
        json!({"openapi": version, "paths": {"/things/{id}": {"post": post}}, "s": schemas});
    let specification = Specification::parse(&document.to_string()).unwrap();
    let (_, operation) = specification.operations().remove(0);
    let (action, _) = operation?.draft(&mut Names::default())?;
    Ok(Schema::compile(&action.input_schema).unwrap())
}

fn admits(schema: &Schema, value: &Value) -> bool {
    let body = json!({"id": 1, "value": value}).to_string();
    schema.check(&Body::parse(body).unwrap()).is_ok()
}

#[test]
fn a_converted_schema_admits_what_the_api_does() {
    let schemas = json!({"Small": {"type": "integer", "maximum": 9}, "a/b": {"$ref": "#/s/Small"}});
    let small = json!({"$ref": "#/s/a~1b"});
    for (version, property, good, bad) in [
        (
            "3.0.0",
            json!({"type": "string", "enum": ["a"], "nullable": true}),
            json!(null),
            json!("b"),
        ),
        (
            "3.0.0",
            json!({"allOf": [small], "nullable": true}),
            json!(null),
            json!(10),
        ),
        (
            "3.0.0",
            json!({"$ref": "#/s/Small", "maximum": 5}),
            json!(7),
            json!(null),
        ),
        (
            "3.1.0",
            json!({"$ref": "#/s/Small", "maximum": 5}),
            json!(5),
            json!(7),
        ),
        (
            "3.0.0",
            json!({"maximum": 5, "exclusiveMaximum": false}),
            json!(5),
            json!(6),
        ),
        (
            "3.1.0",
            json!({"type": ["number", "null"], "exclusiveMaximum": 5}),
            json!(null),
            json!(5),
        ),
        (
            "3.1.0",
            json!({"oneOf": [small, small], "discriminator": {}}),
            json!(1),
            json!(10),
        ),
        (
            "3.1.0",
            json!({"properties": {"nullable": small, "$ref": false}}),
            json!({"nullable": 1}),
            json!({"nullable": 10}),
        ),
    ] {
        let closed =
            json!({"allOf": [{"properties": {"value": property}, "additionalProperties": false}]});
        let schema = imported(version, closed, schemas.clone()).unwrap();
        assert!(
            admits(&schema, &good) && !admits(&schema, &bad),
            "{property}"
        );
    }
}

#[test]
fn a_schema_that_cannot_be_carried_over_skips_its_operation() {
    let schemas =
        json!({"Loop": {"$ref": "#/s/Loop"}, "Whole": {"allOf": [{"$ref": "#/s/Whole"}]}});
    for (body, reason) in [
        (json!({"$ref": "#/s/Loop"}), "circle"),
        (json!({"$ref": "#/s/Whole"}), "itself"),
        (json!({"properties": {"a": {"$ref": "#/s/Loop"}}}), "loop"),
        (
            json!({"properties": {"a": {"$ref": "#/s/None"}}}),
            "not in the document",
        ),
        (
            json!({"properties": {"a": {"pattern": "("}}}),
            "not a valid JSON Schema",
        ),
    ] {
        let given = imported("3.1.0", body, schemas.clone()).unwrap_err();
        assert!(given.contains(reason), "{given}");
    }
}
