//! `bench cycle`. A cycle counts once the backend was called and the `executed` event has come.

use std::{
    cell::RefCell,
    collections::HashMap,
    rc::Rc,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, bail, ensure};
use tokio::{sync::oneshot, time::timeout};
use tonic::{Status, Streaming};
use uuid::Uuid;

use super::{
    backend,
    load::Load,
    submit::hold,
    tally::{Percentiles, Report},
};
use crate::{
    cli::{connection::Connection, failure::describe, output},
    proto::{
        Action, ApprovalStatus, Backend, CancelRequest, DecideRequest, Decision,
        DeleteActionRequest, DeleteBackendRequest, HttpBackend, PutActionRequest,
        PutBackendRequest, WatchEventsRequest, WatchEventsResponse, backend::Kind,
    },
};

const EXECUTION_PATIENCE: Duration = Duration::from_secs(30);

/// The entries that are on their way, by id.
type Expected = RefCell<HashMap<String, Progress>>;

struct Progress {
    called_at: Option<Instant>,
    /// Takes `called_at` if the entry was executed.
    finished: oneshot::Sender<Option<Instant>>,
}

pub async fn run(load: &Load, secret_key: &str) -> Result<Report> {
    ensure!(
        load.keys == 1,
        "`cycle` takes one agent key, of the secret key's tenant"
    );
    let reviewer = load.agent(0).with_token(secret_key)?;
    let expected = Rc::new(Expected::default());
    let noted = expected.clone();
    let base_url = backend::start(move |id, at| {
        if let Some(progress) = noted.borrow_mut().get_mut(id) {
            progress.called_at = Some(at);
        }
    });
    let name = format!("bench_{}", &Uuid::new_v4().to_string()[..8]);
    let added = add_route(&reviewer, &name, base_url.await?).await;
    added.context("cannot add the run's backend on loopback")?;
    let report = measure(load, &reviewer, &name, &expected).await;
    if let Err(status) = remove_route(&reviewer, &name).await {
        output::note(&format!(
            "The backend {name} is left behind: {}",
            describe(&status)
        ));
    }
    report
}

async fn measure(
    load: &Load,
    reviewer: &Connection,
    action: &str,
    expected: &Expected,
) -> Result<Report> {
    let request = WatchEventsRequest {
        types: vec!["executed".into(), "failed".into()],
        ..Default::default()
    };
    let mut events = load
        .agent(0)
        .approvals()
        .watch_events(request)
        .await?
        .into_inner();
    let _subscribed = events.message().await?;
    let to_backend = RefCell::new(Vec::new());
    let cycles = load.for_duration(async |turn| {
        let started = Instant::now();
        let id = hold(load.agent(turn), action).await?;
        match approve_and_await(reviewer, &id, expected).await {
            Ok(latency) => to_backend.borrow_mut().push(latency),
            Err(status) => {
                expected.borrow_mut().remove(&id);
                let cancel = CancelRequest {
                    approval_id: id,
                    ..Default::default()
                };
                let _ = load.agent(turn).approvals().cancel(cancel).await;
                return Err(status);
            }
        }
        load.complete(started.elapsed());
        Ok(())
    });
    let elapsed = tokio::select! {
        elapsed = cycles => elapsed,
        ended = follow(events, expected) => {
            ended.context("the stream of events broke")?;
            bail!("the stream of events ended");
        }
    };
    let mut report = load.report("cycle", elapsed);
    report.decide_to_backend = Some(Percentiles::of(to_backend.take()));
    Ok(report)
}

/// Returns the time from the decision's sending to the backend's call.
async fn approve_and_await(
    reviewer: &Connection,
    id: &str,
    expected: &Expected,
) -> Result<Duration, Status> {
    let (finished, outcome) = oneshot::channel();
    expected.borrow_mut().insert(
        id.to_owned(),
        Progress {
            called_at: None,
            finished,
        },
    );
    let request = DecideRequest {
        approval_id: id.to_owned(),
        decision: Decision::Approve.into(),
        ..Default::default()
    };
    let sent_at = Instant::now();
    reviewer.approvals().decide(request).await?;
    match timeout(EXECUTION_PATIENCE, outcome).await {
        Ok(Ok(Some(called_at))) => Ok(called_at - sent_at),
        _ => Err(Status::aborted(format!(
            "The entry {id} was approved but not executed here. The server must run on this machine."
        ))),
    }
}

async fn follow(
    mut events: Streaming<WatchEventsResponse>,
    expected: &Expected,
) -> Result<(), Status> {
    while let Some(message) = events.message().await? {
        if let Some(event) = message.event
            && let Some(progress) = expected.borrow_mut().remove(&event.approval_id)
        {
            let executed = event.status() == ApprovalStatus::Executed;
            let _ = progress
                .finished
                .send(progress.called_at.filter(|_| executed));
        }
    }
    Ok(())
}

async fn add_route(reviewer: &Connection, name: &str, base_url: String) -> Result<(), Status> {
    let kind = Some(Kind::Http(HttpBackend {
        base_url,
        ..Default::default()
    }));
    let backend = Some(Backend {
        name: name.to_owned(),
        kind,
        ..Default::default()
    });
    reviewer
        .catalog()
        .put_backend(PutBackendRequest {
            backend,
            ..Default::default()
        })
        .await?;
    let action = Some(Action {
        name: name.to_owned(),
        backend: name.to_owned(),
        show: vec!["/name".into()],
        ..Default::default()
    });
    reviewer
        .catalog()
        .put_action(PutActionRequest { action })
        .await
        .map(drop)
}

async fn remove_route(reviewer: &Connection, name: &str) -> Result<(), Status> {
    reviewer
        .catalog()
        .delete_action(DeleteActionRequest {
            name: name.to_owned(),
        })
        .await?;
    reviewer
        .catalog()
        .delete_backend(DeleteBackendRequest {
            name: name.to_owned(),
        })
        .await
        .map(drop)
}
