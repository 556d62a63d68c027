//! The use cases, in one wing for each feature. The doors get a [`Service`], and the tasks get a
//! [`Background`], so no door can reach what skips a permission.

mod access;
mod approvals;
mod audit;
mod catalog;
mod costly;
mod events;
mod execution;
mod lines;
mod notify;
mod policy;
mod settings;
mod short_cache;
mod upkeep;
mod wiring;

use std::{num::NonZeroU32, sync::Arc};

use tokio::sync::broadcast;
use tokio_util::sync::CancellationToken;

use self::{
    access::{Access, authentication::Authenticator, sign_in::Passwords},
    approvals::{Decisions, Entries, Submissions},
    audit::{Audit, chaining::AuditChain},
    catalog::Catalog,
    events::Events,
    execution::{Attempts, McpSessions, Workers},
    notify::{Outbox, Webhooks},
    policy::Policies,
    upkeep::Upkeep,
};
pub use self::{
    access::{
        caller::{Caller, Permit},
        forms::FormState,
        master_keys::rotate_master_key,
        sign_in::SignIn,
        tenants::{NewTenant, create_tenant, reset_password},
    },
    approvals::{
        approve::Approving,
        decisions::{DecisionInput, Finding, MAX_ENTRIES_AT_ONCE},
        overview::Inbox,
        submit::{SubmitInput, Submitted},
    },
    catalog::offers::OfferedTool,
    events::{WatchInput, WatchItem},
    execution::{
        attempts::Attempt, handover::Handover, mcp_sessions::SessionState, workers::Lease,
    },
    notify::outbox::LeasedDelivery,
    policy::{
        PolicyState,
        simulation::{Comparison, Sample, SimulatedVerdict},
    },
    upkeep::{readiness::Readiness, restore::close_restored_entries},
    wiring::start,
};
pub use crate::store::{Endpoint, Hint, Lane};
use crate::{
    domain::{network::AllowedNetworks, public_url::PublicUrl, sealing::Keyring},
    outbound,
    store::Store,
};

pub struct Config {
    pub master_keys: Keyring,
    /// How long finished entries, events and deliveries are kept.
    pub retention: std::time::Duration,
    pub networks: AllowedNetworks,
    pub outbound: outbound::Client,
    pub public_url: Option<PublicUrl>,
    /// `None` keeps audit records for ever.
    pub audit_retention: Option<std::time::Duration>,
    /// Requests a second for each credential.
    pub rate_limit: Option<NonZeroU32>,
    pub max_streams_per_key: usize,
}

/// Each use case takes a [`Permit`] for what it does, but for those that come before there is one.
pub struct Service {
    pub access: Access,
    pub catalog: Catalog,
    pub policies: Policies,
    pub submissions: Submissions,
    pub decisions: Decisions,
    pub entries: Entries,
    pub workers: Workers,
    pub events: Events,
    pub webhooks: Webhooks,
    pub audit: Audit,

    // Open to callers who are not yet known.
    pub authenticator: Arc<Authenticator>,
    pub passwords: Arc<Passwords>,
    pub readiness: Arc<Readiness>,

    /// Cancelled when shutdown begins: streams end and no new attempt starts.
    pub stopping: CancellationToken,
    /// Cancelled when this replica's last attempt has been recorded.
    pub drained: CancellationToken,
}

/// What the server does of its own accord. It acts for no caller, so it takes no permit.
pub struct Background {
    store: Arc<Store>,
    pub attempts: Arc<Attempts>,
    pub mcp_sessions: McpSessions,
    pub outbox: Outbox,
    pub audit_chain: Arc<AuditChain>,
    pub upkeep: Upkeep,
    pub stopping: CancellationToken,
}

impl Background {
    pub fn hints(&self) -> broadcast::Receiver<Hint> {
        self.store.hints()
    }
}
