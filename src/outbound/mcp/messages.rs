//! Finds the messages in an answer as it arrives, whether it is JSON or a stream of events.

use super::abridged::Abridged;
use crate::domain::execution::MAX_RESULT_BYTES;

/// Of one message once it is abridged, which bounds the memory that an answer takes.
pub const MAX_MESSAGE_BYTES: usize = 4 * MAX_RESULT_BYTES;
/// The depth of a result's members: `content`, `structuredContent` and `isError`.
const RESULT_MEMBERS: usize = 2;

pub struct Messages {
    message: Abridged,
    /// `None` until the first byte that is neither space nor part of a byte-order mark.
    is_stream: Option<bool>,
    column: usize,
    is_data: bool,
    after_return: bool,
}

impl Messages {
    /// Each member of a result is cut once it has taken `budget` bytes.
    pub fn new(budget: usize) -> Self {
        Self {
            message: Abridged::new(RESULT_MEMBERS, budget),
            is_stream: None,
            column: 0,
            is_data: true,
            after_return: false,
        }
    }

    /// The data of the event that this byte completes.
    pub fn push(&mut self, byte: u8) -> Option<Vec<u8>> {
        if self.is_stream.is_none() && b" \t\r\n\xEF\xBB\xBF".contains(&byte) {
            return None;
        }
        if !*self.is_stream.get_or_insert(byte != b'{') {
            self.message.push(byte);
            return None;
        }
        let ends_crlf = self.after_return && byte == b'\n';
        self.after_return = byte == b'\r';
        match (byte, b"data:".get(self.column)) {
            _ if ends_crlf => return None,
            (b'\r' | b'\n', _) => return self.end_line(),
            (_, Some(&expected)) => self.is_data &= byte == expected,
            (_, None) if self.is_data => self.message.push(byte),
            (_, None) => {}
        }
        self.column += 1;
        None
    }

    fn end_line(&mut self) -> Option<Vec<u8>> {
        let is_blank = self.column == 0;
        if self.is_data && !is_blank {
            self.message.push(b'\n');
        }
        (self.column, self.is_data) = (0, true);
        (is_blank && !self.unfinished().is_empty()).then(|| self.message.take())
    }

    /// An answer that is not a stream, or the event that a stream ended in.
    pub fn unfinished(&self) -> &[u8] {
        &self.message.json
    }
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;

    #[test]
    fn events_are_found_whatever_the_line_ends_and_after_a_byte_order_mark() {
        for end in ["\n", "\r\n", "\r"] {
            let body =
                "\u{feff}data: 0\n\n: hi\n\nid: 1\ndata: [1,\ndata:2]\n\ndata: 3\n\ndata: 4\n";
            let mut messages = Messages::new(100);
            let found: Vec<Value> = (body.replace('\n', end).bytes())
                .filter_map(|byte| messages.push(byte))
                .map(|data| serde_json::from_slice(&data).unwrap())
                .collect();
            assert_eq!(Value::from(found).to_string(), "[0,[1,2],3]", "{end:?}");
        }
    }
}
