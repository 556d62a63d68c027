//! `holdgate dev` as a child process.

use std::{fs, path::Path, process::Stdio};

use nix::{
    sys::signal::{Signal, killpg},
    unistd::Pid,
};
use tokio::{
    io::{AsyncBufReadExt, BufReader},
    process::Child,
};

use crate::support::*;

pub struct Dev {
    pub printed: String,
    pub agent: Client,
    pub secret: Client,
    child: Child,
}

impl Dev {
    pub async fn start(settings: &Settings) -> Self {
        let mut command = settings.command(&["dev"]);
        command.stdout(Stdio::piped()).process_group(0);
        let mut child = command.spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let mut printed = String::new();
        while !printed.contains("\nReady") {
            let line = in_time("`dev` to be ready", lines.next_line()).await;
            printed += &line.unwrap().expect("`dev` ended before it was ready");
            printed.push('\n');
        }
        let nobody = Client::dial(after(&printed, "export HOLDGATE_TARGET="));
        Self {
            agent: nobody.with_token(after(&printed, "export HOLDGATE_API_KEY=")),
            secret: nobody.with_token(after(&printed, "export HOLDGATE_SECRET_KEY=")),
            printed,
            child,
        }
    }

    /// The rest of the printed line that starts with this label.
    pub fn value(&self, label: &str) -> &str {
        after(&self.printed, label)
    }

    pub fn id(&self) -> Pid {
        Pid::from_raw(self.child.id().unwrap() as i32)
    }

    /// Signals the whole process group, as a terminal does, and says whether `dev` ended well.
    pub async fn signal(self, signal: Signal) -> bool {
        killpg(self.id(), signal).unwrap();
        self.ends_well().await
    }

    pub async fn ends_well(mut self) -> bool {
        let status = in_time("`dev` to end", self.child.wait()).await;
        status.unwrap().success()
    }

    pub async fn stop(self) {
        assert!(self.signal(Signal::SIGTERM).await);
    }
}

fn after<'a>(printed: &'a str, label: &str) -> &'a str {
    let rest = printed
        .lines()
        .find_map(|line| line.trim().strip_prefix(label));
    rest.expect(label).trim()
}

/// The private Postgres's main process. A clean shutdown removes the file that names it.
pub fn postgres_in(data_dir: &Path) -> Option<Pid> {
    let text = fs::read_to_string(data_dir.join("postgres/data/postmaster.pid")).ok()?;
    Some(Pid::from_raw(text.lines().next()?.parse().ok()?))
}
