//! Keeps text from being run as a formula when a CSV file is opened in a spreadsheet.

const SIGNS: [char; 8] = ['=', '＝', '+', '＋', '-', '－', '@', '＠'];

/// Puts an apostrophe before a cell that starts like a formula.
///
/// Where the list separator is a semicolon, a spreadsheet starts new cells and rows in the middle of
/// ours. There only what could do harm gets one, so that a list or a phone number reads as it was.
pub fn inert(cell: &str) -> String {
    let mut safe = String::with_capacity(cell.len());
    for (nth, part) in cell.split_inclusive([';', '\t', '\n', '\r']).enumerate() {
        let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        let is_formula = match nth {
            0 => start.starts_with(SIGNS) || part.starts_with(['\t', '\r', '\n']),
            _ => {
                start.starts_with(&SIGNS[..2]) || start.starts_with(SIGNS) && calls_something(start)
            }
        };
        safe.push_str(if is_formula { "'" } else { "" });
        safe.push_str(part);
    }
    safe
}

/// A function, or another program.
fn calls_something(text: &str) -> bool {
    let ends_in_name = |before: &str| before.ends_with(char::is_alphanumeric);
    text.contains('|')
        || text
            .match_indices('(')
            .any(|(at, _)| ends_in_name(&text[..at]))
}

#[cfg(test)]
mod tests {
    use super::inert;

    #[test]
    fn nothing_in_a_cell_can_start_a_formula() {
        assert_eq!(inert("=1+1"), "'=1+1");
        assert_eq!(inert("  @SUM(A1)"), "'  @SUM(A1)");
        assert_eq!(inert("\t+1"), "'\t+1");
        assert_eq!(
            inert("a;=1\n-2+cmd|x;\"@SUM(A1)"),
            "a;'=1\n'-2+cmd|x;'\"@SUM(A1)"
        );
    }

    #[test]
    fn ordinary_text_is_left_alone() {
        for text in [
            "2 + 2 = 4; a@example.com",
            "Steps:\n- refund (all)\n- call +49 30 1; -5 left\n@ann knows",
        ] {
            assert_eq!(inert(text), text);
        }
    }
}
