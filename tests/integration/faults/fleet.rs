//! The replicas, each with a link of its own to Postgres, and a client's way of reaching them.

use std::{
    fs::{self, File},
    path::{Path, PathBuf},
    process::Stdio,
    sync::{
        Mutex, RwLock,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
    time::Duration,
};

use futures_util::future::join_all;
use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};
use tokio::{
    io::{AsyncBufReadExt, BufReader},
    process::{Child, Command},
    time::{Instant, sleep, timeout},
};
use tonic::{Code, Status};

use crate::support::{Client, Database, Relay, Rpc, Settings, reason_of};

pub const REPLICAS: usize = 3;
/// Longer than any run of faults can keep all replicas from working.
const PATIENCE: Duration = Duration::from_secs(240);
const RETRY_DELAY: Duration = Duration::from_millis(250);

pub struct Fleet {
    pub replicas: Vec<Replica>,
}

impl Fleet {
    pub async fn start(database: &Database, settings: &Settings, logs: &Path) -> Self {
        let replicas = (0..REPLICAS).map(async |number| {
            let link = Relay::to(database).await;
            let url = format!("{}?application_name={number}", link.url);
            let settings = settings.with("DATABASE_URL", &url);
            let log = logs.join(format!("replica-{number}.log"));
            let (process, client) = serve(&settings, &log).await;
            Replica {
                link,
                settings,
                log,
                process: Mutex::new(Some(process)),
                client: RwLock::new(client),
                calls: AtomicUsize::new(0),
            }
        });
        let replicas = join_all(replicas).await;
        Self { replicas }
    }

    /// Repeats a call, on the least busy replica, until it has an answer that stands.
    pub async fn insist<R: Rpc + Clone>(
        &self,
        caller: &Client,
        request: R,
    ) -> Result<R::Response, Status> {
        let (began, mut deadline) = (Instant::now(), Duration::from_secs(3));
        loop {
            let first = rand::random_range(0..REPLICAS);
            let in_turn = self.replicas.iter().cycle().skip(first).take(REPLICAS);
            let replica = in_turn.min_by_key(|it| it.calls.load(Relaxed)).unwrap();
            let client = replica.serving(caller).with_deadline(deadline);
            replica.calls.fetch_add(1, Relaxed);
            let answer = timeout(deadline, client.call(request.clone())).await;
            let answer = answer.unwrap_or_else(|_| Err(Status::deadline_exceeded("no answer")));
            let again = answer.as_ref().is_err_and(may_pass);
            if again {
                sleep(RETRY_DELAY).await;
            }
            replica.calls.fetch_sub(1, Relaxed);
            if !again {
                return answer;
            }
            assert!(
                began.elapsed() < PATIENCE,
                "{}: {:?}",
                R::path(),
                answer.err()
            );
            deadline = deadline.max(began.elapsed().min(Duration::from_secs(12)));
        }
    }
}

/// An error without a reason comes from the connection and not from Holdgate.
pub fn may_pass(status: &Status) -> bool {
    reason_of(status).is_none()
        || matches!(status.code(), Code::Unavailable | Code::ResourceExhausted)
}

pub struct Replica {
    pub link: Relay,
    settings: Settings,
    log: PathBuf,
    /// Taken by the fault that is striking it.
    process: Mutex<Option<Child>>,
    client: RwLock<Client>,
    calls: AtomicUsize,
}

impl Replica {
    pub fn serving(&self, caller: &Client) -> Client {
        self.client.read().unwrap().with_token(&caller.token)
    }

    /// Ends the process with a signal, and starts another.
    pub async fn replace(&self, ending: Signal) {
        let mut process = self.strike(ending);
        let exit = timeout(PATIENCE, process.wait()).await;
        let exit = exit.expect("a replica did not exit").unwrap();
        assert!(ending == Signal::SIGKILL || exit.success(), "{exit}");
        let (process, client) = serve(&self.settings, &self.log).await;
        *self.process.lock().unwrap() = Some(process);
        *self.client.write().unwrap() = client;
    }

    pub async fn freeze(&self, time: Duration) {
        let process = self.strike(Signal::SIGSTOP);
        sleep(time).await;
        signal(&process, Signal::SIGCONT);
        *self.process.lock().unwrap() = Some(process);
    }

    fn strike(&self, with: Signal) -> Child {
        let mut process = self.process.lock().unwrap().take().unwrap();
        assert_eq!(
            process.try_wait().unwrap(),
            None,
            "a replica ended by itself"
        );
        signal(&process, with);
        process
    }

    /// The lines of its log that tell of a fault in Holdgate itself.
    pub fn alarms(&self) -> Vec<String> {
        let log = fs::read_to_string(&self.log).unwrap();
        let alarming =
            |line: &&str| line.contains("panicked at") || line.contains("internal error");
        log.lines().filter(alarming).map(str::to_owned).collect()
    }
}

fn signal(process: &Child, signal: Signal) {
    kill(Pid::from_raw(process.id().unwrap() as i32), signal).unwrap();
}

/// Tries again as a supervisor would, since a replica does not start while Postgres is away.
async fn serve(settings: &Settings, log: &Path) -> (Child, Client) {
    let began = Instant::now();
    loop {
        let mut command = settings.command(&["serve"]);
        command.stderr(File::options().create(true).append(true).open(log).unwrap());
        if let Ok(Some(serving)) = timeout(Duration::from_secs(15), listening(command)).await {
            return serving;
        }
        assert!(began.elapsed() < PATIENCE, "no replica starts: see {log:?}");
        sleep(RETRY_DELAY * 2).await;
    }
}

async fn listening(mut command: Command) -> Option<(Child, Client)> {
    let mut process = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(process.stdout.as_mut().unwrap()).lines();
    let line = lines.next_line().await.unwrap()?;
    let client = Client::dial(line.strip_prefix("holdgate listening on ")?);
    Some((process, client))
}
