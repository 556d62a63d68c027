//! One session with each MCP backend for each key, whichever replica makes its calls.

use std::time::Duration;

use futures_util::future::join_all;
use serde_json::json;
use tokio::time::timeout;

use super::{Job, Service, setup::Setup};
use crate::{
    domain::{
        attempt::is_same_address,
        catalog::{Backend, BackendType},
        error::{Error, Result},
        sealing::Place,
    },
    outbound::mcp::{Session, Ticket},
    store::{McpSession, McpSessionKey},
};

const IDLE_LIFE: Duration = Duration::from_secs(60 * 60);
/// Well within the half hour after which the official Python server drops a silent session.
const PING_INTERVAL: Duration = Duration::from_secs(5 * 60);
const PING_TIMEOUT: Duration = Duration::from_secs(5);
const PASS_SESSIONS: i64 = 50;

/// How an entry stands with its key's session.
pub enum Continuity {
    None,
    Open(McpSessionKey, Ticket),
    /// It was submitted in a session that has ended, and may rely on what calls there had set up.
    Broken,
}

impl Service {
    pub async fn mcp_session_for(&self, job: &Job) -> Result<Continuity> {
        let write = &job.entry.submission;
        let mut continuity = Continuity::None;
        if let Some(session) = self.store.use_mcp_session(write).await? {
            match self
                .setup(write.tenant)
                .await?
                .ticket(&session, job.backend().0)
            {
                Some(ticket) => continuity = Continuity::Open(session.key, ticket),
                None => self.end_mcp_session(&session.key).await?,
            }
        }
        // Asked second, so that a session which ends meanwhile is seen one way or the other.
        if !job.backend().0.is_stateless() && self.store.outlived_mcp_session(write).await? {
            continuity = Continuity::Broken;
        }
        Ok(continuity)
    }

    /// `None` if another call has just opened one.
    pub async fn keep_mcp_session(
        &self,
        job: &Job,
        ticket: &Ticket,
    ) -> Result<Option<McpSessionKey>> {
        let write = &job.entry.submission;
        let ticket = serde_json::to_string(ticket).map_err(Error::internal)?;
        let setup = self.setup(write.tenant).await?;
        let sealed = setup
            .data_key
            .seal(Place::McpSession(write.key_id), &ticket);
        self.store.open_mcp_session(write, &sealed).await
    }

    pub async fn end_mcp_session(&self, key: &McpSessionKey) -> Result<()> {
        self.store.end_mcp_session(key).await
    }

    /// Closes idle sessions, and keeps the others alive. Returns whether more is left to do.
    pub async fn tend_mcp_sessions(&self) -> Result<bool> {
        let retention = self.config.retention;
        self.store
            .prune_mcp_sessions(retention, PASS_SESSIONS)
            .await?;
        let due = self
            .store
            .due_mcp_sessions(PING_INTERVAL, IDLE_LIFE, PASS_SESSIONS);
        let due = due.await?;
        let tended = join_all(due.iter().map(|session| self.tend(session))).await;
        tended.into_iter().collect::<Result<()>>()?;
        Ok(due.len() == PASS_SESSIONS as usize)
    }

    async fn tend(&self, stored: &McpSession) -> Result<()> {
        let setup = self.setup(stored.key.tenant_id).await?;
        let Some(destination) = setup.backends.get(&stored.key.backend) else {
            return Ok(());
        };
        let (backend, secret) = (&destination.backend, &destination.signing_secret);
        let Some(ticket) = setup.ticket(stored, backend) else {
            return Ok(());
        };
        let mut session = Session::resume(&self.config.outbound, backend, secret, &ticket);
        session.is_kept = stored.is_open;
        if stored.is_open {
            // A loss is left for the next call to find, since its failure is what tells the agent.
            let _ = timeout(PING_TIMEOUT, Box::pin(session.ask("ping", json!({})))).await;
        }
        Ok(())
    }
}

impl Setup {
    /// `None` if the backend has moved, since a session's id is for the server that gave it.
    fn ticket(&self, session: &McpSession, backend: &Backend) -> Option<Ticket> {
        let place = Place::McpSession(session.key.key_id);
        let ticket = self.data_key.open(place, &session.sealed_ticket).ok()?;
        let ticket: Ticket = serde_json::from_str(&ticket).ok()?;
        (backend.kind == BackendType::Mcp && is_same_address(&ticket.address, &backend.base_url))
            .then_some(ticket)
    }
}
