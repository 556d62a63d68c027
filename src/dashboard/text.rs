//! Shows other people's text so that nothing in it can hide, or rearrange what is round it.

use maud::{Markup, html};

use crate::domain::unseen::is_unseen;

/// One line, in which a line break is marked like any other control character.
pub fn visible(text: &str) -> Markup {
    marked(pieces(text, false))
}

/// Keeps line breaks and tabs.
pub fn paragraphs(text: &str) -> Markup {
    marked(pieces(text, true))
}

/// For where markup cannot go.
pub fn spelled_out(text: &str) -> String {
    replace_unseen(text, |c| format!("[{}]", code_point(c)))
}

/// Keeps line breaks and tabs.
pub fn replace_unseen(text: &str, spell: impl Fn(char) -> String) -> String {
    let piece =
        |(plain, unseen): Piece<'_>| plain.to_owned() + &unseen.map(&spell).unwrap_or_default();
    pieces(text, true).into_iter().map(piece).collect()
}

pub fn is_plain_line(text: &str) -> bool {
    pieces(text, false).len() == 1
}

/// Ordinary text, and the unseen character that ends it.
type Piece<'a> = (&'a str, Option<char>);

fn marked(pieces: Vec<Piece<'_>>) -> Markup {
    html! {
        bdi { @for (plain, unseen) in pieces {
            (plain)
            @if let Some(c) = unseen { span.unseen { (code_point(c)) } }
        } }
    }
}

fn code_point(c: char) -> String {
    format!("U+{:04X}", u32::from(c))
}

fn pieces(text: &str, keep_layout: bool) -> Vec<Piece<'_>> {
    let mut pieces = Vec::new();
    let mut start = 0;
    for (at, c) in text.char_indices().filter(|&(_, c)| is_unseen(c)) {
        let end = at + c.len_utf8();
        let (before, after) = (text[..at].chars().next_back(), text[end..].chars().next());
        let is_script = |c: Option<char>| c.is_some_and(|c| !c.is_ascii() && !is_unseen(c));
        let ordinary = match c {
            '\n' | '\t' => keep_layout,
            '\r' => keep_layout && after == Some('\n'),
            // Emoji, Persian and the Indic scripts are written with these.
            '\u{200c}' | '\u{200d}' => {
                (is_script(before) || before == Some('\u{fe0f}')) && is_script(after)
            }
            '\u{fe0f}' => is_script(before),
            _ => false,
        };
        if !ordinary {
            pieces.push((&text[start..at], Some(c)));
            start = end;
        }
    }
    pieces.push((&text[start..], None));
    pieces
}

/// "1 entry" or "1,200 entries".
pub fn counted(count: impl TryInto<u64>, one: &str, many: &str) -> String {
    let count = count.try_into().unwrap_or_default();
    format!("{} {}", grouped(count), if count == 1 { one } else { many })
}

pub fn grouped(number: impl TryInto<u64>) -> String {
    match number.try_into().unwrap_or_default() {
        number @ ..1000 => number.to_string(),
        number => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn characters_that_hide_or_reorder_are_named() {
        assert_eq!(
            spelled_out("pay\u{202e}001\u{200b}\u{1b}[2J\u{e0041}a\u{200d}b\r"),
            "pay[U+202E]001[U+200B][U+001B][2J[U+E0041]a[U+200D]b[U+000D]"
        );
    }

    #[test]
    fn ordinary_writing_is_left_alone() {
        for text in [
            "Zoë, 東京",
            "👩\u{200d}💻 ❤\u{fe0f}",
            "می\u{200c}خواهم",
            "a\r\n\tb",
        ] {
            assert_eq!(spelled_out(text), text);
        }
    }

    #[test]
    fn markup_stays_text_and_one_line_stays_one_line() {
        assert_eq!(
            visible("<b>\n").into_string(),
            r#"<bdi>&lt;b&gt;<span class="unseen">U+000A</span></bdi>"#
        );
    }
}
