//! Actions as tools.

use rmcp::model::{MetaObject, Tool};

use super::schema;
use crate::service::OfferedTool;

const MAY_BE_HELD: &str = "A call may be held until a person approves it.";
const NEVER_HELD: &str = "A call is not held for approval.";

pub fn tool(offer: OfferedTool) -> Tool {
    let offered = schema::offered(&offer.input_schema);
    let mut paragraphs = vec![offer.description.trim()];
    paragraphs.extend(offered.notes.iter().map(String::as_str));
    paragraphs.push(if offer.may_be_held {
        MAY_BE_HELD
    } else {
        NEVER_HELD
    });
    let description = paragraphs.join("\n\n").trim_start().to_owned();
    let meta = [("holdgate/mayBeHeld".to_owned(), offer.may_be_held.into())];
    let mut tool = Tool::new(offer.tool_name, description, offered.schema)
        .with_meta(MetaObject(meta.into_iter().collect()));
    tool.title = Some(offer.action).filter(|action| *action != tool.name);
    if !offer.annotations.is_empty() {
        tool.annotations = serde_json::from_value(offer.annotations.into()).ok();
    }
    tool
}
