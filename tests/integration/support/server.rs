//! The real binary as a child process.

use std::{
    collections::BTreeMap,
    env, fs,
    process::{ExitStatus, Output, Stdio},
    sync::{Arc, RwLock},
    thread,
};

use nix::{
    sys::signal::{Signal, kill},
    unistd::Pid,
};
use tempfile::NamedTempFile;
use tokio::{
    io::{AsyncBufReadExt, BufReader},
    process::{Child, Command},
};
use tonic::transport::{Channel, Endpoint};

use super::{Client, Database, in_time};

pub const MASTER_KEY: &str = "MDEyMzQ1Njc4OWFiY2RlZjAxMjM0NTY3ODlhYmNkZWY=";
const BINARY: &str = "HOLDGATE_BIN";

/// The environment that the binary runs in. None of the user's own settings gets through.
#[derive(Clone)]
pub struct Settings(BTreeMap<String, String>);

impl Settings {
    pub fn new(database: &Database) -> Self {
        Self(BTreeMap::new())
            .with("DATABASE_URL", database.url.as_str())
            .with("HOLDGATE_LISTEN", "127.0.0.1:0")
            .with("HOLDGATE_MASTER_KEY", MASTER_KEY)
            .with("HOLDGATE_ALLOW_NETWORKS", "127.0.0.0/8")
            .with("HOLDGATE_DATABASE_CONNECTIONS", "6")
            .with("HOLDGATE_RATE_LIMIT", "0")
    }

    pub fn with(&self, name: &str, value: &str) -> Self {
        let mut settings = self.clone();
        settings.0.insert(name.into(), value.into());
        settings
    }

    /// With another binary than the one that was built with the tests.
    pub fn running(&self, binary: &str) -> Self {
        self.with(BINARY, binary)
    }

    pub fn without(&self, name: &str) -> Self {
        let mut settings = self.clone();
        settings.0.remove(name);
        settings
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let built = env!("CARGO_BIN_EXE_holdgate");
        let mut command = Command::new(self.0.get(BINARY).map_or(built, String::as_str));
        for (name, _) in env::vars_os() {
            let text = name.to_string_lossy();
            if ["HOLDGATE_", "PG", "DATABASE_URL", "OTEL_"]
                .iter()
                .any(|ours| text.starts_with(ours))
            {
                command.env_remove(name);
            }
        }
        command.args(arguments).envs(&self.0);
        command.stdin(Stdio::null()).kill_on_drop(true);
        command
    }

    /// What a command that must fail says.
    pub async fn refusal(&self, arguments: &[&str]) -> String {
        let output = self.run(arguments).await;
        assert!(!output.status.success(), "{output:?}");
        String::from_utf8(output.stderr).unwrap()
    }

    /// Runs a command that ends by itself.
    pub async fn run(&self, arguments: &[&str]) -> Output {
        let output = self.command(arguments).output();
        in_time("the command to end", output).await.unwrap()
    }
}

/// One replica, killed on drop. Its clients follow it through restarts.
pub struct Server {
    pub settings: Settings,
    /// `host:port`, which changes with each start.
    pub address: String,
    channel: Arc<RwLock<Channel>>,
    child: Child,
    log: NamedTempFile,
}

impl Server {
    pub async fn start(settings: Settings) -> Self {
        let log = tempfile::Builder::new().append(true).tempfile().unwrap();
        let (child, address) = serve(&settings, &log).await;
        let channel = Arc::new(RwLock::new(connect(&address)));
        Self {
            settings,
            address,
            channel,
            child,
            log,
        }
    }

    pub fn anonymous(&self) -> Client {
        Client::new(self.channel.clone())
    }

    pub fn client(&self, token: &str) -> Client {
        self.anonymous().with_token(token)
    }

    /// The same caller, talking to this replica.
    pub fn serving(&self, caller: &Client) -> Client {
        self.client(&caller.token).with_id(&caller.id)
    }

    /// The same caller on a connection of its own, with flow control of its own.
    pub fn connect_again(&self, caller: &Client, window: u32) -> Client {
        let endpoint = endpoint(&self.address).initial_stream_window_size(window);
        Client::new(Arc::new(RwLock::new(endpoint.connect_lazy()))).with_token(&caller.token)
    }

    pub fn url(&self, path: &str) -> String {
        format!("http://{}{path}", self.address)
    }

    /// The status of a plain HTTP GET.
    pub async fn http_status(&self, path: &str) -> u16 {
        let client = reqwest::Client::builder().no_proxy().tls_certs_only([]);
        let request = client.build().unwrap().get(self.url(path)).send();
        let response = in_time(path, request).await.unwrap();
        response.status().as_u16()
    }

    /// Sends SIGTERM, without waiting.
    pub fn terminate(&self) {
        self.signal(Signal::SIGTERM);
    }

    pub fn freeze(&self) {
        self.signal(Signal::SIGSTOP);
    }

    fn signal(&self, signal: Signal) {
        let id = self.child.id().expect("the server has exited already");
        kill(Pid::from_raw(id as i32), signal).unwrap();
    }

    pub async fn exited(&mut self) -> ExitStatus {
        let exit = self.child.wait();
        in_time("the server to exit", exit).await.unwrap()
    }

    /// `kill -9`.
    pub async fn kill(&mut self) {
        let _ = self.child.start_kill();
        self.exited().await;
    }

    /// Kills the server if it still runs, and starts it again with its present `settings`.
    pub async fn restart(&mut self) {
        self.kill().await;
        (self.child, self.address) = serve(&self.settings, &self.log).await;
        *self.channel.write().unwrap() = connect(&self.address);
    }

    /// Standard error so far, across restarts.
    pub fn log(&self) -> String {
        read(&self.log)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let log = self.log();
        if thread::panicking() {
            let lines: Vec<_> = log.lines().collect();
            let tail = lines[lines.len().saturating_sub(20)..].join("\n");
            eprintln!("--- the log of {} ends:\n{tail}", self.address);
        } else {
            assert!(!log.contains("panicked at"), "the server panicked:\n{log}");
        }
    }
}

async fn serve(settings: &Settings, log: &NamedTempFile) -> (Child, String) {
    let mut command = settings.command(&["serve"]);
    command.stdout(Stdio::piped());
    command.stderr(log.as_file().try_clone().unwrap());
    let mut child = command.spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.as_mut().unwrap()).lines();
    let line = in_time("the server to start", lines.next_line()).await;
    let line = line.unwrap().unwrap_or_default();
    match line.strip_prefix("holdgate listening on ") {
        Some(address) => (child, address.to_owned()),
        None => panic!("the server did not start: {line}\n{}", read(log)),
    }
}

fn endpoint(address: &str) -> Endpoint {
    Endpoint::from_shared(format!("http://{address}")).unwrap()
}

pub(super) fn connect(address: &str) -> Channel {
    endpoint(address).connect_lazy()
}

fn read(log: &NamedTempFile) -> String {
    String::from_utf8_lossy(&fs::read(log.path()).unwrap()).into_owned()
}
