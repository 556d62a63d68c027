use std::{
    env,
    future::pending,
    process::Stdio,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering::SeqCst},
    },
    time::Duration,
};

use holdgate_sdk::{
    Error, ErrorKind, HandlerError, Submission, Task, Worker,
    proto::{CompleteRequest, Outcome, worker_service_client::WorkerServiceClient},
};
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::{
    io::{AsyncBufReadExt, BufReader},
    process::Command,
    sync::{Semaphore, mpsc},
};
use tokio_util::sync::CancellationToken;

use crate::rig::{self, agent, operator, passed, soon, write};

const UNKNOWN: ErrorKind = ErrorKind::Failed {
    outcome_unknown: true,
};
const REFUSED: ErrorKind = ErrorKind::Failed {
    outcome_unknown: false,
};

fn worker() -> Worker {
    Worker::new(&rig::through_proxy(rig::setting("RIG_WORKER_KEY")))
}

async fn with_worker(worker: Worker, test: impl Future) {
    soon(worker.run_until(test)).await.unwrap();
}

async fn run_work(body: Value) -> Result<Value, Error> {
    agent().await.run(Submission::new("work", &body)?).await
}

#[tokio::test]
async fn worker_executed_although_a_claim_is_lost() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let worker = worker().handle("work", move |body: Value, _| {
        counter.fetch_add(1, SeqCst);
        async move { Ok(json!({"done": body["job"]})) }
    });
    let lost_before = rig::get("replies-lost").await;
    rig::post("lose-reply/only-in-the-claim").await;
    with_worker(worker, async {
        let result = run_work(json!({"job": 7, "note": "only-in-the-claim"})).await;
        assert_eq!(result.unwrap(), json!({"done": 7}));
    })
    .await;
    assert_ne!(rig::get("replies-lost").await, lost_before);
    assert_eq!(calls.load(SeqCst), 1);
    passed("worker_executed").await;
}

#[tokio::test]
async fn each_ending_of_a_handler_has_its_outcome() {
    #[derive(Deserialize)]
    struct Job {
        ending: String,
    }
    let worker = worker().handle("work", |job: Job, task: Task| async move {
        match job.ending.as_str() {
            "refuse" => Err(HandlerError::refuse("No such order")),
            "retry" if task.attempt() == 1 => Err(HandlerError::retry("Busy", Duration::ZERO)),
            "error" => Err("€".repeat(2 << 20).into()),
            "panic" => panic!("a bug in the handler"),
            "huge" => Ok(json!("x".repeat(5 << 20))),
            _ => Ok(json!(task.attempt())),
        }
    });
    let run = |ending: &str| run_work(json!({"ending": ending}));
    with_worker(worker, async {
        let refused = run("refuse").await.unwrap_err();
        assert_eq!(refused.kind(), REFUSED);
        assert!(refused.to_string().contains("No such order"), "{refused}");
        assert_eq!(
            run_work(json!({"ending": 1})).await.unwrap_err().kind(),
            REFUSED
        );
        assert_eq!(run("error").await.unwrap_err().kind(), UNKNOWN);
        assert_eq!(run("panic").await.unwrap_err().kind(), UNKNOWN);
        assert_eq!(run("retry").await.unwrap(), json!(2));
        assert_eq!(run("huge").await.unwrap(), Value::Null);
    })
    .await;
}

#[tokio::test]
async fn a_handler_learns_that_its_lease_is_lost() {
    let (told, mut tellings) = mpsc::unbounded_channel();
    let worker = worker().handle("work", move |_: Value, task: Task| {
        let told = told.clone();
        async move {
            let ending_it_elsewhere = CompleteRequest {
                approval_id: task.approval_id().to_owned(),
                fencing_token: task.fencing_token(),
                outcome: Outcome::Refused.into(),
                ..CompleteRequest::default()
            };
            let channel = rig::through_proxy(rig::setting("RIG_WORKER_KEY")).channel();
            WorkerServiceClient::new(channel)
                .complete(ending_it_elsewhere)
                .await?;
            task.lease_lost().await;
            Ok(told.send(task.is_lease_lost())?)
        }
    });
    with_worker(worker, async {
        assert_eq!(run_work(json!({})).await.unwrap_err().kind(), REFUSED);
        assert_eq!(tellings.recv().await, Some(true));
    })
    .await;
}

/// One lease has to run out for both halves, so they share the wait.
#[tokio::test]
async fn worker_killed_while_a_stopping_worker_keeps_its_lease() {
    let agent = agent().await;
    let mut held = Vec::new();
    for _ in 0..2 {
        let id = agent.submit(write("work_held")).await.unwrap().approval_id;
        operator().approve(&id, "").await.unwrap();
        held.push(id);
    }
    let (started, mut starts) = mpsc::unbounded_channel();
    let (gate, stop) = (Arc::new(Semaphore::new(0)), CancellationToken::new());
    let handlers_gate = gate.clone();
    let survivor = worker()
        .concurrency(1)
        .handle("work_held", move |_: Value, task: Task| {
            started.send(task.approval_id().to_owned()).unwrap();
            let gate = handlers_gate.clone();
            async move { Ok(gate.acquire().await.map(|_| task.is_lease_lost())?) }
        });
    let survivor = tokio::spawn(survivor.run_until(stop.clone().cancelled_owned()));
    let kept = soon(starts.recv()).await.unwrap();
    stop.cancel();

    let (run, ()) = tokio::join!(
        rig::failure_of(write("work_killed")),
        kill_a_worker_mid_write()
    );
    assert_eq!(run.kind(), UNKNOWN);
    assert_eq!(
        run.approval().unwrap().execution.as_ref().unwrap().attempts,
        1
    );
    passed("worker_killed").await;

    assert!(!survivor.is_finished());
    gate.add_permits(1);
    soon(survivor).await.unwrap().unwrap();
    let lease_was_lost: bool = soon(agent.result(&kept)).await.unwrap();
    assert!(!lease_was_lost);
    let unclaimed = held.iter().find(|id| **id != kept).unwrap();
    agent
        .cancel(unclaimed, "")
        .await
        .expect("the worker claimed more than it had slots for");
}

async fn kill_a_worker_mid_write() {
    let mut process = Command::new(env::current_exe().unwrap())
        .args(["--ignored", "--nocapture", "doomed_worker"])
        .stdout(Stdio::piped())
        .kill_on_drop(true)
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(process.stdout.take().unwrap()).lines();
    while !soon(lines.next_line())
        .await
        .unwrap()
        .unwrap()
        .contains("mid-write")
    {}
    process.kill().await.unwrap();
}

#[tokio::test]
#[ignore = "the process that another test starts and kills"]
async fn doomed_worker() {
    let worker = worker().handle("work_killed", |_: Value, _| async {
        println!("mid-write");
        pending::<Result<(), HandlerError>>().await
    });
    with_worker(worker, pending::<()>()).await;
}

#[tokio::test]
async fn a_worker_with_the_wrong_key_stops_with_the_refusal() {
    let worker = Worker::new(&rig::through_proxy("vf_wk_wrong".into()))
        .handle("work", |body: Value, _| async { Ok(body) });
    let error = soon(worker.run_until(pending::<()>())).await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unauthenticated);
}
