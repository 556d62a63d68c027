//! A client that follows every event, and resumes on the next replica whenever its stream breaks.

use std::sync::{Arc, Mutex};

use tokio::time::{sleep, timeout};

use super::{World, fleet::may_pass};
use crate::support::*;

/// Short, so that a watcher also moves while nothing is wrong.
const SILENCE: Duration = Duration::from_secs(4);

pub type Seen = Arc<Mutex<Vec<(i64, String)>>>;

/// Ends only if it is refused, which the checker sees as events that it missed.
pub async fn watch(world: Arc<World>, first: usize, seen: Seen) {
    let mut request = watch_from_start();
    for replica in world.fleet.replicas.iter().cycle().skip(first) {
        let client = replica.serving(&world.cast.secret);
        if let Err(status) = follow(&client, &mut request, &seen).await
            && !may_pass(&status)
        {
            return eprintln!("a watcher was refused: {status}");
        }
        sleep(Duration::from_millis(100)).await;
    }
}

async fn follow(
    client: &Client,
    request: &mut WatchEventsRequest,
    seen: &Seen,
) -> Result<(), tonic::Status> {
    let Ok(opened) = timeout(SILENCE, client.try_watch(request.clone())).await else {
        return Ok(());
    };
    let mut stream = opened?;
    while let Ok(message) = timeout(SILENCE, stream.message()).await
        && let Some(message) = message?
    {
        *request = watch_after(&message.cursor);
        let event = message.event.map(|event| (event.sequence, event.id));
        seen.lock().unwrap().extend(event);
    }
    Ok(())
}
