//! Turns a token into a caller, and limits each caller's request rate.

use std::{
    num::NonZeroU32,
    sync::Arc,
    time::{Duration, Instant},
};

use governor::{DefaultKeyedRateLimiter, Quota, clock::Clock};
use tokio::{sync::Semaphore, time::timeout};

use super::revocations::Revocations;
use crate::{
    admission::{Allowance, BACKGROUND, Limit},
    domain::{
        access::{
            Credential, Principal,
            token::{self, TokenHash},
        },
        error::{Error, Reason, Result},
    },
    service::{Caller, short_cache::ShortCache},
    store::Store,
};

/// Past this, tokens are checked in batches, so that a flood of bad ones takes one connection more.
const DIRECT_LOOKUPS: usize = 1;
const INQUIRY_PATIENCE: Duration = Duration::from_millis(500);

/// Takes no permit, since this is how a caller comes by one.
pub struct Authenticator {
    pub(super) store: Arc<Store>,
    pub(super) revocations: Revocations,
    lookups: Semaphore,
    /// Into refused tokens. One at a time, so that a flood takes no more connections.
    inquiries: Semaphore,
    known: ShortCache<Credential, Option<Known>>,
    limiter: Option<(NonZeroU32, DefaultKeyedRateLimiter<Credential>)>,
}

#[derive(Clone)]
struct Known {
    principal: Arc<Principal>,
    expires: Option<Instant>,
}

impl Authenticator {
    pub fn new(store: Arc<Store>, rate_limit: Option<NonZeroU32>) -> Self {
        let limiter = |rate| DefaultKeyedRateLimiter::keyed(Quota::per_second(rate));
        Self {
            store,
            revocations: Revocations::default(),
            lookups: Semaphore::new(DIRECT_LOOKUPS),
            inquiries: Semaphore::new(1),
            known: ShortCache::default(),
            limiter: rate_limit.map(|rate| (rate, limiter(rate))),
        }
    }

    pub(in crate::service) fn forget(&self) {
        self.known.forget();
        self.revocations.check_now();
    }

    pub(in crate::service) fn drop_idle_limits(&self) {
        if let Some((_, limiter)) = &self.limiter {
            limiter.retain_recent();
        }
    }

    fn admit(&self, credential: &Credential) -> Result<()> {
        let Some((rate, limiter)) = &self.limiter else {
            return Ok(());
        };
        limiter.check_key(credential).map_err(|refusal| {
            Limit::Rate.counter().increment(1);
            let message = format!(
                "This credential is past its rate limit of {rate} requests a second. \
                 Slow down, or raise HOLDGATE_RATE_LIMIT."
            );
            Error::new(Reason::RateLimited, message)
                .retry_after(refusal.wait_time_from(limiter.clock().now()))
        })
    }

    /// Identifies the sender of a request, and counts the request against its limits.
    pub async fn authenticate(&self, allowance: Allowance, token: &str) -> Result<Caller> {
        let credential = Credential::of_token(token)?;
        let principal = self.identify(credential).await?;
        self.admit(&credential)?;
        allowance.admit(&principal)?;
        Ok(Caller {
            principal,
            credential,
            allowance,
        })
    }

    /// Whether a refused token is that of a key which has only expired.
    pub async fn is_expired_key(&self, allowance: &Allowance, token: &str) -> bool {
        let turn = timeout(INQUIRY_PATIENCE, self.inquiries.acquire());
        let Ok(_turn) = turn.await else { return false };
        let store = self.store.all_tenants(allowance);
        store.is_key_expired(TokenHash::of(token)).await == Ok(true)
    }

    /// The caller as it stands now, for a call that has been waiting.
    pub(in crate::service) async fn refresh(&self, caller: &Caller) -> Result<Caller> {
        Ok(Caller {
            principal: self.identify(caller.credential).await?,
            ..caller.clone()
        })
    }

    async fn identify(&self, credential: Credential) -> Result<Arc<Principal>> {
        // Every request with this credential waits on the one read.
        let read = || async {
            let store = self.store.all_tenants(BACKGROUND);
            let direct = self.lookups.try_acquire();
            if direct.is_err() && store.has_lapsed(credential).await? {
                return Ok(None);
            }
            let found = store.principal(credential).await?;
            Ok(found.map(|(principal, time_left)| Known {
                principal: Arc::new(principal),
                expires: time_left.and_then(|left| Instant::now().checked_add(left)),
            }))
        };
        let known = self.known.get(credential, read).await?;
        known
            .filter(|known| known.expires.is_none_or(|expires| expires > Instant::now()))
            .map(|known| known.principal)
            .ok_or_else(token::refused)
    }
}
