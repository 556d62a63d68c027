//! A user's shell, with a home of its own and the server as its target.

use std::{fs, path::Path, process::Stdio};

use serde_json::Value;
use tempfile::TempDir;
use tokio::{
    io::{AsyncBufReadExt, AsyncRead, AsyncWriteExt, BufReader, Lines},
    process::{Child, ChildStderr, ChildStdout, Command},
};

use crate::support::*;

pub struct Shell {
    settings: Settings,
    home: TempDir,
}

#[derive(Debug)]
pub struct Ended {
    pub code: i32,
    pub out: String,
    pub err: String,
}

pub struct Running {
    pub child: Child,
    pub out: Lines<BufReader<ChildStdout>>,
    pub err: Lines<BufReader<ChildStderr>>,
}

impl Shell {
    pub fn new(server: &Server, api_key: &str) -> Self {
        let home = TempDir::new().unwrap();
        let settings = server
            .settings
            .with("HOLDGATE_TARGET", &server.address)
            .with("HOLDGATE_API_KEY", api_key);
        Self {
            settings: settings.with("XDG_CONFIG_HOME", home.path().to_str().unwrap()),
            home,
        }
    }

    pub fn secret(app: &App) -> Self {
        Self::new(&app.server, &app.secret.token)
    }

    pub fn agent(app: &App) -> Self {
        Self::new(&app.server, &app.agent.token)
    }

    pub fn home(&self) -> &Path {
        self.home.path()
    }

    pub fn save(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.home().join(name), content).unwrap();
    }

    /// The line is split at spaces, and at nothing else.
    pub fn command(&self, line: &str) -> Command {
        let mut command = self.settings.command(&line.split(' ').collect::<Vec<_>>());
        command
            .current_dir(self.home())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn start(&self, line: &str) -> Running {
        let mut child = self.command(line).spawn().unwrap();
        let out = BufReader::new(child.stdout.take().unwrap()).lines();
        let err = BufReader::new(child.stderr.take().unwrap()).lines();
        Running { child, out, err }
    }

    pub async fn piped(&self, input: &str, line: &str) -> Ended {
        let mut child = self.command(line).stdin(Stdio::piped()).spawn().unwrap();
        let _ = child
            .stdin
            .take()
            .unwrap()
            .write_all(input.as_bytes())
            .await;
        let output = in_time(line, child.wait_with_output()).await.unwrap();
        Ended {
            code: output.status.code().unwrap(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    pub async fn run(&self, line: &str) -> Ended {
        self.piped("", line).await
    }

    pub async fn ok(&self, line: &str) -> String {
        self.run(line).await.with_code(0).out
    }

    pub async fn json(&self, line: &str) -> Value {
        self.run(&format!("{line} --json"))
            .await
            .with_code(0)
            .json()
    }

    pub async fn fails(&self, line: &str, code: i32, complaint: &str) {
        let ended = self.run(line).await.with_code(code);
        assert!(ended.err.contains(complaint), "{line}: {ended:?}");
    }
}

impl Ended {
    #[track_caller]
    pub fn with_code(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{self:?}");
        self
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

impl Running {
    pub async fn code(mut self) -> Option<i32> {
        in_time("the command to end", self.child.wait())
            .await
            .unwrap()
            .code()
    }
}

pub async fn next_line(lines: &mut Lines<BufReader<impl AsyncRead + Unpin>>) -> String {
    in_time("a line", lines.next_line())
        .await
        .unwrap()
        .expect("the output ended")
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}
