//! Runs a program that ends when this process does, even by `kill -9`: a small shell script
//! waits for the end of a pipe that only this process holds.

use std::{
    fs::{self, File},
    os::unix::process::CommandExt,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
};

use anyhow::{Context, Result, anyhow};

use super::account::Account;
use crate::dev::folder::{POLL_INTERVAL, create_private};

/// Standard input is the pipe, and standard output an open folder that the program inherits as
/// descriptor 7. INT is Postgres's clean shutdown, repeated because a starting program misses
/// it, and QUIT its abrupt one.
const SCRIPT: &str = r#"
exec 7<&1 8<&0 >&2 </dev/null
"$@" 8<&- &
program=$!
(
  read -r _ <&8
  for signal in INT INT INT INT INT INT INT INT INT INT QUIT QUIT QUIT QUIT QUIT QUIT KILL; do
    kill -s "$signal" "$program" || break
    sleep 1
  done
) 7<&- &
watcher=$!
wait "$program"
status=$?
kill "$watcher"
wait "$watcher" 2>/dev/null
exit "$status"
"#;

/// A command for [`Watched::spawn`], to which the program's arguments can be added.
pub fn command(account: Account, program: &Path) -> Command {
    let mut command = account.command(Path::new("/bin/sh"));
    command
        .args(["-c", r#"eval "$WATCHDOG""#, "holdgate-watchdog"])
        .env("WATCHDOG", SCRIPT)
        .arg(program)
        // Ctrl-C must not reach Postgres while the server still needs it to drain.
        .process_group(0);
    command
}

/// The name by which a watched program reaches its folder. Another account often cannot enter
/// the folders above it, such as `/root`, so on Linux it goes by the inherited descriptor.
pub fn path_for(account: Account, folder: &Path) -> &Path {
    if account != Account::Ours && Path::new("/proc/self/fd").is_dir() {
        Path::new("/proc/self/fd/7")
    } else {
        folder
    }
}

pub struct Watched {
    shell: Child,
    log: PathBuf,
}

impl Watched {
    pub fn spawn(mut command: Command, folder: File, log: &Path) -> Result<Self> {
        let output =
            create_private(log).with_context(|| format!("cannot write {}", log.display()))?;
        let shell = command
            .stdin(Stdio::piped())
            .stdout(folder)
            .stderr(output)
            .spawn()
            .context("cannot run /bin/sh")?;
        let log = log.to_owned();
        Ok(Self { shell, log })
    }

    pub fn is_running(&mut self) -> bool {
        matches!(self.shell.try_wait(), Ok(None))
    }

    pub async fn succeeds(&mut self) -> Result<bool> {
        while self.is_running() {
            tokio::time::sleep(POLL_INTERVAL).await;
        }
        Ok(self.shell.wait()?.success())
    }

    pub fn log_tail(&self) -> String {
        let bytes = fs::read(&self.log).unwrap_or_default();
        let text = String::from_utf8_lossy(&bytes);
        let lines: Vec<_> = text.lines().collect();
        lines[lines.len().saturating_sub(10)..].join("\n")
    }

    pub fn failure(&self, what: &str) -> anyhow::Error {
        anyhow!(
            "{what}. {} ends with:\n{}",
            self.log.display(),
            self.log_tail()
        )
    }
}

impl Drop for Watched {
    fn drop(&mut self) {
        // Waiting closes the pipe first.
        let _ = self.shell.wait();
    }
}
