//! `watch`.

use std::time::Duration;

use anyhow::Result;
use tokio::time::timeout;
use tonic::Status;

use super::printing;
use crate::{
    cli::{connection::Remote, output, retry::Retries, values},
    proto::{WatchEventsRequest, WatchEventsResponse},
};

/// The server sends a bookmark at least every 15 s.
const SILENCE: Duration = Duration::from_secs(40);

#[derive(clap::Args)]
pub struct Watch {
    /// Follow one entry from its first event, and end after its final one
    id: Option<String>,

    /// Event types or globs, separated by commas: pending_approval,executed
    #[arg(long = "type", value_name = "TYPE", value_delimiter = ',')]
    types: Vec<String>,

    /// Start at the oldest kept event rather than now
    #[arg(long, conflicts_with = "cursor")]
    from_start: bool,

    /// Resume after a cursor that --json printed
    #[arg(long, allow_hyphen_values = true)]
    cursor: Option<String>,
}

impl Watch {
    pub async fn run(self, remote: &Remote) -> Result<()> {
        let mut request = WatchEventsRequest {
            approval_id: self.id.unwrap_or_default(),
            types: self.types,
            cursor: self.cursor.unwrap_or_default(),
            from_start: self.from_start,
        };
        let mut approvals = remote.connect().await?.approvals();
        let mut retries = Retries::until(None);
        loop {
            let mut subscribed = false;
            let broken = match approvals
                .watch_events(request.clone())
                .await
                .map(|it| it.into_inner())
            {
                Err(status) => status,
                Ok(mut stream) => loop {
                    let message = match timeout(SILENCE, stream.message()).await {
                        Ok(Ok(Some(message))) => message,
                        Ok(Ok(None)) if !request.approval_id.is_empty() => return Ok(()),
                        Ok(Ok(None)) => break Status::unavailable("the stream ended"),
                        Ok(Err(status)) => break status,
                        Err(_) => break Status::unavailable("the server fell silent"),
                    };
                    if !std::mem::replace(&mut subscribed, true) {
                        output::note("Watching for events.");
                    }
                    print(remote, &message)?;
                    (request.cursor, request.from_start) = (message.cursor, false);
                    retries = Retries::until(None);
                },
            };
            retries.pause_after(broken).await?;
        }
    }
}

fn print(remote: &Remote, message: &WatchEventsResponse) -> Result<()> {
    let Some(event) = &message.event else {
        return Ok(());
    };
    if remote.json {
        return output::json_text(&output::to_json(message)?.to_string());
    }
    output::line(&format!(
        "{}  {}  {:18}  {}  {}",
        values::time(event.timestamp),
        event.approval_id,
        event.r#type.trim_start_matches("agent.action."),
        event.action,
        printing::with_remark(
            format!("by {}", printing::actor(&event.actor)),
            &event.reason
        ),
    ))
}
