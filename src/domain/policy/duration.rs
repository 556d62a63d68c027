//! Durations as people type them: `90s`, `1h30m`, `7 days`.

use std::time::Duration;

const MAX_BYTES: usize = 64;
const MAX_DIGITS: usize = 9;

/// A bare number counts seconds.
pub fn parse_or_seconds(text: &str) -> Option<Duration> {
    match text.trim().parse() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => parse(text),
    }
}

pub fn parse(text: &str) -> Option<Duration> {
    // humantime panics on some sums near 2^64 seconds, which these bounds keep out of reach.
    let mut numbers = text.split(|c: char| !c.is_ascii_digit() && !c.is_whitespace());
    let fits = |number: &str| number.bytes().filter(u8::is_ascii_digit).count() <= MAX_DIGITS;
    if text.len() > MAX_BYTES || !numbers.all(fits) {
        return None;
    }
    // To humantime `M` is a month, but whoever types `15M` means minutes.
    humantime::parse_duration(&text.trim().to_lowercase()).ok()
}
