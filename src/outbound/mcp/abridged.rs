//! Shortens JSON as it arrives and keeps it valid, so that what follows a huge value is still read.

/// What a string keeps however late it comes: enough for a name or a type.
const SHORTEST_CUT: usize = 256;
/// Room past the budget for the fields that follow a string which was cut.
pub const SLACK_BYTES: usize = 4096;

pub struct Abridged {
    pub json: Vec<u8>,
    /// Each value at this depth may take `budget` bytes.
    level: usize,
    budget: usize,
    /// Where the budget of the present value ends.
    end: usize,
    depth: usize,
    string: Option<Quoted>,
    /// The depth of the array or object whose rest is being left out.
    skipped: Option<usize>,
}

/// A string that has begun.
struct Quoted {
    end: usize,
    is_cut: bool,
    after_backslash: bool,
    digits_to_come: u8,
}

impl Abridged {
    pub fn new(level: usize, budget: usize) -> Self {
        Self {
            json: Vec::new(),
            level,
            budget,
            end: budget,
            depth: 0,
            string: None,
            skipped: None,
        }
    }

    /// Gives the JSON so far, and starts afresh.
    pub fn take(&mut self) -> Vec<u8> {
        let fresh = Self::new(self.level, self.budget);
        std::mem::replace(self, fresh).json
    }

    pub fn push(&mut self, byte: u8) {
        let is_kept = match self.string.take() {
            Some(string) => self.within(string, byte),
            None => self.between_strings(byte),
        };
        if is_kept && self.skipped.is_none() {
            self.json.push(byte);
        }
    }

    fn between_strings(&mut self, byte: u8) -> bool {
        let length = self.json.len();
        match byte {
            b'"' => {
                self.string = Some(Quoted {
                    end: self.end.max(length + SHORTEST_CUT),
                    is_cut: false,
                    after_backslash: false,
                    digits_to_come: 0,
                });
            }
            b'{' | b'[' => self.depth += 1,
            b'}' | b']' => {
                self.skipped.take_if(|depth| *depth == self.depth);
                self.depth = self.depth.saturating_sub(1);
            }
            b':' if self.depth <= self.level => self.end = length + self.budget,
            b',' if self.depth > self.level && length > self.end + SLACK_BYTES => {
                self.skipped.get_or_insert(self.depth);
            }
            _ => {}
        }
        true
    }

    fn within(&mut self, mut string: Quoted, byte: u8) -> bool {
        if string.after_backslash {
            string.after_backslash = false;
            string.digits_to_come = if byte == b'u' { 4 } else { 0 };
        } else if string.digits_to_come > 0 {
            string.digits_to_come -= 1;
        } else if byte == b'"' {
            return true;
        } else {
            string.after_backslash = byte == b'\\';
            string.is_cut = string.is_cut || self.json.len() > string.end && self.may_cut(byte);
        }
        let is_kept = !string.is_cut;
        self.string = Some(string);
        is_kept
    }

    /// Not within a character, nor between the halves of a surrogate pair.
    fn may_cut(&self, next: u8) -> bool {
        let is_half = matches!(
            self.json[..],
            [
                ..,
                b'\\',
                b'u',
                b'd' | b'D',
                b'8' | b'9' | b'a' | b'b' | b'A' | b'B',
                _,
                _
            ]
        );
        next & 0xC0 != 0x80 && !(is_half && next == b'\\')
    }
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;

    #[test]
    fn wherever_the_cut_falls_the_json_is_valid_and_its_last_member_survives() {
        let text = r#"é\"\\\ud83d\ude00],{"#.repeat(40);
        let rows = vec![r#"{"a":[1,"]"]}"#; 1000].join(",");
        let json = format!(r#"{{"text":"{text}","rows":[{rows}],"isError":true}}"#);
        let whole: Value = serde_json::from_str(&json).unwrap();
        for budget in 300..340 {
            let mut abridged = Abridged::new(1, budget);
            json.bytes().for_each(|byte| abridged.push(byte));

            let cut: Value = serde_json::from_slice(&abridged.json).unwrap();
            let start = cut["text"].as_str().unwrap();
            assert!(whole["text"].as_str().unwrap().starts_with(start));
            assert!(abridged.json.len() < 2 * budget + SLACK_BYTES + 100);
            assert_eq!(cut["isError"], true);
        }
    }
}
