//! What waits in the database, across all tenants, for the metrics.

use std::{collections::BTreeMap, time::Duration};

use sqlx::{query_as, types::Json};

use crate::{
    domain::{catalog::BackendType, error::Result},
    store::{AllTenants, db::columns::interval},
};

/// Times are in seconds, and 0 where nothing waits.
#[derive(Clone)]
pub struct Backlog {
    pub pending: i64,
    pub oldest_pending: f64,
    pub unreconciled: i64,
    pub backends_down: i64,
    /// By task: how long its oldest due work has been due.
    pub lags: Json<BTreeMap<String, f64>>,
}

pub struct PoolUse {
    pub busy: u32,
    pub idle: u32,
    pub limit: u32,
}

impl AllTenants<'_> {
    /// Each part reads an index of unfinished work or the end of one, so history costs nothing.
    pub async fn backlog(self, retention: Duration) -> Result<Backlog> {
        let query = query_as!(
            Backlog,
            r#"WITH pending AS (
                   SELECT count(*), min(created_at) AS oldest, min(expires_at) AS deadline FROM approvals
                   WHERE status = 'pending_approval' AND expires_at IS NOT NULL
               ), due (task, since) AS (VALUES
                   ('expiry', (SELECT deadline FROM pending)),
                   ('execution', (SELECT min(run_at) FROM approvals
                                  WHERE run_at IS NOT NULL AND backend_type = ANY ($2))),
                   ('recovery', (SELECT min(coalesce(lease_until, give_up_at)) FROM approvals
                                 WHERE coalesce(lease_until, give_up_at) IS NOT NULL)),
                   ('erasure', (SELECT min(finished_at) + interval '24 hours' FROM approvals
                                WHERE finished_at IS NOT NULL AND body IS NOT NULL)),
                   ('audit', (SELECT min((SELECT created_at FROM events
                                          WHERE tenant_id = o.tenant_id AND sequence = o.first_sequence))
                              FROM events_owed_to_audit o)),
                   ('retention', (SELECT min(greatest(e.created_at, a.finished_at)) + $1::interval
                       FROM event_counters c,
                       LATERAL (SELECT created_at, approval_id FROM events
                                WHERE tenant_id = c.tenant_id ORDER BY sequence LIMIT 1) e,
                       LATERAL (SELECT finished_at FROM approvals
                                WHERE tenant_id = c.tenant_id AND id = e.approval_id OFFSET 0) a
                       WHERE a.finished_at IS NOT NULL)),
                   ('webhooks', (SELECT min(least(
                       (SELECT created_at FROM events WHERE tenant_id = w.tenant_id AND sequence = w.position + 1),
                       (SELECT greatest(next_attempt_at, created_at, w.paused_until) FROM deliveries
                        WHERE tenant_id = w.tenant_id AND webhook_id = w.id AND next_attempt_at IS NOT NULL
                        ORDER BY next_attempt_at LIMIT 1)
                   )) FROM webhooks w WHERE disabled_reason IS NULL AND probe_at IS NULL))
               )
               SELECT count AS "pending!", greatest(date_part('epoch', now() - oldest), 0) AS "oldest_pending!",
                   (SELECT count(*) FROM backend_health WHERE down_since IS NOT NULL) AS "backends_down!",
                   (SELECT jsonb_object_agg(task, greatest(date_part('epoch', now() - since), 0))
                    FROM due) AS "lags!: _",
                   (SELECT count(*) FROM approvals
                    WHERE status IN ('failed', 'cancelled') AND may_have_run AND NOT reconciled) AS "unreconciled!"
               FROM pending"#,
            interval(retention),
            BackendType::dialled() as _
        );
        Ok(query.fetch_one(self.db).await?)
    }

    pub fn pool_use(self) -> PoolUse {
        let status = self.db.pool.connections.status();
        PoolUse {
            busy: (status.size - status.available) as u32,
            idle: status.available as u32,
            limit: status.max_size as u32,
        }
    }
}
