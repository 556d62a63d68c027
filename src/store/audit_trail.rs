//! The chained records and their head. Each change applies only to the head that it was worked out
//! from, so replicas need no lock.

use std::time::Duration;

use chrono::{DateTime, Utc};
use sqlx::{FromRow, Row, postgres::PgRow};

use super::{Store, columns::interval, errors::bounded};
use crate::domain::{
    audit::{block::Block, keys::Statement, record::Link},
    error::Result,
    ids::TenantId,
};

/// Room for several of the largest commits, since a trail is trimmed only at a checkpoint.
const RECORDS_TRIMMED_AT_ONCE: i64 = 10_000;

#[derive(sqlx::FromRow)]
pub struct AuditHead {
    #[sqlx(flatten)]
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
pub struct Extension {
    pub blocks: Vec<Block>,
    pub head: Statement,
    pub event_sequence: i64,
    pub note_ids: Vec<i64>,
}

impl FromRow<'_, PgRow> for Statement {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        Ok(Self {
            tenant_id: row.try_get("tenant_id")?,
            first: row.try_get("first")?,
            last: row.try_get("last")?,
            hash: row.try_get("hash")?,
            signed_at: row.try_get("signed_at")?,
            signature: row.try_get("signature")?,
        })
    }
}

impl Store {
    /// A record past the head moves `last`, which spoils the head's signature.
    pub async fn audit_head(&self, tenant: TenantId) -> Result<Option<AuditHead>> {
        let query = sqlx::query_as(
            "SELECT tenant_id, first, hash, signed_at, signature, sealed_key, event_sequence, last_sequence, now(),
                    EXISTS (SELECT FROM audit_notes WHERE tenant_id = $1) AS has_notes,
                    greatest(last, (SELECT max(r.last) FROM audit_records r WHERE tenant_id = $1)) AS last
             FROM audit_heads JOIN event_counters USING (tenant_id) WHERE tenant_id = $1",
        );
        bounded(query.bind(tenant).fetch_optional(&self.pool)).await
    }

    pub async fn start_audit_trail(&self, tenant: TenantId, sealed_key: &[u8]) -> Result<()> {
        let query = sqlx::query(
            "INSERT INTO audit_heads (tenant_id, sealed_key) VALUES ($1, $2) ON CONFLICT DO NOTHING",
        );
        bounded(query.bind(tenant).bind(sealed_key).execute(&self.pool)).await?;
        Ok(())
    }

    /// False if another replica came first.
    pub async fn extend_audit_trail(&self, from: &Statement, by: &Extension) -> Result<bool> {
        let (blocks, head) = (&by.blocks, &by.head);
        let query = sqlx::query(
            "WITH moved AS (
                 UPDATE audit_heads SET first = $3, last = $4, hash = $5, signed_at = $6, signature = $7, event_sequence = $8
                 WHERE tenant_id = $1 AND signature = $2 RETURNING 1
             ), added AS (
                 INSERT INTO audit_records (tenant_id, first, last, signed_at, lines)
                 SELECT $1, unnest($9::bigint[]), unnest($10::bigint[]), unnest($11::timestamptz[]), unnest($12::text[])
                 FROM moved
             ), taken AS (
                 DELETE FROM audit_notes USING moved WHERE tenant_id = $1 AND id = ANY ($13)
             )
             SELECT FROM moved",
        )
        .bind(head.tenant_id)
        .bind(&from.signature)
        .bind(head.first)
        .bind(head.last)
        .bind(&head.hash)
        .bind(head.signed_at)
        .bind(&head.signature)
        .bind(by.event_sequence)
        .bind(Vec::from_iter(blocks.iter().map(|block| block.first)))
        .bind(Vec::from_iter(blocks.iter().map(|block| block.last)))
        .bind(Vec::from_iter(blocks.iter().map(|block| block.signed_at)))
        .bind(Vec::from_iter(blocks.iter().map(|block| &*block.lines)))
        .bind(&by.note_ids);
        Ok(bounded(query.fetch_optional(&self.pool)).await?.is_some())
    }

    /// Each with the position at which it is stored, whatever it says itself.
    pub async fn audit_lines(
        &self,
        tenant: TenantId,
        (first, last): (i64, i64),
        limit: i64,
    ) -> Result<Vec<(i64, String)>> {
        // Without statistics the planner would unpack every later block to sort its lines. Blocks
        // for twice the limit are taken, so that a page is still full where lines were removed.
        let query = sqlx::query_as(
            r"SELECT first + nth - 1, line FROM (
                  SELECT first, last, lines, sum(last - greatest(first, $2) + 1)
                      OVER (ORDER BY last ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) earlier
                  FROM audit_records WHERE tenant_id = $1 AND last BETWEEN $2 AND $3
                  ORDER BY last LIMIT $4
              ) blocks, string_to_table(lines, E'\n') WITH ORDINALITY split (line, nth)
              WHERE coalesce(earlier, 0) < 2 * $4 AND first + nth > $2
              ORDER BY last, nth LIMIT $4",
        );
        let query = query.bind(tenant).bind(first).bind(last).bind(limit);
        bounded(query.fetch_all(&self.pool)).await
    }

    /// For each trail whose oldest checkpoint is older than `age`, a checkpoint to trim it at.
    pub async fn old_checkpoints(&self, age: Duration) -> Result<Vec<(TenantId, Link)>> {
        let query = sqlx::query_as(
            r"SELECT h.tenant_id, split_part(newest.lines, E'\n', -1) FROM audit_heads h, LATERAL (
                 SELECT signed_at FROM audit_records
                 WHERE tenant_id = h.tenant_id AND last >= h.first AND signed_at IS NOT NULL
                 ORDER BY last LIMIT 1
             ) oldest, LATERAL (
                 SELECT lines FROM audit_records
                 WHERE oldest.signed_at < now() - $1 AND tenant_id = h.tenant_id
                   AND last BETWEEN h.first AND h.first + $2 AND signed_at < now() - $1
                 ORDER BY last DESC LIMIT 1
             ) newest",
        )
        .bind(interval(age))
        .bind(RECORDS_TRIMMED_AT_ONCE);
        let lines: Vec<(TenantId, String)> = bounded(query.fetch_all(&self.pool)).await?;
        let parsed = |(tenant, line): (_, String)| Some((tenant, Link::parse(&line)?.0));
        Ok(lines.into_iter().filter_map(parsed).collect())
    }

    pub async fn trim_audit_trail(&self, from: &Statement, to: &Statement) -> Result<()> {
        let query = sqlx::query(
            "WITH moved AS (
                 UPDATE audit_heads SET first = $3, signed_at = $4, signature = $5
                 WHERE tenant_id = $1 AND signature = $2 RETURNING 1
             )
             DELETE FROM audit_records USING moved WHERE tenant_id = $1 AND last >= $6 AND last < $3",
        )
        .bind(to.tenant_id)
        .bind(&from.signature)
        .bind(to.first)
        .bind(to.signed_at)
        .bind(&to.signature)
        .bind(from.first);
        bounded(query.execute(&self.pool)).await?;
        Ok(())
    }
}
