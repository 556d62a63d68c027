//! One session with each MCP backend for each key, whichever replica makes its calls.

use std::time::Duration;

use futures_util::future::join_all;
use serde_json::json;
use tokio::time::timeout;

use super::McpSessions;
use crate::{
    admission::{BACKGROUND, TenantScope},
    domain::{
        catalog::{Backend, BackendType},
        error::{Error, Result},
        execution::is_same_address,
        sealing::Place,
    },
    outbound::mcp::{Session, SessionHandle},
    service::{Attempt, settings::TenantSettings},
    store::{McpSession, McpSessionKey},
};

const IDLE_LIFE: Duration = Duration::from_secs(60 * 60);
/// Well within the half hour after which the official Python server drops a silent session.
const PING_INTERVAL: Duration = Duration::from_secs(5 * 60);
const PING_TIMEOUT: Duration = Duration::from_secs(5);
const PASS_SESSIONS: i64 = 50;

/// How an entry stands with its key's session.
pub enum SessionState {
    None,
    Open(McpSessionKey, SessionHandle),
    /// It was submitted in a session that has ended, and may rely on what calls there had set up.
    Broken,
}

impl McpSessions {
    pub async fn mcp_session_for(&self, attempt: &Attempt) -> Result<SessionState> {
        let write = &attempt.entry.submission;
        let mut state = SessionState::None;
        let store = self.store.execution(TenantScope::background(write.tenant));
        if let Some(session) = store.use_mcp_session(write).await? {
            match self
                .settings
                .recent(write.tenant)
                .await?
                .handle(&session, attempt.backend().0)
            {
                Some(handle) => state = SessionState::Open(session.key, handle),
                None => self.end_mcp_session(&session.key).await?,
            }
        }
        // Asked second, so that a session which ends meanwhile is seen one way or the other.
        if !attempt.backend().0.is_stateless() && store.outlived_mcp_session(write).await? {
            state = SessionState::Broken;
        }
        Ok(state)
    }

    /// `None` if another call has just opened one.
    pub async fn keep_mcp_session(
        &self,
        attempt: &Attempt,
        handle: &SessionHandle,
    ) -> Result<Option<McpSessionKey>> {
        let write = &attempt.entry.submission;
        let handle = serde_json::to_string(handle).map_err(Error::internal)?;
        let settings = self.settings.recent(write.tenant).await?;
        let sealed = settings
            .data_key
            .seal(Place::McpSession(write.key_id), &handle);
        let store = self.store.execution(TenantScope::background(write.tenant));
        store.open_mcp_session(write, &sealed).await
    }

    pub async fn end_mcp_session(&self, key: &McpSessionKey) -> Result<()> {
        let store = self.store.execution(TenantScope::background(key.tenant_id));
        store.end_mcp_session(key).await
    }

    /// Closes idle sessions, and keeps the others alive. Returns whether more is left to do.
    pub async fn tend_mcp_sessions(&self) -> Result<bool> {
        let retention = self.retention;
        let store = self.store.all_tenants(BACKGROUND);
        store.prune_mcp_sessions(retention, PASS_SESSIONS).await?;
        let due = store.due_mcp_sessions(PING_INTERVAL, IDLE_LIFE, PASS_SESSIONS);
        let due = due.await?;
        let tended = join_all(due.iter().map(|session| self.tend(session))).await;
        tended.into_iter().collect::<Result<()>>()?;
        Ok(due.len() == PASS_SESSIONS as usize)
    }

    async fn tend(&self, stored: &McpSession) -> Result<()> {
        let settings = self.settings.recent(stored.key.tenant_id).await?;
        let Some(listed) = settings.backends.get(&stored.key.backend) else {
            return Ok(());
        };
        let (backend, secret) = (&listed.backend, &listed.signing_secret);
        let Some(handle) = settings.handle(stored, backend) else {
            return Ok(());
        };
        let mut session = Session::resume(&self.outbound, backend, secret, &handle);
        session.is_kept = stored.is_open;
        if stored.is_open {
            // A loss is left for the next call to find, since its failure is what tells the agent.
            let _ = timeout(PING_TIMEOUT, Box::pin(session.ask("ping", json!({})))).await;
        }
        Ok(())
    }
}

impl TenantSettings {
    /// `None` if the backend has moved, since a session's id is for the server that gave it.
    fn handle(&self, session: &McpSession, backend: &Backend) -> Option<SessionHandle> {
        let place = Place::McpSession(session.key.key_id);
        let handle = self.data_key.open(place, &session.sealed_handle).ok()?;
        let handle: SessionHandle = serde_json::from_str(&handle).ok()?;
        (backend.kind == BackendType::Mcp && is_same_address(&handle.address, &backend.base_url))
            .then_some(handle)
    }
}
