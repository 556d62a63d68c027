//! CEL's patterns are RE2's. This rewrites the parts that Rust's syntax would read another way.

/// Where a bracketed class stands, which decides what `]` and `-` mean.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Outside,
    Opened,
    Negated,
    /// After a character that could start a range.
    AfterCharacter,
    InRange,
    AfterSet,
}

/// Also counts the classes that may span much of Unicode.
pub fn translate(source: &str) -> (String, usize) {
    let (mut out, mut wide, mut place) = (String::new(), 0, Place::Outside);
    let mut rest = source;
    while let Some(token) = next_token(rest, place) {
        rest = &rest[token.len()..];
        let inside = place != Place::Outside;
        let is_wide = matches!(token, r"\p" | r"\P")
            || inside && (matches!(token, r"\D" | r"\S" | r"\W") || token.starts_with("[:^"))
            || place == Place::InRange
                && (!token.is_ascii() || matches!(token, r"\x" | r"\u" | r"\U"));
        wide += usize::from(is_wide);
        let (next, is_literal) = match (place, token) {
            (Place::Outside, "[") => (Place::Opened, false),
            (Place::Outside, _) => (Place::Outside, false),
            (Place::Opened, "^") => (Place::Negated, false),
            (Place::AfterCharacter | Place::AfterSet, "]") => (Place::Outside, false),
            (Place::AfterCharacter, "-") if !rest.starts_with(']') => (Place::InRange, false),
            (Place::InRange, _) => (Place::AfterSet, true),
            _ if token.starts_with("[:") || ascii_class(token).is_some() => {
                (Place::AfterSet, false)
            }
            _ => (Place::AfterCharacter, true),
        };
        place = next;
        match token {
            // To Rust these nest classes, or intersect and subtract them.
            "[" | "]" | "&" | "~" | "-" if is_literal => out.extend(["\\", token]),
            // To Rust these are a word's start and end.
            r"\<" | r"\>" => out.push_str(&token[1..]),
            _ => out.push_str(ascii_class(token).unwrap_or(token)),
        }
    }
    (out, wide)
}

/// A character, an escaped one, or within brackets a named class such as `[:alpha:]`.
fn next_token(text: &str, place: Place) -> Option<&str> {
    if place != Place::Outside
        && let Some((name, _)) = text
            .strip_prefix("[:")
            .and_then(|rest| rest.split_once(":]"))
        && name.chars().all(|c| c.is_ascii_lowercase() || c == '^')
    {
        return Some(&text[..name.len() + 4]);
    }
    let characters = if text.starts_with('\\') { 2 } else { 1 };
    let (at, last) = text.char_indices().take(characters).last()?;
    Some(&text[..at + last.len_utf8()])
}

/// In RE2 these mean ASCII. Rust's would take in all of Unicode.
fn ascii_class(token: &str) -> Option<&'static str> {
    Some(match token {
        r"\d" => "[[:digit:]]",
        r"\D" => "[[:^digit:]]",
        r"\s" => "[[:space:]]",
        r"\S" => "[[:^space:]]",
        r"\w" => "[[:word:]]",
        r"\W" => "[[:^word:]]",
        r"\b" => r"(?-u:\b)",
        r"\B" => r"(?-u:\B)",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use regex_automata::meta::Regex;

    use super::*;

    #[test]
    fn a_pattern_means_what_it_does_in_re2() {
        for (pattern, matching, other) in [
            ("[;&&||]", "ls; rm x", "ls"),
            ("[a~~b]", "~", "c"),
            (r"\>\s*/etc", "echo > /etc", "echo /etc"),
            (r"\<\!--", "a <!-- b", "a !-- b"),
            ("^[[a]$", "[", "]"),
            ("^[]a]$", "]", "b"),
            ("^[^]a]$", "b", "]"),
            ("^[a^]&$", "^&", "b&"),
            ("^[+--]$", ",", "."),
            ("^[a-c--e]$", "0", "f"),
            (r"^[\w-.]$", "-", ","),
            ("^[a-]$", "-", "b"),
            ("^[[:alpha:]-]$", "-", "1"),
            (r"^[\x41-\x43\p{Greek}]+$", "Bλ", "D"),
            (r"^[\x{41}-\x{43}]$", "B", "-"),
            (r"^\d$", "5", "٥"),
        ] {
            let regex = Regex::new(&translate(pattern).0).expect(pattern);
            assert!(
                regex.is_match(matching) && !regex.is_match(other),
                "{pattern}"
            );
        }
    }
}
