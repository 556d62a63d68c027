//! Finds the caller behind a token, and keeps sessions.

use std::{collections::HashSet, net::IpAddr, time::Duration};

use chrono::{DateTime, Utc};
use sqlx::{Row, postgres::PgRow, types::Json};

use super::{Account, Store, batcher::Batch, columns::interval, errors::bounded, pool::Pool};
use crate::domain::{
    access::{Caller, Identity},
    actor::{Actor, ActorKind},
    error::Result,
    ids::{self, SessionId, TenantId},
    token::TokenHash,
};

/// A caller, and how much longer its token lives if it expires.
type Credential = (Caller, Option<Duration>);

fn credential(row: &PgRow, token: TokenHash, identity: Identity) -> sqlx::Result<Credential> {
    let caller = Caller {
        tenant: row.try_get("tenant_id")?,
        name: row.try_get("name")?,
        token,
        identity,
    };
    let seconds: Option<f64> = row.try_get("seconds_left")?;
    Ok((
        caller,
        seconds.and_then(|left| Duration::try_from_secs_f64(left).ok()),
    ))
}

impl Store {
    pub async fn key_credential(&self, token: TokenHash) -> Result<Option<Credential>> {
        let query = sqlx::query(
            "SELECT *, date_part('epoch', expires_at) - date_part('epoch', now()) AS seconds_left FROM api_keys
             WHERE token_hash = $1 AND revoked_at IS NULL AND (expires_at IS NULL OR expires_at > now())",
        );
        let query = query.bind(token.0).try_map(|row: PgRow| {
            let identity = Identity::Key {
                id: row.try_get("id")?,
                kind: row.try_get("type")?,
                submit_only: row.try_get("submit_only")?,
                scopes: row.try_get("scopes")?,
            };
            credential(&row, token, identity)
        });
        bounded(query.fetch_optional(&self.pool)).await
    }

    /// False also if it has been revoked.
    pub async fn is_key_expired(&self, token: TokenHash) -> Result<bool> {
        let query = sqlx::query_scalar(
            "SELECT EXISTS (SELECT FROM api_keys WHERE token_hash = $1 AND revoked_at IS NULL AND expires_at <= now())",
        );
        bounded(query.bind(token.0).fetch_one(&self.pool)).await
    }

    pub async fn session_credential(&self, token: TokenHash) -> Result<Option<Credential>> {
        let query = sqlx::query(
            "SELECT s.*, o.email AS name, o.role, date_part('epoch', s.expires_at - now()) AS seconds_left
             FROM sessions s JOIN operators o ON o.tenant_id = s.tenant_id AND o.id = s.operator_id
             WHERE s.token_hash = $1 AND s.expires_at > now()",
        );
        let query = query.bind(token.0).try_map(|row: PgRow| {
            let identity = Identity::Operator {
                id: row.try_get("operator_id")?,
                session: row.try_get("id")?,
                role: row.try_get("role")?,
            };
            credential(&row, token, identity)
        });
        bounded(query.fetch_optional(&self.pool)).await
    }

    /// Those of the tokens that no longer work.
    pub async fn dead_tokens(&self, tokens: &[TokenHash]) -> Result<Vec<TokenHash>> {
        dead_tokens(&self.pool, tokens).await
    }

    /// Shares one query with every other token that is being checked just now.
    pub async fn is_dead_token(&self, token: TokenHash) -> Result<bool> {
        self.screen.ask(token).await
    }

    /// Returns when the session ends, or nothing if the password has changed since it was checked.
    pub async fn create_session(
        &self,
        account: &Account,
        token: TokenHash,
        lifetime: Duration,
        from: IpAddr,
    ) -> Result<Option<DateTime<Utc>>> {
        let actor = Actor {
            kind: ActorKind::Operator,
            id: Some(account.operator.id.0),
            name: account.operator.email.clone(),
        };
        let query = sqlx::query_scalar(
            "INSERT INTO sessions (tenant_id, id, operator_id, token_hash, expires_at)
             SELECT tenant_id, $4, id, $5, now() + $6 FROM operators
             WHERE tenant_id = $1 AND id = $2 AND password_hash = $3 FOR SHARE
             RETURNING expires_at,
                 note_for_audit($1, 'operator.signed_in', $7, $2::text, jsonb_build_object('address', $8::text))",
        )
        .bind(account.tenant_id)
        .bind(account.operator.id)
        .bind(&account.password_hash)
        .bind(ids::generate::<SessionId>())
        .bind(token.0)
        .bind(interval(lifetime)).bind(Json(actor)).bind(from.to_canonical().to_string());
        bounded(query.fetch_optional(&self.pool)).await
    }

    pub async fn delete_session(&self, tenant: TenantId, id: SessionId) -> Result<()> {
        let query = sqlx::query("DELETE FROM sessions WHERE tenant_id = $1 AND id = $2");
        bounded(query.bind(tenant).bind(id).execute(&self.pool)).await?;
        Ok(())
    }

    pub async fn delete_lapsed_sign_ins(&self) -> Result<()> {
        let query = sqlx::query(
            "WITH attempts AS (DELETE FROM throttles WHERE resets_at <= now())
             DELETE FROM sessions WHERE expires_at <= now()",
        );
        bounded(query.execute(&self.pool)).await?;
        Ok(())
    }
}

async fn dead_tokens(pool: &Pool, tokens: &[TokenHash]) -> Result<Vec<TokenHash>> {
    let query = sqlx::query_scalar(
        "SELECT hash FROM unnest($1::bytea[]) hash
         WHERE NOT EXISTS (SELECT FROM sessions WHERE token_hash = hash AND expires_at > now())
           AND NOT EXISTS (SELECT FROM api_keys WHERE token_hash = hash AND revoked_at IS NULL
                           AND (expires_at IS NULL OR expires_at > now()))",
    );
    let hashes: Vec<_> = tokens.iter().map(|token| token.0).collect();
    let dead = bounded(query.bind(hashes).fetch_all(pool)).await?;
    Ok(dead.into_iter().map(TokenHash).collect())
}

pub struct Screen(pub Pool);

impl Batch for Screen {
    type Item = TokenHash;
    type Answer = bool;

    fn bytes(token: &TokenHash) -> usize {
        token.0.len()
    }

    async fn run(&self, tokens: &[TokenHash]) -> Result<Vec<bool>> {
        let dead: HashSet<_> = dead_tokens(&self.0, tokens).await?.into_iter().collect();
        Ok(tokens.iter().map(|token| dead.contains(token)).collect())
    }
}
