//! The backends and actions that the demo tenant starts with.

use serde_json::{Value, json};

use crate::proto::{Action, Backend, CallerBackend, HttpBackend, backend::Kind};

pub const DEFAULT_BACKEND: &str = "default";
const CALLER_BACKEND: &str = "caller";

pub fn backends(demo_backend_url: &str) -> [Backend; 2] {
    let http = HttpBackend {
        base_url: demo_backend_url.into(),
        ..Default::default()
    };
    [
        Backend {
            name: DEFAULT_BACKEND.into(),
            idempotent: true,
            kind: Some(Kind::Http(http)),
            ..Default::default()
        },
        Backend {
            name: CALLER_BACKEND.into(),
            kind: Some(Kind::Caller(CallerBackend {})),
            ..Default::default()
        },
    ]
}

pub fn actions() -> [Action; 7] {
    let name = json!({ "type": "string" });
    let id = |kind: &str| {
        let description = format!("Such as {kind}_1. Left out, it is the newest {kind}.");
        json!({ "type": ["string", "integer"], "description": description })
    };
    let count =
        json!({ "type": "integer", "description": "How many: 1 by default, 1000000 at most." });
    let events = json!({ "type": ["array", "string"], "items": { "type": "string" } });
    [
        on_demo_backend(
            "create_voucher",
            "Creates one voucher or many.",
            json!({ "name": name, "count": count }),
        ),
        on_demo_backend(
            "redeem_voucher",
            "Redeems a voucher.",
            json!({ "id": id("voucher") }),
        ),
        on_demo_backend(
            "create_campaign",
            "Creates a campaign.",
            json!({ "name": name }),
        ),
        on_demo_backend(
            "update_campaign",
            "Renames a campaign.",
            json!({ "id": id("campaign"), "name": name }),
        ),
        on_demo_backend(
            "create_webhook",
            "Registers a webhook with the demo shop, which never calls it.",
            json!({ "name": name, "url": { "type": "string" }, "events": events }),
        ),
        on_demo_backend(
            "delete_webhook",
            "Deletes one of the demo shop's webhooks.",
            json!({ "id": id("webhook") }),
        ),
        Action {
            name: "send_invoice".into(),
            description: "Sends an invoice. The agent's own function runs it once it is approved."
                .into(),
            backend: CALLER_BACKEND.into(),
            show: ["/customer", "/amount", "/currency"]
                .map(String::from)
                .into(),
            editable: vec!["/amount".into()],
            ..Default::default()
        },
    ]
}

fn on_demo_backend(name: &str, description: &str, properties: Value) -> Action {
    Action {
        name: name.into(),
        description: description.into(),
        input_schema: json!({ "type": "object", "properties": properties }).to_string(),
        editable: ["count", "name"]
            .into_iter()
            .filter(|field| properties.get(field).is_some())
            .map(String::from)
            .collect(),
        ..Default::default()
    }
}
