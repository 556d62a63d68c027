use serde_json::Value;

use super::shell::{Shell, next_line, text};
use crate::support::*;

#[tokio::test]
async fn watching_and_waiting_last_through_a_restart_and_miss_nothing() {
    let mut app = App::start().await;
    let (secret, agent) = (Shell::secret(&app), Shell::agent(&app));
    let mut watch = secret.start("watch --json");
    next_line(&mut watch.err).await;
    let mut waiting = agent.start("submit refund {} --wait");
    next_line(&mut waiting.err).await;
    let mut next =
        async || serde_json::from_str::<Value>(&next_line(&mut watch.out).await).unwrap();
    let first = next().await;
    let id = text(&first["event"]["approvalId"]);

    let replica = app.replica().await;
    app.server.settings = app
        .server
        .settings
        .with("HOLDGATE_LISTEN", &app.server.address);
    app.server.kill().await;
    replica.serving(&app.secret).reject(id).await;
    app.server.restart().await;

    let second = next().await;
    assert_eq!(second["event"]["type"], "agent.action.rejected");
    assert_eq!(second["event"]["sequence"], "2");
    assert_eq!(waiting.code().await, Some(10));
    assert_eq!(
        secret
            .json(&format!("watch {id} --cursor {}", text(&first["cursor"])))
            .await,
        second
    );
}

#[tokio::test]
async fn a_closed_pipe_ends_a_command_quietly() {
    let app = App::start().await;
    let shell = Shell::secret(&app);
    app.agent.hold("refund").await;

    for line in [
        "list",
        "list --json",
        "watch --from-start",
        "completions bash",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let child = shell.command(line).stdout(writer).spawn().unwrap();
        let output = in_time(line, child.wait_with_output()).await.unwrap();
        assert_eq!(output.status.code(), Some(141), "{output:?}");
        assert!(!String::from_utf8_lossy(&output.stderr).contains("error"));
    }
}
