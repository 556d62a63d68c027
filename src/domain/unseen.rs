//! Characters that a reader cannot see, or that rearrange the text round them.

use unicode_general_category::{
    GeneralCategory::{Control, Format, LineSeparator, ParagraphSeparator},
    get_general_category,
};

pub fn is_unseen(c: char) -> bool {
    // Letters and marks by category, but drawn as nothing.
    let blank = matches!(c,
        '\u{34f}' | '\u{115f}' | '\u{1160}' | '\u{17b4}' | '\u{17b5}' | '\u{180b}'..='\u{180f}'
        | '\u{2065}' | '\u{2800}' | '\u{3164}' | '\u{fe00}'..='\u{fe0f}' | '\u{ffa0}'
        | '\u{e0000}'..='\u{e0fff}');
    blank
        || matches!(
            get_general_category(c),
            Control | Format | LineSeparator | ParagraphSeparator
        )
}
