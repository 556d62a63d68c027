//! Consecutive records, which are stored together.

use chrono::{DateTime, Utc};

use super::record::Link;

/// A block ends with the record that takes it past this, which is as far back as LZ4 looks.
const FULL_BYTES: usize = 64 << 10;

pub struct Block {
    pub first: i64,
    pub last: i64,
    /// Set if the last record is a checkpoint.
    pub signed_at: Option<DateTime<Utc>>,
    pub lines: String,
}

pub fn pack(links: Vec<Link>) -> Vec<Block> {
    let (mut blocks, mut lines, mut start) = (Vec::new(), Vec::new(), None);
    let mut links = links.into_iter().peekable();
    while let Some(link) = links.next() {
        let (first, last) = (*start.get_or_insert(link.position), link.position);
        let signed_at = link.checkpoint.as_ref().map(|it| it.signed_at);
        link.write_line(&mut lines);
        if lines.len() < FULL_BYTES && signed_at.is_none() && links.peek().is_some() {
            lines.push(b'\n');
            continue;
        }
        blocks.push(Block {
            first,
            last,
            signed_at,
            lines: str::from_utf8(&lines).expect("JSON is UTF-8").to_owned(),
        });
        lines.clear();
        start = None;
    }
    blocks
}
