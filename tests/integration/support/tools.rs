//! Outside programs that tests drive the server with.

use std::{
    path::{Path, PathBuf},
    process::Stdio,
    time::Duration,
};

use tokio::{process::Command, sync::Mutex, time::timeout};

/// Long enough to install packages on a loaded machine.
const PATIENCE: Duration = Duration::from_secs(600);

/// The tool's place in `.tools`, once `scripts/tools` has put it there.
pub async fn installed(tool: &str) -> PathBuf {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::const_new(());
    let _turn = ONE_AT_A_TIME.lock().await;
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    run_to_success(Command::new(root.join("scripts/tools")).arg(tool)).await;
    root.join(".tools/bin").join(tool)
}

/// What the command printed on standard output.
pub async fn run_to_success(command: &mut Command) -> String {
    let command = command.env("NO_PROXY", "127.0.0.1,localhost");
    let running = command.stdin(Stdio::null()).kill_on_drop(true).output();
    let output = timeout(PATIENCE, running).await.unwrap().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout).into_owned();
    let complaints = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{printed}\n{complaints}");
    printed
}
