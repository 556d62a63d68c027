//! Sessions and passwords.

use std::{net::IpAddr, time::Duration};

use chrono::{DateTime, Utc};

use super::Service;
use crate::{
    admission::{Limit, Thread},
    domain::{
        access::{Caller, Identity, Permit, can},
        error::{Error, Reason, Result},
        ids::{OperatorId, SessionId, TenantId},
        operator::{self, Operator},
        password, text,
        token::{self, TokenHash},
    },
    store::Account,
};

const SESSION_LIFETIME: Duration = Duration::from_secs(12 * 60 * 60);
const THROTTLE_WINDOW: Duration = Duration::from_secs(5 * 60);
const FAILURES_FROM_ONE_ADDRESS: i32 = 10;
/// Higher, so that one stranger cannot lock an operator out.
const FAILURES_FROM_ANYWHERE: i32 = 100;
/// Each costs a hash. An email with more tenants than this names the one that it wants.
const MAX_ACCOUNTS_TRIED: i64 = 8;
const MAX_WAIT_FOR_A_HASH: Duration = Duration::from_secs(10);
const LONGEST_LINE_FOR_A_HASH: usize = 128;

pub struct SignIn {
    pub token: String,
    pub expires_at: DateTime<Utc>,
    pub tenant: TenantId,
    pub operator: Operator,
}

impl Service {
    pub async fn login(
        &self,
        email: &str,
        password: &str,
        tenant: &str,
        from: IpAddr,
    ) -> Result<SignIn> {
        let email = operator::email(email).map_err(|_| wrong_sign_in())?;
        let tenant = text::display_name("tenant", tenant)?;
        let mut accounts = self
            .accounts_opened_by(&email, password, &tenant, from)
            .await?;
        if accounts.len() > 1 {
            let names: Vec<_> = accounts
                .iter()
                .map(|account| &account.tenant_name)
                .collect();
            let message =
                format!("This sign-in fits several tenants. Set tenant to one of {names:?}.");
            return Err(Error::new(Reason::TenantRequired, message));
        }
        let account = accounts.pop().ok_or_else(wrong_sign_in)?;
        let token = token::generate(token::SESSION_PREFIX);
        let session =
            self.store
                .create_session(&account, TokenHash::of(&token), SESSION_LIFETIME, from);
        Ok(SignIn {
            expires_at: session.await?.ok_or_else(wrong_sign_in)?,
            token,
            tenant: account.tenant_id,
            operator: account.operator,
        })
    }

    pub async fn logout(&self, caller: &Permit<can::OwnAccount>) -> Result<()> {
        let (_, session) = session_of(caller)?;
        self.changed(self.store.delete_session(caller.tenant, session).await)
    }

    pub async fn change_password(
        &self,
        caller: &Permit<can::OwnAccount>,
        current: &str,
        new: &str,
        from: IpAddr,
    ) -> Result<()> {
        let (operator, session) = session_of(caller)?;
        password::check_new(new)?;
        let tenant = caller.tenant.to_string();
        if self
            .accounts_opened_by(&caller.name, current, &tenant, from)
            .await?
            .is_empty()
        {
            return Err(Error::invalid("current_password is wrong.").about("current_password"));
        }
        let hash = self.hash_new_password(new).await?;
        let actor = caller.actor();
        let update = self.store.update_operator(
            caller.tenant,
            operator,
            None,
            Some(&hash),
            Some(session),
            &actor,
        );
        self.changed(update.await).map(drop)
    }

    pub(super) async fn hash_new_password(&self, password: &str) -> Result<String> {
        password::check_new(password)?;
        let password = password.to_owned();
        self.thread_to_hash()
            .await?
            .run(move || password::hash(&password))
            .await?
    }

    async fn accounts_opened_by(
        &self,
        email: &str,
        password: &str,
        tenant: &str,
        from: IpAddr,
    ) -> Result<Vec<Account>> {
        // An attempt is counted before it is checked, so that parallel guesses cannot outrun the
        // limit, but only on its turn, so that parallel good sign-ins do not trip it.
        let thread = self.thread_to_hash().await?;
        let buckets = [
            (
                TokenHash::of(&format!("{email} {from}")),
                FAILURES_FROM_ONE_ADDRESS,
            ),
            (TokenHash::of(email), FAILURES_FROM_ANYWHERE),
        ];
        for (bucket, limit) in buckets {
            let (attempts, time_left) = self.store.count_attempt(bucket, THROTTLE_WINDOW).await?;
            if attempts > limit {
                let message = "There have been too many failed sign-ins for this email. Try again in a few minutes.";
                return Err(Error::new(Reason::RateLimited, message).retry_after(time_left));
            }
        }

        let mut accounts = self
            .store
            .accounts(email, tenant, MAX_ACCOUNTS_TRIED)
            .await?;
        let password = password.to_owned();
        let (accounts, all_opened) = thread
            .run(move || {
                let tried = accounts.len();
                if tried == 0 {
                    // Takes as long as a wrong password does, so the time tells nobody who exists.
                    let _ = password::hash(&password);
                }
                accounts.retain(|account| password::matches(&password, &account.password_hash));
                let all_opened = accounts.len() == tried;
                (accounts, all_opened)
            })
            .await?;

        // A success takes back its own attempt only. If it wiped the count, whoever can create this
        // email in a tenant of their own could guess without limit at the others.
        if !accounts.is_empty() && all_opened {
            for (bucket, _) in buckets {
                self.store.uncount_attempt(bucket).await?;
            }
        }
        Ok(accounts)
    }

    async fn thread_to_hash(&self) -> Result<Thread> {
        let thread = self
            .hashing
            .take(LONGEST_LINE_FOR_A_HASH, MAX_WAIT_FOR_A_HASH);
        thread.await.ok_or_else(|| {
            Limit::Passwords.overloaded("too many passwords are being checked at once")
        })
    }
}

fn session_of(caller: &Caller) -> Result<(OperatorId, SessionId)> {
    match caller.identity {
        Identity::Operator { id, session, .. } => Ok((id, session)),
        Identity::Key { .. } => Err(Error::internal("a key with an account")),
    }
}

fn wrong_sign_in() -> Error {
    Error::new(
        Reason::Unauthenticated,
        "The email, password or tenant is wrong. Check them and try again.",
    )
}
