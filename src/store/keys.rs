//! API keys.

use sqlx::{FromRow, PgExecutor, Row, postgres::PgRow, types::Json};

use super::{Hint, Store, columns::interval, errors::bounded, writes::count_entries};
use crate::domain::{
    actor::Actor,
    attempt::KEY_REVOKED,
    error::Result,
    ids::{self, KeyId, TenantId},
    key::{Key, NewKey},
    page::PageRequest,
    status::Status,
    token::TokenHash,
};

/// Keeps a revocation's commit far short of the time limit.
const CANCELLED_AT_ONCE: i32 = 5000;
const SUFFIX_CHARACTERS: usize = 4;

impl FromRow<'_, PgRow> for Key {
    fn from_row(row: &PgRow) -> sqlx::Result<Self> {
        Ok(Self {
            id: row.try_get("id")?,
            kind: row.try_get("type")?,
            name: row.try_get("name")?,
            scopes: row.try_get("scopes")?,
            submit_only: row.try_get("submit_only")?,
            token_suffix: row.try_get("token_suffix")?,
            pending_count: row.try_get("pending_count")?,
            created_at: row.try_get("created_at")?,
            expires_at: row.try_get("expires_at")?,
            revoked_at: row.try_get("revoked_at")?,
        })
    }
}

pub async fn insert_key(
    executor: impl PgExecutor<'_>,
    tenant: TenantId,
    key: &NewKey,
    token: &str,
    creator: &Actor,
) -> sqlx::Result<Key> {
    sqlx::query_as(
        "INSERT INTO api_keys
             (tenant_id, id, type, name, scopes, submit_only, token_hash, token_suffix, created_by, expires_at)
         VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, now() + $10) RETURNING *, acting_as($9)",
    )
    .bind(tenant)
    .bind(ids::generate::<KeyId>())
    .bind(key.kind)
    .bind(&key.name)
    .bind(&key.scopes)
    .bind(key.submit_only)
    .bind(TokenHash::of(token).0)
    .bind(&token[token.len() - SUFFIX_CHARACTERS..])
    .bind(Json(creator))
    .bind(key.ttl.map(interval))
    .fetch_one(executor)
    .await
}

impl Store {
    pub async fn create_key(
        &self,
        tenant: TenantId,
        key: &NewKey,
        token: &str,
        creator: &Actor,
    ) -> Result<Key> {
        bounded(insert_key(&self.pool, tenant, key, token, creator)).await
    }

    pub async fn key(&self, tenant: TenantId, id: KeyId) -> Result<Option<Key>> {
        let query = sqlx::query_as("SELECT * FROM api_keys WHERE tenant_id = $1 AND id = $2");
        bounded(query.bind(tenant).bind(id).fetch_optional(&self.pool)).await
    }

    pub async fn key_token(&self, tenant: TenantId, id: KeyId) -> Result<TokenHash> {
        let query =
            sqlx::query_scalar("SELECT token_hash FROM api_keys WHERE tenant_id = $1 AND id = $2");
        bounded(query.bind(tenant).bind(id).fetch_one(&self.pool))
            .await
            .map(TokenHash)
    }

    /// Whether a key and an actor go back to the same person or key, by who made which key.
    pub async fn share_a_maker(&self, tenant: TenantId, key: KeyId, actor: &Actor) -> Result<bool> {
        let query = sqlx::query_scalar(
            "WITH RECURSIVE line (start, id) AS (
                 VALUES ($2::uuid, $2::uuid), ($3, $3)
                 UNION
                 SELECT line.start, (k.created_by->>'id')::uuid
                 FROM line JOIN api_keys k ON k.tenant_id = $1 AND k.id = line.id
             )
             SELECT EXISTS (SELECT FROM line WHERE id IS NOT NULL GROUP BY id HAVING count(*) > 1)",
        );
        bounded(
            query
                .bind(tenant)
                .bind(key)
                .bind(actor.id)
                .fetch_one(&self.pool),
        )
        .await
    }

    pub async fn list_keys(&self, tenant: TenantId, page: &PageRequest<KeyId>) -> Result<Vec<Key>> {
        let query = sqlx::query_as(
            "SELECT * FROM api_keys WHERE tenant_id = $1 AND id < $2 ORDER BY id DESC LIMIT $3",
        );
        let before = page.after.unwrap_or(KeyId(uuid::Uuid::max()));
        bounded(
            query
                .bind(tenant)
                .bind(before)
                .bind(page.rows())
                .fetch_all(&self.pool),
        )
        .await
    }

    /// An empty name or list keeps what is stored.
    pub async fn update_key(
        &self,
        tenant: TenantId,
        id: KeyId,
        name: &str,
        scopes: &[String],
        actor: &Actor,
    ) -> Result<Key> {
        let query = sqlx::query_as(
            "UPDATE api_keys SET name = coalesce(nullif($3, ''), name), scopes = coalesce(nullif($4, '{}'), scopes)
             WHERE tenant_id = $1 AND id = $2 RETURNING *, acting_as($5)",
        );
        bounded(
            query
                .bind(tenant)
                .bind(id)
                .bind(name)
                .bind(scopes)
                .bind(Json(actor))
                .fetch_one(&self.pool),
        )
        .await
    }

    /// Those of these keys that have expired.
    pub async fn expired_keys(&self, tenant: TenantId, ids: &[KeyId]) -> Result<Vec<KeyId>> {
        let query = sqlx::query_scalar(
            "SELECT id FROM api_keys WHERE tenant_id = $1 AND id = ANY ($2) AND expires_at <= now()",
        );
        bounded(query.bind(tenant).bind(ids).fetch_all(&self.pool)).await
    }

    /// The first commit only revokes, so that the key's writes stop at once however many there are.
    /// Returns how many of them it cancelled.
    pub async fn revoke_key(&self, tenant: TenantId, id: KeyId, actor: &Actor) -> Result<i32> {
        let (mut most, mut in_all) = (0, 0);
        loop {
            let call = sqlx::query_as(
                "SELECT cancelled, more FROM revoke_key($1, $2, acting_as($3)::jsonb, $4, $5)",
            )
            .bind(tenant)
            .bind(id)
            .bind(Json(actor))
            .bind(KEY_REVOKED)
            .bind(most);
            let (cancelled, more): (i32, bool) = bounded(call.fetch_one(&self.pool)).await?;
            count_entries(Status::Cancelled, cancelled as u64);
            self.announce(Hint::Events(tenant));
            in_all += cancelled;
            if most > 0 && !more {
                return Ok(in_all);
            }
            most = CANCELLED_AT_ONCE;
        }
    }
}
