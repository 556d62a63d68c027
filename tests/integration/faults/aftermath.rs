//! Waits for a run to come to rest, and reads what it left in Holdgate.

use std::collections::HashMap;

use tokio::time::{Instant, sleep};

use super::{
    World,
    history::{Claim, Entry, Event},
    watcher::Seen,
};
use crate::support::*;

/// Longer than a lease, a backoff and a webhook's probe.
const LONGEST_LULL: Duration = Duration::from_secs(150);

/// Notes which replica made each claim, as only the database can: a crash may come before the call.
pub const NOTE_CLAIMS: &str = "
    CREATE TABLE noted_claims (entry text, replica int, at float8);
    CREATE FUNCTION note_claim() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        INSERT INTO noted_claims VALUES
            (NEW.id, current_setting('application_name')::int, extract(epoch FROM clock_timestamp()));
        RETURN NULL;
    END $$;
    CREATE TRIGGER note_claim AFTER UPDATE OF attempts ON approvals FOR EACH ROW
    WHEN (NEW.attempts > OLD.attempts AND NOT NEW.idempotent) EXECUTE FUNCTION note_claim()";

/// Also returns once nothing moves any more, and leaves it to the checker to say what is missing.
pub async fn come_to_rest(world: &World, database: &Database, watchers: &[Seen]) {
    let (mut least, mut since) = (usize::MAX, Instant::now());
    while since.elapsed() < LONGEST_LULL {
        let unfinished = database.count("approvals WHERE finished_at IS NULL").await;
        let events = database.count("events").await;
        let seen = watchers.iter().map(|seen| seen.lock().unwrap().len());
        let heard = seen.chain([world.receiver.events_delivered()]);
        let owed: usize = heard.map(|heard| events.saturating_sub(heard)).sum();
        match unfinished + owed {
            0 => return,
            left if left < least => (least, since) = (left, Instant::now()),
            _ => {}
        }
        sleep(Duration::from_secs(1)).await;
    }
}

pub async fn entries(world: &World) -> Vec<Entry> {
    let mut request = ListRequest::default().with(|it| it.page_size = 500);
    let mut entries = Vec::new();
    loop {
        let page = world.fleet.insist(&world.cast.secret, request.clone());
        let page = page.await.unwrap();
        entries.extend(page.approvals.into_iter().map(Entry::from));
        if page.next_page_token.is_empty() {
            return entries;
        }
        request.page_token = page.next_page_token;
    }
}

pub async fn events(database: &Database) -> Vec<Event> {
    let query = sqlx::query_as(
        "SELECT sequence, id::text, approval_id::text AS entry, type AS kind FROM events ORDER BY 1",
    );
    query.fetch_all(&database.pool).await.unwrap()
}

pub async fn claims(database: &Database) -> HashMap<String, Claim> {
    let query = sqlx::query_as("SELECT entry, replica, at FROM noted_claims ORDER BY at");
    let rows: Vec<(String, i32, f64)> = query.fetch_all(&database.pool).await.unwrap();
    let claims = rows.into_iter().map(|(entry, replica, at)| {
        let replica = replica as usize;
        (entry, Claim { replica, at })
    });
    claims.collect()
}
