//! Leases on approved entries.

use serde::{Deserialize, Serialize};
use sqlx::{query, query_as};

use super::ExecutionStore;
use crate::{
    admission::BACKGROUND,
    domain::{
        approvals::{Entry, Submission},
        body::MAX_BODY_BYTES,
        catalog::{Backend, BackendType},
        error::Result,
        execution::LEASE,
        ids::{ClaimId, EntryId, TenantId},
        page::MAX_PAGE_BYTES,
    },
    store::{
        AllTenants, Circumstances,
        approvals::{circumstances::join_circumstances, row::select_entries},
        db::columns::interval,
    },
};

/// One backend of one tenant. Each has a queue of its own, so that a slow one delays no other.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Lane {
    pub tenant: TenantId,
    pub backend: String,
}

impl Lane {
    pub fn of(write: &Submission) -> Self {
        Self {
            tenant: write.tenant,
            backend: write.backend.clone(),
        }
    }
}

/// Which of a backend's due entries to take.
#[derive(Clone, Debug)]
pub struct ClaimFilter {
    pub id: ClaimId,
    pub most: usize,
    pub only_entry: Option<EntryId>,
    /// Empty means all.
    pub only_actions: Vec<String>,
}

#[derive(sqlx::FromRow)]
pub struct Claimed {
    #[sqlx(flatten)]
    pub entry: Entry,
    pub sealed_body: Vec<u8>,
    /// Where the first attempt that may have run went, or else where this one goes.
    pub address: Option<String>,
    #[sqlx(flatten)]
    pub circumstances: Circumstances,
}

impl Claimed {
    /// Whether the claim may have stopped at its limit of bytes, with more entries due.
    pub fn may_be_cut_short(claim: &[Self]) -> bool {
        let bytes = claim
            .iter()
            .map(|it| it.sealed_body.len() + it.entry.submission.notes.weight());
        // With room to spare for the largest body's labels, and for their escapes.
        bytes.sum::<usize>() + MAX_BODY_BYTES * 3 / 2 > MAX_PAGE_BYTES
    }
}

impl ExecutionStore<'_> {
    /// The leases are committed when this returns.
    pub async fn claim(self, backend: &Backend, filter: &ClaimFilter) -> Result<Vec<Claimed>> {
        let query = sqlx::query_as(select_entries!(text:
            ", body AS sealed_body, address, around.*
             FROM claim_approvals($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11) a",
            join_circumstances!()
        ))
        .bind(self.tenant)
        .bind(&backend.name)
        .bind(backend.kind)
        .bind(backend.idempotent)
        .bind(&backend.base_url)
        .bind(filter.id)
        .bind(filter.only_entry)
        .bind(&filter.only_actions)
        .bind(filter.most as i32)
        .bind(MAX_PAGE_BYTES as i32)
        .bind(interval(LEASE));
        Ok(query.fetch_all(self.db).await?)
    }

    /// False if the lease is no longer this entry's.
    pub async fn renew_lease(self, entry: &Entry) -> Result<bool> {
        let query = query!(
            "UPDATE approvals SET lease_until = clock_timestamp() + $4::interval
             WHERE tenant_id = $1 AND id = $2 AND version = $3 AND lease_until IS NOT NULL",
            self.tenant.0,
            entry.submission.id.0,
            entry.version,
            interval(LEASE)
        );
        // Only Postgres's own slowness counts as trouble, and not the wait for a turn.
        let renewal = self
            .pulse
            .watching(query.execute(self.db.pool.on(BACKGROUND)));
        Ok(self.db.bounded(renewal).await?.rows_affected() == 1)
    }
}

impl AllTenants<'_> {
    /// The dialled backends that have an entry due.
    pub async fn lanes_with_work(self) -> Result<Vec<Lane>> {
        // Skips from each lane's earliest entry to the next lane's, so a backlog costs nothing.
        // That entry may be of a type that its backend no longer has, with others behind it.
        let query = query_as!(
            Lane,
            r#"WITH RECURSIVE earliest AS (
                   (SELECT tenant_id, backend, backend_type, run_at FROM approvals
                    WHERE run_at IS NOT NULL ORDER BY tenant_id, backend, run_at LIMIT 1)
                   UNION ALL
                   SELECT next.* FROM earliest e, LATERAL (
                       SELECT tenant_id, backend, backend_type, run_at FROM approvals
                       WHERE run_at IS NOT NULL AND (tenant_id, backend) > (e.tenant_id, e.backend)
                       ORDER BY tenant_id, backend, run_at LIMIT 1
                   ) next
               )
               SELECT tenant_id AS "tenant!", backend AS "backend!" FROM earliest e
               WHERE run_at <= now() AND (backend_type = ANY ($1) OR EXISTS (
                   SELECT FROM backends b
                   WHERE b.tenant_id = e.tenant_id AND b.name = e.backend AND b.type = ANY ($1)))"#,
            BackendType::dialled() as _
        );
        Ok(query.fetch_all(self.db).await?)
    }
}
