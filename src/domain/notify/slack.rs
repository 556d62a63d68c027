//! An event as a Slack message. Whatever a caller wrote goes into `plain_text`, in which Slack
//! finds no mention, link or formatting. Also what Slack asks of a sender.

use std::time::Duration;

use serde_json::{Value, json};

use super::delivery::Refusal;
use crate::domain::{
    access::Actor,
    approvals::{Status, patch::FieldChange, summary::Summary},
    events::Event,
    public_url::PublicUrl,
};

/// An incoming webhook takes one message a second.
pub const PACE: Duration = Duration::from_secs(1);
/// The errors that every message gets until somebody mends the webhook, its channel or its workspace.
const ENDPOINT_ERRORS: [&str; 11] = [
    "action_prohibited",
    "channel_is_archived",
    "channel_not_found",
    "invalid_token",
    "no_active_hooks",
    "no_service",
    "no_service_id",
    "no_team",
    "posting_to_general_channel_denied",
    "team_disabled",
    "user_not_found",
];

/// Slack takes 10 fields in a section, 2,000 characters in a field, 3,000 in a section's text and
/// 150 in a header. It also refuses blocks of more than about 13,000 characters in all.
const FIELDS_IN_SECTION: usize = 10;
const MAX_FIELDS: usize = 20;
const PATH_BYTES: usize = 100;
const VALUE_BYTES: usize = 300;
const LINE_BYTES: usize = 1000;

pub fn message(event: &Event, site: Option<&PublicUrl>) -> Value {
    let title = title(&event.name);
    let mut blocks = vec![
        json!({"type": "header", "text": plain(&title)}),
        line("Action", &event.action),
        line("By", &who(&event.actor)),
    ];
    if !event.reason.is_empty() {
        blocks.push(line("Reason", &event.reason));
    }
    if !event.changes.is_empty() {
        let describe = |change: &FieldChange| {
            format!(
                "{} from {} to {}",
                change.path, change.old_value, change.new_value
            )
        };
        let changes: Vec<String> = event.changes.iter().map(describe).collect();
        blocks.push(line("Changed", &changes.join(", ")));
    }
    blocks.extend(event.summary.iter().flat_map(shown_fields));

    let mut footer = Vec::new();
    if let Some(deadline) = event.expires_at {
        footer.push(format!(
            "Expires <!date^{}^{{date_short_pretty}} at {{time}}|{}>",
            deadline.timestamp(),
            deadline.format("%Y-%m-%d %H:%M UTC")
        ));
    }
    footer.push(match site {
        Some(site) => {
            let url = site.entry(event.approval_id).replace('|', "%7C");
            let verb = match event.status {
                Status::PendingApproval => "Review",
                _ => "Open",
            };
            format!("<{}|{verb} in Holdgate>", url.replace('&', "&amp;"))
        }
        None => format!("Entry `{}`", event.approval_id),
    });
    let footer = json!({"type": "mrkdwn", "verbatim": true, "text": footer.join("\n")});
    blocks.push(json!({"type": "section", "text": footer}));

    json!({
        // Shown only in notifications.
        "text": format!("{title}: {}", inert(&event.action, LINE_BYTES)),
        "mrkdwn": false,
        "unfurl_links": false,
        "unfurl_media": false,
        "blocks": blocks,
    })
}

/// `code` is the answer's body, if it is an error code. A page without one is not Slack's own word.
pub fn refusal(status: u16, code: Option<&str>) -> Option<Refusal> {
    match (status, code) {
        (408 | 429, _) => None,
        (400..=499, Some(code)) if ENDPOINT_ERRORS.contains(&code) => Some(Refusal::OfEndpoint),
        (400, _) | (401..=499, Some(_)) => Some(Refusal::OfMessage),
        _ => None,
    }
}

pub fn test_message() -> Value {
    json!({"text": "This is a test from Holdgate. Its messages will arrive here."})
}

/// `pending_approval` becomes `Pending approval`.
fn title(event_name: &str) -> String {
    let (first, rest) = event_name.split_at_checked(1).unwrap_or_default();
    first.to_ascii_uppercase() + &rest.replace('_', " ")
}

fn who(actor: &Actor) -> String {
    actor.to_string().trim_start_matches("the ").to_owned()
}

fn shown_fields(summary: &Summary) -> Vec<Value> {
    let shown: Vec<Value> = summary
        .fields
        .iter()
        .filter_map(|field| {
            let path = inert(&field.path, PATH_BYTES);
            let mut value = inert(field.value.as_ref()?, VALUE_BYTES);
            if field.value_truncated && !value.ends_with('…') {
                value.push('…');
            }
            Some(plain(&format!("{path}: {value}")))
        })
        .collect();
    let (kept, left_out) = shown.split_at(shown.len().min(MAX_FIELDS));
    let section = |fields| json!({"type": "section", "fields": fields});
    let mut blocks: Vec<Value> = kept.chunks(FIELDS_IN_SECTION).map(section).collect();
    if !left_out.is_empty() {
        blocks.push(line("Fields left out", &left_out.len().to_string()));
    }
    blocks
}

fn line(label: &str, text: &str) -> Value {
    json!({"type": "section", "text": plain(&format!("{label}: {}", inert(text, LINE_BYTES)))})
}

fn plain(text: &str) -> Value {
    json!({"type": "plain_text", "emoji": false, "text": text})
}

/// Escapes Slack's three control characters, and spells out whatever could start a line of its own
/// or reorder one. What does not fit in `max_bytes` is cut, visibly.
fn inert(text: &str, max_bytes: usize) -> String {
    let mut safe = String::new();
    for character in text.chars() {
        let before = safe.len();
        match character {
            '&' => safe.push_str("&amp;"),
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '\0'..='\u{1f}'
            | '\u{7f}'..='\u{9f}'
            | '\u{61c}'
            | '\u{200e}'..='\u{200f}'
            | '\u{2028}'..='\u{202e}'
            | '\u{2066}'..='\u{2069}' => safe.extend(character.escape_default()),
            other => safe.push(other),
        }
        if safe.len() > max_bytes {
            safe.truncate(before);
            safe.push('…');
            break;
        }
    }
    safe
}
