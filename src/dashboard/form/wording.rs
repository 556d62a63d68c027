//! Puts a control's label where an error has the API's name for it.

/// The name is taken for one only where it cannot be prose or somebody's quoted text: as the first
/// word, which prose would capitalise, or in backticks as the last.
pub fn reworded(message: &str, field: &str, label: &str) -> String {
    // A phrase or a question would run into the sentence.
    let label = match label.split(' ').count() {
        ..=2 => label.to_owned(),
        _ => format!("“{label}”"),
    };
    let (first, rest) = message.split_once(' ').unwrap_or_default();
    match first.trim_matches('`').strip_prefix(field) {
        Some("") => format!("{label} {rest}"),
        Some(index) if index.starts_with('[') => format!("A path in {label} {rest}"),
        _ => match message.strip_suffix(&format!(" `{field}`.")) {
            Some(start) => format!("{start} {label}."),
            None => message.to_owned(),
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_gives_way_to_the_label() {
        for (message, label, expected) in [
            ("ttl is wrong.", "Lifetime", "Lifetime is wrong."),
            ("`ttl` names no ttl.", "Lifetime", "Lifetime names no ttl."),
            ("`ttl[2]` is long.", "Show", "A path in Show is long."),
            ("Shorten `ttl`.", "Lifetime", "Shorten Lifetime."),
            ("ttl is long.", "For how long?", "“For how long?” is long."),
        ] {
            assert_eq!(reworded(message, "ttl", label), expected);
        }
    }

    #[test]
    fn prose_is_left_alone() {
        for message in ["A password is short.", "Type a password.", "Passwords"] {
            assert_eq!(reworded(message, "password", "First password"), message);
        }
    }
}
