//! Patterns over action names: `*` is any run of characters and `?` is any one.

use super::{
    error::{Error, Result},
    text,
};

const MAX_NAME_BYTES: usize = 128;

pub fn matches(pattern: &str, text: &str) -> bool {
    matches_by(pattern, text, char::eq)
}

pub fn matches_in_any_case(pattern: &str, text: &str) -> bool {
    matches_by(pattern, text, char::eq_ignore_ascii_case)
}

/// Takes at most `pattern.len() * text.len()` steps, since only the last `*` is ever retried.
fn matches_by(pattern: &str, text: &str, same: impl Fn(&char, &char) -> bool) -> bool {
    let (mut pattern, mut text) = (pattern.chars(), text.chars());
    let mut last_star = None;
    loop {
        let wanted = pattern.next();
        if wanted == Some('*') {
            last_star = Some((pattern.clone(), text.clone()));
            continue;
        }
        match (wanted, text.next()) {
            (None, None) => return true,
            (Some(wanted), Some(got)) if wanted == '?' || same(&wanted, &got) => continue,
            _ => {}
        }
        let Some((after_star, unmatched)) = &mut last_star else {
            return false;
        };
        if unmatched.next().is_none() {
            return false;
        }
        (pattern, text) = (after_star.clone(), unmatched.clone());
    }
}

/// Whether some name, in any letter case, matches both patterns.
pub fn overlap(one: &str, other: &str) -> bool {
    let (one, other) = (one.as_bytes(), other.as_bytes());
    // Whether the first `i` of one and the first `j` of the other can have read the same text.
    let mut reached = vec![vec![false; other.len() + 2]; one.len() + 2];
    reached[0][0] = true;
    for i in 0..=one.len() {
        for j in 0..=other.len() {
            match (one.get(i), other.get(j)) {
                _ if !reached[i][j] => {}
                (Some(b'*'), _) | (_, Some(b'*')) => {
                    (reached[i + 1][j], reached[i][j + 1]) = (true, true)
                }
                (Some(a), Some(b)) if a.eq_ignore_ascii_case(b) || [a, b].contains(&&b'?') => {
                    reached[i + 1][j + 1] = true
                }
                _ => {}
            }
        }
    }
    reached[one.len()][other.len()]
}

pub fn has_wildcard(pattern: &str) -> bool {
    pattern.contains(['*', '?'])
}

/// An action's name or a pattern, as somebody typed it into a filter.
pub fn filter(typed: &str) -> Result<String> {
    match typed.trim() {
        pattern if has_wildcard(pattern) => check(pattern).map(|()| pattern.to_owned()),
        _ => text::identifier("action", typed),
    }
}

/// Refuses a pattern that no action name could match.
pub fn check(pattern: &str) -> Result<()> {
    if pattern.is_empty() || pattern.len() > MAX_NAME_BYTES {
        return Err(Error::invalid(format!(
            "An action pattern must be 1 to {MAX_NAME_BYTES} bytes long; `*` matches every action."
        )));
    }
    let foreign = |c: &char| !c.is_ascii_alphanumeric() && !"_-.:*?".contains(*c);
    match pattern.chars().find(foreign) {
        None => Ok(()),
        Some(c) => Err(Error::invalid(format!(
            "The pattern {pattern:?} can never match, since no action name has {c:?} in it. \
             Use ASCII letters, digits, `_ - . :` and the wildcards `*` and `?`."
        ))),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::domain::testing::seeded;

    #[test]
    fn patterns_overlap_if_a_name_matches_both() {
        for (one, other, expected) in [
            ("wire", "Wire", true),
            ("w*", "*e", true),
            ("w?re", "wi*", true),
            ("*", "wire", true),
            ("wire", "wire_?", false),
            ("a*b", "a*c", false),
        ] {
            assert_eq!(
                [overlap(one, other), overlap(other, one)],
                [expected; 2],
                "{one} {other}"
            );
        }
    }

    #[test]
    fn many_stars_do_not_blow_up() {
        let stars = "a*".repeat(63);
        assert!(!matches(&format!("{stars}b"), &"a".repeat(128)));
        assert!(matches(&format!("{stars}a"), &"a".repeat(128)));
    }

    #[test]
    fn refuses_patterns_that_cannot_match() {
        for good in ["*", "refund_*", "v?.orders:delete-all", &"a".repeat(128)] {
            assert_eq!(check(good), Ok(()));
        }
        for bad in ["", "a b", "a,b", "[ab]", "a/b", "é", &"a".repeat(129)] {
            assert!(check(bad).is_err(), "{bad}");
        }
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn agrees_with_a_regular_expression(pattern in "[ab*?]{0,6}", text in "[abé]{0,6}") {
            let regex = format!("^{}$", pattern.replace('?', ".").replace('*', ".*"));
            let regex = regex_automata::meta::Regex::new(&regex).unwrap();
            prop_assert_eq!(matches(&pattern, &text), regex.is_match(&text));
        }
    }
}
