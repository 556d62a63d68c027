//! Tells when a key submits the same write again.

use sha2::{Digest, Sha256};
use uuid::Uuid;

use crate::domain::{
    body::{Body, Json, Kind},
    ids::KeyId,
};

/// Ignores spacing, escapes, the order of keys and how a number is written, which a model varies
/// from one try to the next.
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
        Kind::Number => add_number(hash, json.raw()),
        _ => add_text(hash, &json.text()),
    }
}

/// By its digits and not as a float, so that two long ids stay apart.
fn add_number(hash: &mut Sha256, number: &str) {
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let Ok(exponent) = exponent.parse::<i32>() else {
        return add_text(hash, number);
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    let digits = digits.trim_start_matches(['-', '0']);
    let significant = digits.trim_end_matches('0');
    add_text(hash, significant);
    if !significant.is_empty() {
        let zeros = (digits.len() - significant.len()) as i64;
        hash.update([u8::from(number.starts_with('-'))]);
        hash.update((i64::from(exponent) + zeros - fraction.len() as i64).to_le_bytes());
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
    fn a_number_counts_by_its_exact_value() {
        let key = generate();
        let print = |number: &str| of(key, "refund", &body(format!(r#"{{"n": {number}}}"#)));

        for same in ["500.0", "5e2", "5E+2", "0.5e3", "50000e-2"] {
            assert_eq!(print("500"), print(same), "{same}");
        }
        for other in ["50", "5000", "-500", "500.01", "5e-2", "0", "5e99999999999"] {
            assert_ne!(print("500"), print(other), "{other}");
        }
        assert_eq!(print("0"), print("-0.0"));
        assert_ne!(print("9007199254740993"), print("9007199254740992"));
    }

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
