//! Deadlines that only a broken server misses, even on a loaded machine.

use std::{panic::Location, time::Duration};

use tokio::time::{Instant, sleep, timeout};

const PATIENCE: Duration = Duration::from_secs(60);
const PROMPT: Duration = Duration::from_secs(12);
const POLL: Duration = Duration::from_millis(40);

/// Awaits a future that must not hang.
pub async fn in_time<T>(what: &str, future: impl Future<Output = T>) -> T {
    match timeout(PATIENCE, future).await {
        Ok(value) => value,
        Err(_) => panic!("gave up waiting for {what}"),
    }
}

/// Polls until the condition holds.
#[track_caller]
pub fn eventually(what: &str, holds: impl AsyncFnMut() -> bool) -> impl Future<Output = ()> {
    poll(what, PATIENCE, Location::caller(), holds)
}

/// Polls for what is promised within a second or two, with room for a loaded machine.
#[track_caller]
pub fn promptly(what: &str, holds: impl AsyncFnMut() -> bool) -> impl Future<Output = ()> {
    poll(what, PROMPT, Location::caller(), holds)
}

async fn poll(
    what: &str,
    limit: Duration,
    place: &Location<'_>,
    mut holds: impl AsyncFnMut() -> bool,
) {
    let deadline = Instant::now() + limit;
    loop {
        let last_chance = Instant::now() > deadline;
        if holds().await {
            return;
        }
        assert!(!last_chance, "{place}: gave up waiting until {what}");
        sleep(POLL).await;
    }
}
