//! Cuts a tool's result down to what an entry can hold.

use serde::{Deserialize, Serialize};
use serde_json::{
    Value, json,
    value::{RawValue, to_raw_value},
};

use super::abridged::{Abridged, SLACK_BYTES};
use crate::domain::{execution::MAX_RESULT_BYTES, text};

const NOTICE: &str = "[Holdgate cut this result to fit its limit of 1 MiB. The rest is left out.]";
/// Leaves room for the notice, and for what a block keeps past its budget.
const ROOM: usize = MAX_RESULT_BYTES - 4 * SLACK_BYTES;

#[derive(Default, Deserialize, Serialize)]
#[serde(default, rename_all = "camelCase")]
struct ToolResult {
    content: Option<Vec<Box<RawValue>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    structured_content: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    is_error: Option<bool>,
}

/// A valid result that ends in a notice. Only text is ever cut short: an image or structured
/// content is kept whole or left out.
pub fn cut(result: &RawValue) -> String {
    let whole: ToolResult = serde_json::from_str(result.get()).unwrap_or_default();
    let (mut kept, mut room, mut read) = (Vec::new(), ROOM, 0);
    for block in whole.content.into_iter().flatten() {
        let size = block.get().len() + 1;
        read += size;
        // Further in, a block that looks small may have been abridged as it arrived.
        if read <= ROOM || size <= room && is_text(block.get()) {
            room -= size;
            kept.push(block);
        } else if let Some(start) = start_of(&block, room) {
            kept.push(start);
            room = 0;
        }
        if room == 0 {
            break;
        }
    }
    let structured_content = match whole.structured_content {
        Some(json) if json.get().len() <= room => Some(json),
        // Escaping can make it twice as long.
        Some(json) if kept.is_empty() => {
            kept.extend(text_block(text::clip(json.get(), room / 2)));
            None
        }
        _ => None,
    };
    kept.extend(text_block(NOTICE));
    let result = ToolResult {
        content: Some(kept),
        structured_content,
        is_error: whole.is_error,
    };
    serde_json::to_string(&result).expect("it is plain data")
}

fn start_of(block: &RawValue, room: usize) -> Option<Box<RawValue>> {
    let mut start = Abridged::new(0, room);
    block.get().bytes().for_each(|byte| start.push(byte));
    let start = String::from_utf8(start.json).ok()?;
    let fits = start.len() <= room + 2 * SLACK_BYTES && is_text(&start);
    RawValue::from_string(start).ok().filter(|_| fits)
}

fn is_text(block: &str) -> bool {
    let block: Value = serde_json::from_str(block).unwrap_or_default();
    let resource = &block["resource"];
    block["type"] == "text" && block["text"].is_string()
        || block["type"] == "resource"
            && resource["text"].is_string()
            && resource["uri"].is_string()
}

fn text_block(text: &str) -> Option<Box<RawValue>> {
    to_raw_value(&json!({"type": "text", "text": text})).ok()
}
