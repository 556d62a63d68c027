//! Actions as tools.

use rmcp::model::{JsonObject, MetaObject, Tool};
use serde_json::{Value, json};

use crate::{domain::body::without_bom, outbound::mcp::HEADER_ANNOTATION, service::Offer};

const MAY_BE_HELD: &str = "A call may be held until a person approves it.";
const NEVER_HELD: &str = "A call is not held for approval.";

pub fn tool(offer: Offer) -> Tool {
    let note = if offer.may_be_held {
        MAY_BE_HELD
    } else {
        NEVER_HELD
    };
    let description = format!("{}\n\n{note}", offer.description.trim());
    let meta = [("holdgate/mayBeHeld".to_owned(), offer.may_be_held.into())];
    let schema = schema(&offer.input_schema);
    Tool::new(offer.name, description.trim_start().to_owned(), schema)
        .with_meta(MetaObject(meta.into_iter().collect()))
}

/// The same rules in the shape that MCP demands. Clients refuse a whole list for one odd schema.
fn schema(text: &str) -> JsonObject {
    let mut schema = serde_json::from_str(without_bom(text)).unwrap_or(Value::Bool(true));
    tidy(&mut schema);
    let mut schema: JsonObject = serde_json::from_value(schema).unwrap_or_default();
    schema.insert("type".into(), "object".into());
    schema.entry("properties").or_insert(json!({}));
    schema
}

fn tidy(schema: &mut Value) {
    match schema {
        Value::Bool(true) => *schema = json!({}),
        Value::Bool(false) => *schema = json!({"not": {}}),
        Value::Object(keywords) => {
            // It is for the hop to the upstream. Here it would put arguments into proxies' logs.
            keywords.remove(HEADER_ANNOTATION);
            if let Some(Value::Object(properties)) = keywords.get_mut("properties") {
                properties.values_mut().for_each(tidy);
            }
        }
        _ => {}
    }
}
