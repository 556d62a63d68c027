//! `backend sync`, and how an imported action is shown.

use anyhow::Result;

use crate::{
    cli::{connection::Remote, output, table::Fields, yaml},
    proto::{SyncBackendRequest, ToolState, UpstreamTool},
};

pub async fn sync(remote: &Remote, name: String) -> Result<()> {
    let mut catalog = remote.connect().await?.catalog();
    let answer = catalog.sync_backend(SyncBackendRequest { name }).await?;
    remote.print(answer.get_ref(), |synced| {
        let skipped = synced.skipped.iter();
        let skipped = skipped.map(|tool| format!("{}: {}", tool.name, tool.problem));
        Fields::default()
            .add_each("Added", &synced.added)
            .add_each("Changed", &synced.changed)
            .add_each("Removed", &synced.removed)
            .add_each("Skipped", skipped)
            .add_each("Claims to be read-only", &synced.hinted_read_only)
            .print()?;
        output::line(if synced.changed.is_empty() {
            "Synced. The policy decides which calls are held."
        } else {
            "Calls of a changed tool are held. Read it with `holdgate action get NAME`, then run \
             `holdgate action accept NAME`."
        })
    })
}

pub fn route(tool: &UpstreamTool) -> String {
    let note = match tool.state() {
        ToolState::Changed => " (changed)",
        ToolState::Removed => " (removed)",
        _ if tool.read_only_hint => " (claims to be read-only)",
        _ => "",
    };
    format!("tool {}{note}", tool.name)
}

/// What `action accept` would take on.
pub fn print_change(tool: &UpstreamTool) -> Result<()> {
    if tool.state() != ToolState::Changed {
        return Ok(());
    }
    output::line("")?;
    Fields::default()
        .add_each("New description", tool.description.lines())
        .add_each("New schema", yaml::indented(&tool.input_schema).lines())
        .add("Etag", &tool.etag)
        .print()
}
