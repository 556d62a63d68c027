//! Tells when a key submits the same write again.

use sha2::{Digest, Sha256};
use uuid::Uuid;

use super::{
    body::{Body, Json, Kind},
    ids::KeyId,
};

/// Ignores spacing, escapes and the order of keys, which a model varies from one try to the next.
pub fn of(key: KeyId, action: &str, body: &Body) -> Uuid {
    let mut hash = Sha256::new_with_prefix(key.0);
    add_text(&mut hash, action);
    add(&mut hash, body.root());
    shorten(hash)
}

pub fn shorten(hash: Sha256) -> Uuid {
    let digest = hash.finalize();
    Uuid::from_bytes(*digest.first_chunk().expect("a digest has 32 bytes"))
}

fn add(hash: &mut Sha256, json: Json<'_>) {
    hash.update([json.kind() as u8]);
    match json.kind() {
        Kind::Array => {
            hash.update((json.len() as u32).to_le_bytes());
            json.items().for_each(|item| add(hash, item));
        }
        Kind::Object => {
            hash.update((json.len() as u32).to_le_bytes());
            let mut members: Vec<_> = json
                .members()
                .map(|(key, value)| (key.text(), value))
                .collect();
            members.sort_by(|a, b| a.0.cmp(&b.0));
            for (key, value) in members {
                add_text(hash, &key);
                add(hash, value);
            }
        }
        _ => add_text(hash, &json.text()),
    }
}

fn add_text(hash: &mut Sha256, text: &str) {
    hash.update((text.len() as u32).to_le_bytes());
    hash.update(text);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::{ids::generate, testing::body};

    #[test]
    fn only_the_key_the_action_and_the_values_count() {
        let key = generate();
        let print = |action, text: &str| of(key, action, &body(text));
        let first = print("refund", r#"{"a": [1, "x"], "b": {"c": null}}"#);

        assert_eq!(
            first,
            print("refund", r#"{"b":{"c":null},"a":[1,"\u0078"]}"#)
        );
        assert_ne!(
            first,
            print("refund", r#"{"a": ["x", 1], "b": {"c": null}}"#)
        );
        assert_ne!(
            first,
            print("refund", r#"{"a": ["1", "x"], "b": {"c": null}}"#)
        );
        assert_ne!(
            first,
            print("charge", r#"{"a": [1, "x"], "b": {"c": null}}"#)
        );
        assert_ne!(print("refund", "{}"), of(generate(), "refund", &body("{}")));
    }
}
