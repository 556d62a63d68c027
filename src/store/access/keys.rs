//! API keys.

use sqlx::{PgExecutor, query_as, query_scalar, types::Json};
use uuid::Uuid;

use super::AccessStore;
use crate::{
    domain::{
        access::{Actor, Key, NewKey, token::TokenHash},
        approvals::Status,
        error::Result,
        execution::KEY_REVOKED,
        ids::{self, KeyId, TenantId},
        page::PageRequest,
    },
    store::{Hint, approvals::writes::count_entries, db::columns::interval},
};

/// Keeps a revocation's commit far short of the time limit.
const CANCELLED_AT_ONCE: i32 = 5000;
const SUFFIX_CHARACTERS: usize = 4;

/// A checked query, with `COLUMNS` where the columns go.
macro_rules! query_keys {
    ($before:literal + COLUMNS $(+ $after:literal)*, $($argument:tt)*) => {
        query_as!(Key, $before + " id, type AS kind, name, scopes, submit_only, token_suffix,
            pending_count, created_at, expires_at, revoked_at " $(+ $after)*, $($argument)*)
    };
}

pub async fn insert_key(
    executor: impl PgExecutor<'_>,
    tenant: TenantId,
    key: &NewKey,
    token: &str,
    creator: &Actor,
) -> sqlx::Result<Key> {
    let query = query_keys!(
        "INSERT INTO api_keys
             (tenant_id, id, type, name, scopes, submit_only, token_hash, token_suffix, created_by, expires_at)
         SELECT $1, $2, $3::text, $4, $5, $6, $7, $8, $9::jsonb, now() + $10::interval FROM acting_as($9)
         RETURNING" + COLUMNS,
        tenant.0, ids::generate::<Uuid>(), key.kind as _, key.name, &key.scopes, key.submit_only,
        &TokenHash::of(token).0, &token[token.len() - SUFFIX_CHARACTERS..], Json(creator) as _,
        key.ttl.map(interval)
    );
    query.fetch_one(executor).await
}

impl AccessStore<'_> {
    pub async fn create_key(self, key: &NewKey, token: &str, creator: &Actor) -> Result<Key> {
        Ok(insert_key(self.db, self.tenant, key, token, creator).await?)
    }

    pub async fn key(self, id: KeyId) -> Result<Option<Key>> {
        let query = query_keys!(
            "SELECT" + COLUMNS + "FROM api_keys WHERE tenant_id = $1 AND id = $2",
            self.tenant.0,
            id.0
        );
        Ok(query.fetch_optional(self.db).await?)
    }

    /// Whether a key and an actor go back to the same person or key, by who made which key.
    pub async fn share_a_maker(self, key: KeyId, actor: &Actor) -> Result<bool> {
        let query = query_scalar!(
            r#"WITH RECURSIVE line (start, id) AS (
                   VALUES ($2::uuid, $2::uuid), ($3, $3)
                   UNION
                   SELECT line.start, (k.created_by->>'id')::uuid
                   FROM line JOIN api_keys k ON k.tenant_id = $1 AND k.id = line.id
               )
               SELECT EXISTS (SELECT FROM line WHERE id IS NOT NULL GROUP BY id HAVING count(*) > 1) AS "shared!""#,
            self.tenant.0,
            key.0,
            actor.id
        );
        Ok(query.fetch_one(self.db).await?)
    }

    pub async fn list_keys(self, page: &PageRequest<KeyId>) -> Result<Vec<Key>> {
        let query = query_keys!(
            "SELECT"
                + COLUMNS
                + "FROM api_keys WHERE tenant_id = $1 AND id < $2 ORDER BY id DESC LIMIT $3",
            self.tenant.0,
            page.after.map_or(Uuid::max(), |id| id.0),
            page.rows()
        );
        Ok(query.fetch_all(self.db).await?)
    }

    /// An empty name or list keeps what is stored.
    pub async fn update_key(
        self,
        id: KeyId,
        name: &str,
        scopes: &[String],
        actor: &Actor,
    ) -> Result<Key> {
        let query = query_keys!(
            "UPDATE api_keys SET name = coalesce(nullif($3, ''), name), scopes = coalesce(nullif($4::text[], '{}'),
                 scopes)
             FROM acting_as($5) WHERE tenant_id = $1 AND id = $2 RETURNING" + COLUMNS,
            self.tenant.0, id.0, name, scopes, Json(actor) as _
        );
        Ok(query.fetch_one(self.db).await?)
    }

    /// Those of these keys that have expired.
    pub async fn expired_keys(self, ids: &[KeyId]) -> Result<Vec<KeyId>> {
        let query = query_scalar!(
            r#"SELECT id AS "id: KeyId" FROM api_keys
               WHERE tenant_id = $1 AND id = ANY ($2) AND expires_at <= now()"#,
            self.tenant.0,
            ids as _
        );
        Ok(query.fetch_all(self.db).await?)
    }

    /// The first commit only revokes, so that the key's writes stop at once however many there are.
    /// Returns how many of them it cancelled.
    pub async fn revoke_key(self, id: KeyId, actor: &Actor) -> Result<i32> {
        let (mut most, mut in_all) = (0, 0);
        loop {
            let call = sqlx::query_as(
                "SELECT cancelled, more FROM revoke_key($1, $2, acting_as($3)::jsonb, $4, $5)",
            )
            .bind(self.tenant)
            .bind(id)
            .bind(Json(actor))
            .bind(KEY_REVOKED)
            .bind(most);
            let (cancelled, more): (i32, bool) = call.fetch_one(self.db).await?;
            count_entries(Status::Cancelled, cancelled as u64);
            self.hints.announce(Hint::Events(self.tenant));
            in_all += cancelled;
            if most > 0 && !more {
                return Ok(in_all);
            }
            most = CANCELLED_AT_ONCE;
        }
    }
}
