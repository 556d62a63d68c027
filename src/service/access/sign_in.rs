//! Signing in with a password.

use std::{net::IpAddr, sync::Arc, time::Duration};

use chrono::{DateTime, Utc};

use crate::{
    admission::{Allowance, Limit, Thread, Threads},
    domain::{
        access::{
            Operator, checked_email, password,
            token::{self, TokenHash},
        },
        error::{Error, Reason, Result},
        ids::TenantId,
        text,
    },
    store::{Account, Store},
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
/// Each takes 46 MiB and a core.
const HASHES_AT_ONCE: usize = 2;

/// Takes no permit, since signing in is how an operator comes by one.
pub struct Passwords {
    store: Arc<Store>,
    hashing: Threads,
}

pub struct SignIn {
    pub token: String,
    pub expires_at: DateTime<Utc>,
    pub tenant: TenantId,
    pub operator: Operator,
}

impl Passwords {
    pub fn new(store: Arc<Store>) -> Self {
        let hashing = Threads::new(HASHES_AT_ONCE, HASHES_AT_ONCE);
        Self { store, hashing }
    }

    pub async fn login(
        &self,
        allowance: &Allowance,
        email: &str,
        password: &str,
        tenant: &str,
        from: IpAddr,
    ) -> Result<SignIn> {
        let email = checked_email(email).map_err(|_| wrong_sign_in())?;
        let tenant = text::display_name("tenant", tenant)?;
        let mut accounts = self
            .accounts_opened_by(allowance, &email, password, &tenant, from)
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
        let session = self.store.all_tenants(allowance).create_session(
            &account,
            TokenHash::of(&token),
            SESSION_LIFETIME,
            from,
        );
        Ok(SignIn {
            expires_at: session.await?.ok_or_else(wrong_sign_in)?,
            token,
            tenant: account.tenant_id,
            operator: account.operator,
        })
    }

    pub(super) async fn hash_new_password(
        &self,
        allowance: &Allowance,
        password: &str,
    ) -> Result<String> {
        password::check_new(password)?;
        let password = password.to_owned();
        self.thread_to_hash(allowance)
            .await?
            .run(move || password::hash(&password))
            .await?
    }

    pub(super) async fn accounts_opened_by(
        &self,
        allowance: &Allowance,
        email: &str,
        password: &str,
        tenant: &str,
        from: IpAddr,
    ) -> Result<Vec<Account>> {
        // An attempt is counted before it is checked, so that parallel guesses cannot outrun the
        // limit, but only on its turn, so that parallel good sign-ins do not trip it.
        let thread = self.thread_to_hash(allowance).await?;
        let buckets = [
            (
                TokenHash::of(&format!("{email} {from}")),
                FAILURES_FROM_ONE_ADDRESS,
            ),
            (TokenHash::of(email), FAILURES_FROM_ANYWHERE),
        ];
        let store = self.store.all_tenants(allowance);
        for (bucket, limit) in buckets {
            let (attempts, time_left) = store.count_attempt(bucket, THROTTLE_WINDOW).await?;
            if attempts > limit {
                let message = "There have been too many failed sign-ins for this email. Try again in a few minutes.";
                return Err(Error::new(Reason::RateLimited, message).retry_after(time_left));
            }
        }

        let mut accounts = store.accounts(email, tenant, MAX_ACCOUNTS_TRIED).await?;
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
                store.uncount_attempt(bucket).await?;
            }
        }
        Ok(accounts)
    }

    async fn thread_to_hash(&self, allowance: &Allowance) -> Result<Thread> {
        let thread = self
            .hashing
            .take(allowance, LONGEST_LINE_FOR_A_HASH, MAX_WAIT_FOR_A_HASH);
        thread.await.ok_or_else(|| {
            Limit::Passwords.overloaded("too many passwords are being checked at once")
        })
    }
}

fn wrong_sign_in() -> Error {
    Error::new(
        Reason::Unauthenticated,
        "The email, password or tenant is wrong. Check them and try again.",
    )
}
