//! `bench watch`. A stream counts once it has stayed open and then brought its entry's last event.

use std::{
    cell::RefCell,
    time::{Duration, Instant},
};

use tokio::{
    task::{JoinHandle, spawn_local},
    time::timeout,
};
use tonic::{Status, Streaming};

use super::{
    load::Load,
    submit::{ACTION, hold},
    tally::Report,
};
use crate::{
    cli::output,
    proto::{ApprovalStatus, CancelRequest, WatchEventsRequest, WatchEventsResponse},
};

const EVENT_PATIENCE: Duration = Duration::from_secs(30);

struct OpenStream {
    turn: usize,
    approval_id: String,
    cancelled_at: JoinHandle<Result<Instant, Status>>,
}

pub async fn run(load: &Load, streams: usize) -> Report {
    let open = RefCell::new(Vec::new());
    let goes_on = |turn| turn < streams && !load.interrupted.is_cancelled();
    load.repeat(goes_on, async |turn| {
        let stream = OpenStream::new(load, turn).await?;
        open.borrow_mut().push(stream);
        Ok(())
    })
    .await;

    let count = open.borrow().len();
    if count > 0 {
        output::note(&format!("{count} streams are open."));
        let _ = timeout(load.duration, load.interrupted.cancelled()).await;
    }

    let elapsed = load.repeat(
        |turn| turn < count,
        async |_| {
            let stream = open
                .borrow_mut()
                .pop()
                .expect("there is a stream for each turn");
            load.complete(stream.end(load).await?);
            Ok(())
        },
    );
    load.report("watch", elapsed.await)
}

impl OpenStream {
    async fn new(load: &Load, turn: usize) -> Result<Self, Status> {
        let approval_id = hold(load.agent(turn), ACTION).await?;
        let request = WatchEventsRequest {
            approval_id: approval_id.clone(),
            ..Default::default()
        };
        let mut events = load
            .agent(turn)
            .approvals()
            .watch_events(request)
            .await?
            .into_inner();
        let _subscribed = events.message().await?;
        Ok(Self {
            turn,
            approval_id,
            cancelled_at: spawn_local(await_cancellation(events)),
        })
    }

    /// Returns the time from the cancel's sending to its event's arrival.
    async fn end(self, load: &Load) -> Result<Duration, Status> {
        let sent_at = Instant::now();
        let request = CancelRequest {
            approval_id: self.approval_id,
            ..Default::default()
        };
        load.agent(self.turn).approvals().cancel(request).await?;
        match timeout(EVENT_PATIENCE, self.cancelled_at).await {
            Ok(Ok(arrived_at)) => Ok(arrived_at? - sent_at),
            _ => Err(Status::deadline_exceeded(
                "A stream did not bring its event in time.",
            )),
        }
    }
}

async fn await_cancellation(mut events: Streaming<WatchEventsResponse>) -> Result<Instant, Status> {
    while let Some(message) = events.message().await? {
        if message
            .event
            .is_some_and(|event| event.status() == ApprovalStatus::Cancelled)
        {
            return Ok(Instant::now());
        }
    }
    Err(Status::aborted(
        "A stream ended before its entry was cancelled.",
    ))
}
