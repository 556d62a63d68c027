//! Coverage-guided fuzzing of the parsers that Holdgate has of its own. `scripts/fuzz` runs it.
//!
//! An input's first byte picks the parser, and a form feed parts its texts. The domain is compiled in
//! here, so that it alone is instrumented.

#![no_main]

#[allow(dead_code, unused_imports)]
#[path = "../../src/domain/mod.rs"]
mod domain;

use chrono::{DateTime, Utc};
use uuid::Uuid;

use crate::domain::{
    approvals::{
        fingerprint, patch,
        summary::{self, Summary},
    },
    body::Body,
    catalog::path_template::PathTemplate,
    events::Cursor,
    ids::{EntryId, KeyId},
    page::PageRequest,
    policy::{Policy, Write},
};

libfuzzer_sys::fuzz_target!(|input: &str| {
    let Some((parser, texts)) = input.split_at_checked(1) else {
        return;
    };
    let (text, rest) = texts.split_once('\x0c').unwrap_or((texts, "{}"));
    let body = Body::parse(rest.to_owned());
    match (parser, body) {
        ("s", Ok(body)) => summary(text, &body),
        ("p", Ok(body)) => policy(text, &body),
        ("c", Ok(body)) => {
            let rule = serde_json::json!({"action": "*", "when": text, "mode": "deny"});
            policy(&serde_json::json!({"rules": [rule]}).to_string(), &body);
        }
        ("t", Ok(body)) => path_template(text, &body),
        ("e", Ok(body)) => edit(text, body),
        ("k", _) => tokens(text),
        _ => {}
    }
});

fn summary(show: &str, body: &Body) {
    fingerprint::of(KeyId(Uuid::nil()), "action", body);
    let Ok(show) = summary::check_show(show.split(',').map(String::from).collect()) else {
        return;
    };
    let Ok(summary) = Summary::of(body, &show) else {
        return;
    };
    let stored = serde_json::to_string(&summary).unwrap();
    assert!(stored.len() <= 16 * 1024 && !stored.contains('\0'));
    assert_eq!(serde_json::from_str::<Summary>(&stored).unwrap(), summary);
    for field in summary.fields {
        assert!(field.value.is_none() || show.contains(&field.path));
    }
}

fn policy(document: &str, body: &Body) {
    let Ok(policy) = Policy::parse(document) else {
        return;
    };
    let write = Write {
        action: "create_voucher",
        body,
        agent_id: Uuid::nil(),
        agent_name: "agent",
        labels: &[("team".to_owned(), "growth".to_owned())].into(),
    };
    assert_eq!(policy.judge(&write), policy.judge(&write));
}

/// No value may add a segment, or one that a URL parser folds away.
fn path_template(text: &str, body: &Body) {
    let Ok(template) = PathTemplate::parse(text) else {
        return;
    };
    let Ok(filled) = template.fill(body) else {
        return;
    };
    let url = url::Url::parse(&format!("https://example.com/base{filled}")).unwrap();
    let path = filled.split('?').next().unwrap();
    assert_eq!(
        url.path().matches('/').count(),
        path.matches('/').count() + 1
    );
    assert!(url.path().starts_with("/base") && url.fragment().is_none());
    assert!(filled.matches('/').count() <= template.as_str().matches('/').count());
}

fn edit(text: &str, body: Body) {
    let hidden = |body: &Body| -> Vec<String> {
        let others = body.root().members().filter(|(key, _)| key.text() != "a");
        others
            .map(|(key, value)| format!("{}:{}", key.raw(), value.raw()))
            .collect()
    };
    let before = hidden(&body);
    if let Ok((edited, _)) = patch::apply(body, text, &["/a".to_owned()]) {
        assert_eq!(hidden(&edited), before);
    }
}

fn tokens(text: &str) {
    if let Ok(cursor) = Cursor::parse(text) {
        assert_eq!(cursor.to_string(), text.trim());
    }
    let _ = PageRequest::<(DateTime<Utc>, EntryId)>::parse(1, text);
    let _ = PageRequest::<String>::parse(1, text);
}
