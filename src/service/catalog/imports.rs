//! Importing an MCP backend's tools as actions, and accepting their changes.

use std::time::Duration;

use super::Catalog;
use crate::{
    domain::{
        access::can,
        catalog::{
            Action, BackendType,
            tools::{self, ToolState},
        },
        error::{Error, Reason, Result},
        text,
    },
    outbound::mcp,
    service::Permit,
};

const SYNC_DEADLINE: Duration = Duration::from_secs(50);

/// What a sync found. All but `skipped` hold names of actions.
#[derive(Default)]
pub struct Synced {
    pub added: Vec<String>,
    pub changed: Vec<String>,
    pub removed: Vec<String>,
    pub hinted_read_only: Vec<String>,
    /// Each tool that cannot be an action, and why.
    pub skipped: Vec<(String, String)>,
}

impl Catalog {
    pub async fn sync_backend(
        &self,
        caller: &Permit<can::Administer>,
        name: &str,
    ) -> Result<Synced> {
        let name = text::identifier("name", name)?;
        let settings = self.settings.current(caller.into()).await?;
        let found = settings.backends.get(&name);
        let found = found.ok_or_else(|| Error::not_found("backend"))?;
        if found.backend.kind != BackendType::Mcp {
            let message = "Only an mcp backend has tools to import. Use PutAction for this one.";
            return Err(Error::new(Reason::WrongBackendType, message));
        }
        let listing = mcp::list_tools(&self.outbound, &found.backend, &found.signing_secret);
        let tools = tokio::time::timeout(SYNC_DEADLINE, Box::pin(listing)).await;
        let tools = tools.map_err(|_| mcp::sync_failed("It took too long to answer."))??;

        let wanted = tools
            .iter()
            .flat_map(|it| tools::names_for(&name, &it.name));
        let wanted = Vec::from_iter(wanted);
        let store = self.store.catalog(caller);
        let in_use = store.actions_sent_elsewhere(&wanted, &name).await?;
        let (settings, backend) = (self.settings.current(caller.into()).await?, name.clone());
        // Compiling a thousand schemas takes a while.
        let plan = tokio::task::spawn_blocking(move || {
            let catalog: Vec<_> = settings.actions.values().map(|it| &it.action).collect();
            tools::plan(&backend, tools, &catalog, in_use)
        });
        let plan = plan.await.map_err(Error::internal)?;
        let actor = caller.actor();
        let import = store.import_actions(&plan.writes, &actor);
        self.settings.change(import).await?;

        let mut synced = Synced {
            added: plan.added,
            skipped: plan.skipped,
            ..Synced::default()
        };
        let settings = self.settings.current(caller.into()).await?;
        for action in settings.actions.values().map(|listed| &listed.action) {
            let Some(import) = action.import.as_ref().filter(|_| action.backend == name) else {
                continue;
            };
            let list = match import.tool_state() {
                ToolState::Changed => &mut synced.changed,
                ToolState::Removed => &mut synced.removed,
                ToolState::Accepted if import.tool.read_only_hint => &mut synced.hinted_read_only,
                ToolState::Accepted => continue,
            };
            list.push(action.name.clone());
        }
        Ok(synced)
    }

    /// `etag` is that of the tool that the operator read, or empty.
    pub async fn accept_action(
        &self,
        caller: &Permit<can::Administer>,
        name: &str,
        etag: &str,
    ) -> Result<Action> {
        let action = self.listed_action(caller, name).await?.accepting(etag)?;
        let actor = caller.actor();
        let store = self.store.catalog(caller);
        self.settings
            .change(store.accept_action(&action, &actor))
            .await?;
        Ok(action)
    }
}
