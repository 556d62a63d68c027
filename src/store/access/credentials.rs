//! Finds the principal behind a credential, and keeps sessions.

use std::{collections::HashSet, net::IpAddr, time::Duration};

use chrono::{DateTime, Utc};
use sqlx::{query, query_scalar, types::Json};
use uuid::Uuid;

use super::{AccessStore, operators::Account};
use crate::{
    admission::BACKGROUND,
    domain::{
        access::{Actor, ActorKind, Credential, Identity, Principal, token::TokenHash},
        error::Result,
        ids::{self, KeyId, TenantId},
    },
    store::{
        AllTenants,
        db::{batcher::Batch, columns::interval, pool::Pool, statements::Db},
    },
};

impl AccessStore<'_> {
    /// `None` if the key is revoked or has expired.
    pub async fn key_principal(self, id: KeyId) -> Result<Option<Principal>> {
        let found = live_key(self.db, None, Some((self.tenant, id))).await?;
        Ok(found.map(|(principal, _)| principal))
    }

    pub async fn delete_session(self, session: Credential) -> Result<()> {
        let query = query!(
            "DELETE FROM sessions WHERE tenant_id = $1 AND token_hash = $2",
            self.tenant.0,
            token_hash(&session)
        );
        query.execute(self.db).await?;
        Ok(())
    }
}

impl AllTenants<'_> {
    /// Also how much longer the credential works, if it expires.
    pub async fn principal(
        self,
        credential: Credential,
    ) -> Result<Option<(Principal, Option<Duration>)>> {
        let found = match credential {
            Credential::KeyToken(token) => live_key(self.db, Some(token), None).await?,
            Credential::SessionToken(token) => self.live_session(token).await?,
        };
        let time_left = |seconds| Duration::try_from_secs_f64(seconds).ok();
        Ok(found
            .map(|(principal, seconds): (_, Option<f64>)| (principal, seconds.and_then(time_left))))
    }

    async fn live_session(self, token: TokenHash) -> Result<Option<(Principal, Option<f64>)>> {
        let query = query!(
            "SELECT o.tenant_id, o.id, o.email, o.role, date_part('epoch', s.expires_at - now()) AS seconds_left
             FROM sessions s JOIN operators o ON o.tenant_id = s.tenant_id AND o.id = s.operator_id
             WHERE s.token_hash = $1 AND s.expires_at > now()",
            &token.0
        );
        Ok(query.fetch_optional(self.db).await?.map(|row| {
            let identity = Identity::Operator {
                id: row.id.into(),
                role: row.role,
            };
            (
                Principal {
                    tenant: row.tenant_id.into(),
                    name: row.email,
                    identity,
                },
                row.seconds_left,
            )
        }))
    }

    /// False also if it has been revoked.
    pub async fn is_key_expired(self, token: TokenHash) -> Result<bool> {
        let query = query!(
            "SELECT id FROM api_keys WHERE token_hash = $1 AND revoked_at IS NULL AND expires_at <= now()",
            &token.0
        );
        Ok(query.fetch_optional(self.db).await?.is_some())
    }

    /// Those of them that no longer work.
    pub async fn lapsed_credentials(self, credentials: &[Credential]) -> Result<Vec<Credential>> {
        let answers = credentials
            .iter()
            .zip(have_lapsed(self.db, credentials).await?);
        Ok(answers
            .filter_map(|(&it, has_lapsed)| has_lapsed.then_some(it))
            .collect())
    }

    /// Shares one query with every other credential that is being checked just now.
    pub async fn has_lapsed(self, credential: Credential) -> Result<bool> {
        self.lapse_checks.ask(self.db.allowance, credential).await
    }

    /// Returns when the session ends, or nothing if the password has changed since it was checked.
    pub async fn create_session(
        self,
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
        let query = query!(
            "INSERT INTO sessions (tenant_id, id, operator_id, token_hash, expires_at)
             SELECT tenant_id, $4, id, $5, now() + $6::interval FROM operators
             WHERE tenant_id = $1 AND id = $2 AND password_hash = $3 FOR SHARE
             RETURNING expires_at,
                 note_for_audit($1, 'operator.signed_in', $7, $2::text, jsonb_build_object('address', $8::text))",
            account.tenant_id.0, account.operator.id.0, account.password_hash,
            ids::generate::<Uuid>(), &token.0, interval(lifetime), Json(actor) as _,
            from.to_canonical().to_string()
        );
        Ok(query
            .fetch_optional(self.db)
            .await?
            .map(|row| row.expires_at))
    }

    pub async fn delete_lapsed_sign_ins(self) -> Result<()> {
        let query = query!(
            "WITH attempts AS (DELETE FROM throttles WHERE resets_at <= now())
             DELETE FROM sessions WHERE expires_at <= now()"
        );
        query.execute(self.db).await?;
        Ok(())
    }
}

async fn live_key(
    db: Db<'_>,
    token: Option<TokenHash>,
    id: Option<(TenantId, KeyId)>,
) -> Result<Option<(Principal, Option<f64>)>> {
    let (tenant, id) = id.unzip();
    let query = query!(
        "SELECT tenant_id, id, name, type, submit_only, scopes,
                date_part('epoch', expires_at) - date_part('epoch', now()) AS seconds_left
         FROM api_keys WHERE (token_hash = $1 OR tenant_id = $2 AND id = $3)
           AND revoked_at IS NULL AND (expires_at IS NULL OR expires_at > now())",
        token.map(|token| token.0) as _,
        tenant as _,
        id as _
    );
    Ok(query.fetch_optional(db).await?.map(|key| {
        let identity = Identity::Key {
            id: key.id.into(),
            kind: key.r#type,
            submit_only: key.submit_only,
            scopes: key.scopes,
        };
        (
            Principal {
                tenant: key.tenant_id.into(),
                name: key.name,
                identity,
            },
            key.seconds_left,
        )
    }))
}

pub(super) fn token_hash(credential: &Credential) -> &[u8] {
    let (Credential::KeyToken(hash) | Credential::SessionToken(hash)) = credential;
    &hash.0
}

async fn have_lapsed(db: Db<'_>, credentials: &[Credential]) -> Result<Vec<bool>> {
    let query = query_scalar!(
        r#"SELECT hash AS "hash!" FROM unnest($1::bytea[]) hash
           WHERE NOT EXISTS (SELECT FROM sessions WHERE token_hash = hash AND expires_at > now())
             AND NOT EXISTS (SELECT FROM api_keys WHERE token_hash = hash AND revoked_at IS NULL
                             AND (expires_at IS NULL OR expires_at > now()))"#,
        Vec::from_iter(credentials.iter().map(token_hash)) as _
    );
    let lapsed = HashSet::<Vec<u8>>::from_iter(query.fetch_all(db).await?);
    Ok(credentials
        .iter()
        .map(|it| lapsed.contains(token_hash(it)))
        .collect())
}

pub struct LapseChecks(pub Pool);

impl Batch for LapseChecks {
    type Item = Credential;
    type Answer = bool;

    fn bytes(credential: &Credential) -> usize {
        token_hash(credential).len()
    }

    async fn run(&self, credentials: &[Credential]) -> Result<Vec<bool>> {
        have_lapsed(self.0.on(BACKGROUND), credentials).await
    }
}
