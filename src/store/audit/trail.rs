//! The chained records and their head. Each change applies only to the head that it was worked out
//! from, so replicas need no lock.

use std::time::Duration;

use chrono::{DateTime, Utc};
use sqlx::query;

use super::AuditStore;
use crate::{
    domain::{
        audit::{block::Block, keys::Statement, record::Link},
        error::Result,
        ids::TenantId,
    },
    store::{AllTenants, db::columns::interval},
};

/// Room for several of the largest commits, since a trail is trimmed only at a checkpoint.
const RECORDS_TRIMMED_AT_ONCE: i64 = 10_000;

pub struct AuditHead {
    pub statement: Statement,
    pub sealed_key: Vec<u8>,
    /// The last event that is chained.
    pub event_sequence: i64,
    /// The last event that there is.
    pub last_sequence: i64,
    pub has_notes: bool,
    pub now: DateTime<Utc>,
}

/// What one commit adds to a trail.
pub struct TrailExtension {
    pub blocks: Vec<Block>,
    pub head: Statement,
    pub event_sequence: i64,
    pub note_ids: Vec<i64>,
}

impl AuditStore<'_> {
    /// A record past the head moves `last`, which spoils the head's signature.
    pub async fn audit_head(self) -> Result<Option<AuditHead>> {
        let query = query!(
            r#"SELECT first, hash, signed_at, signature, sealed_key, event_sequence, last_sequence, now() AS "now!",
                      EXISTS (SELECT FROM audit_notes WHERE tenant_id = $1) AS "has_notes!",
                      greatest(last, (SELECT max(r.last) FROM audit_records r WHERE tenant_id = $1)) AS "last!"
               FROM audit_heads JOIN event_counters USING (tenant_id) WHERE tenant_id = $1"#,
            self.tenant.0
        );
        let query = query.map(|row| AuditHead {
            statement: Statement {
                tenant_id: self.tenant,
                first: row.first,
                last: row.last,
                hash: row.hash,
                signed_at: row.signed_at,
                signature: row.signature,
            },
            sealed_key: row.sealed_key,
            event_sequence: row.event_sequence,
            last_sequence: row.last_sequence,
            has_notes: row.has_notes,
            now: row.now,
        });
        Ok(query.fetch_optional(self.db).await?)
    }

    pub async fn start_audit_trail(self, sealed_key: &[u8]) -> Result<()> {
        let query = query!(
            "INSERT INTO audit_heads (tenant_id, sealed_key) VALUES ($1, $2) ON CONFLICT DO NOTHING",
            self.tenant.0,
            sealed_key
        );
        query.execute(self.db).await?;
        Ok(())
    }

    /// False if another replica came first.
    pub async fn extend_audit_trail(self, from: &Statement, by: &TrailExtension) -> Result<bool> {
        let (blocks, head) = (&by.blocks, &by.head);
        let query = query!(
            "WITH moved AS (
                 UPDATE audit_heads SET first = $3, last = $4, hash = $5, signed_at = $6, signature = $7,
                     event_sequence = $8
                 WHERE tenant_id = $1 AND signature = $2 RETURNING 1
             ), added AS (
                 INSERT INTO audit_records (tenant_id, first, last, signed_at, lines)
                 SELECT $1, unnest($9::bigint[]), unnest($10::bigint[]), unnest($11::timestamptz[]),
                     unnest($12::text[])
                 FROM moved
             ), taken AS (
                 DELETE FROM audit_notes USING moved WHERE tenant_id = $1 AND id = ANY ($13)
             )
             SELECT FROM moved",
            self.tenant.0, from.signature, head.first, head.last, head.hash, head.signed_at,
            head.signature, by.event_sequence,
            &Vec::from_iter(blocks.iter().map(|block| block.first)),
            &Vec::from_iter(blocks.iter().map(|block| block.last)),
            Vec::from_iter(blocks.iter().map(|block| block.signed_at)) as _,
            Vec::from_iter(blocks.iter().map(|block| &*block.lines)) as _, &by.note_ids
        );
        Ok(query.fetch_optional(self.db).await?.is_some())
    }

    /// Each with the position at which it is stored, whatever it says itself.
    pub async fn audit_lines(
        self,
        (first, last): (i64, i64),
        limit: i64,
    ) -> Result<Vec<(i64, String)>> {
        // Without statistics the planner would unpack every later block to sort its lines. Blocks
        // for twice the limit are taken, so that a page is still full where lines were removed.
        let query = query!(
            r#"SELECT first + nth - 1 AS "position!", line AS "line!" FROM (
                   SELECT first, last, lines, sum(last - greatest(first, $2) + 1)
                       OVER (ORDER BY last ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) earlier
                   FROM audit_records WHERE tenant_id = $1 AND last BETWEEN $2 AND $3
                   ORDER BY last LIMIT $4
               ) blocks, string_to_table(lines, E'\n') WITH ORDINALITY split (line, nth)
               WHERE coalesce(earlier, 0) < 2 * $4 AND first + nth > $2
               ORDER BY last, nth LIMIT $4"#,
            self.tenant.0,
            first,
            last,
            limit
        );
        Ok(query
            .map(|row| (row.position, row.line))
            .fetch_all(self.db)
            .await?)
    }

    pub async fn trim_audit_trail(self, from: &Statement, to: &Statement) -> Result<()> {
        let query = query!(
            "WITH moved AS (
                 UPDATE audit_heads SET first = $3, signed_at = $4, signature = $5
                 WHERE tenant_id = $1 AND signature = $2 RETURNING 1
             )
             DELETE FROM audit_records USING moved WHERE tenant_id = $1 AND last >= $6 AND last < $3",
            self.tenant.0, from.signature, to.first, to.signed_at, to.signature, from.first
        );
        query.execute(self.db).await?;
        Ok(())
    }
}

impl AllTenants<'_> {
    /// For each trail whose oldest checkpoint is older than `age`, a checkpoint to trim it at.
    pub async fn old_checkpoints(self, age: Duration) -> Result<Vec<(TenantId, Link)>> {
        let query = query!(
            r#"SELECT h.tenant_id, split_part(newest.lines, E'\n', -1) AS "line!" FROM audit_heads h, LATERAL (
                   SELECT signed_at FROM audit_records
                   WHERE tenant_id = h.tenant_id AND last >= h.first AND signed_at IS NOT NULL
                   ORDER BY last LIMIT 1
               ) oldest, LATERAL (
                   SELECT lines FROM audit_records
                   WHERE oldest.signed_at < now() - $1::interval AND tenant_id = h.tenant_id
                     AND last BETWEEN h.first AND h.first + $2 AND signed_at < now() - $1::interval
                   ORDER BY last DESC LIMIT 1
               ) newest"#,
            interval(age),
            RECORDS_TRIMMED_AT_ONCE
        );
        let rows = query.fetch_all(self.db).await?.into_iter();
        let parsed = rows.filter_map(|row| Some((row.tenant_id.into(), Link::parse(&row.line)?.0)));
        Ok(parsed.collect())
    }
}
