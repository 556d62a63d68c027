//! The official SDKs and conformance suite against the real server.

mod clients;
mod conformance;
mod sessions;

use std::{path::Path, process::Stdio};

use serde_json::Value;
use tokio::{
    io::{AsyncBufReadExt, AsyncWriteExt, BufReader, Lines},
    process::{Child, ChildStdout, Command},
};

use crate::support::*;

/// Runs one of the scripts beside this file with its pinned packages.
async fn script(name: &str, argument: &str) -> Command {
    let mut command = if name.ends_with(".py") {
        Command::new(installed("mcp-python").await.join("bin/python"))
    } else {
        let modules = installed("mcp-node").await.join("node_modules");
        let mut node = Command::new(modules.join(".bin/node"));
        node.env("NODE_PATH", modules);
        node
    };
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/integration/mcp/official");
    command.arg(folder.join(name)).arg(argument);
    command
        .env("NO_PROXY", "127.0.0.1")
        .env("HOLDGATE_BIN", env!("CARGO_BIN_EXE_holdgate"));
    command
}

/// A script that is spoken to in lines, and killed on drop.
struct Process {
    child: Child,
    lines: Lines<BufReader<ChildStdout>>,
}

impl Process {
    fn start(command: &mut Command) -> Self {
        let command = command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.kill_on_drop(true).spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        Self { child, lines }
    }

    /// `None` once it has ended.
    async fn line(&mut self) -> Option<String> {
        in_time("a script's next line", self.lines.next_line())
            .await
            .unwrap()
    }

    async fn ask(&mut self, question: Value) -> Value {
        let input = self.child.stdin.as_mut().unwrap();
        input
            .write_all(format!("{question}\n").as_bytes())
            .await
            .unwrap();
        serde_json::from_str(&self.line().await.unwrap()).unwrap()
    }

    async fn call(&mut self, name: &str, arguments: Value) -> Value {
        self.ask(json!({"name": name, "arguments": arguments}))
            .await
    }
}

/// An app with the Python SDK's server behind it. The held actions are those that `held` names.
async fn app_with_official_upstream(era: &str, held: &[&str]) -> (App, Process) {
    let mut upstream = Process::start(&mut script("upstream.py", era).await);
    let app = App::start().await;
    let url = format!("http://127.0.0.1:{}/mcp", upstream.line().await.unwrap());
    app.secret.ok(put_backend(mcp_backend("shop", &url))).await;
    assert_eq!(app.secret.ok(sync_backend("shop")).await.skipped, []);
    let rules = held
        .iter()
        .map(|action| json!({"action": action, "mode": "pending-approval"}));
    let policy = json!({"default": "auto-execute", "rules": rules.collect::<Value>()});
    app.secret.set_policy(policy).await;
    (app, upstream)
}
