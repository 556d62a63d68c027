//! Turns a token into a caller, and limits each caller's request rate.

use std::{
    num::NonZeroU32,
    sync::Arc,
    time::{Duration, Instant},
};

use governor::{DefaultKeyedRateLimiter, Quota, clock::Clock};
use tokio::{sync::Semaphore, time::timeout};

use super::{Service, recent::Recent};
use crate::admission::{self, Limit};
use crate::domain::{
    access::Caller,
    error::{Error, Reason, Result},
    token::{self, TokenHash},
};

/// Past this, tokens are screened in batches, so that a flood of bad ones takes one connection more.
const DIRECT_LOOKUPS: usize = 1;
const INQUIRY_PATIENCE: Duration = Duration::from_millis(500);

pub struct Credentials {
    lookups: Semaphore,
    /// Into refused tokens. One at a time, so that a flood takes no more connections.
    inquiries: Semaphore,
    known: Recent<TokenHash, Option<Known>>,
    limiter: Option<(NonZeroU32, DefaultKeyedRateLimiter<TokenHash>)>,
}

#[derive(Clone)]
struct Known {
    caller: Arc<Caller>,
    expires: Option<Instant>,
}

impl Credentials {
    pub fn new(rate_limit: Option<NonZeroU32>) -> Self {
        let limiter = |rate| {
            (
                rate,
                DefaultKeyedRateLimiter::keyed(Quota::per_second(rate)),
            )
        };
        Self {
            lookups: Semaphore::new(DIRECT_LOOKUPS),
            inquiries: Semaphore::new(1),
            known: Recent::default(),
            limiter: rate_limit.map(limiter),
        }
    }

    pub fn forget(&self) {
        self.known.forget();
    }

    pub fn drop_idle_limits(&self) {
        if let Some((_, limiter)) = &self.limiter {
            limiter.retain_recent();
        }
    }

    fn admit(&self, token: &TokenHash) -> Result<()> {
        let Some((rate, limiter)) = &self.limiter else {
            return Ok(());
        };
        limiter.check_key(token).map_err(|refusal| {
            Limit::Rate.counter().increment(1);
            let message = format!(
                "This credential is past its rate limit of {rate} requests a second. \
                 Slow down, or raise HOLDGATE_RATE_LIMIT."
            );
            Error::new(Reason::RateLimited, message)
                .retry_after(refusal.wait_time_from(limiter.clock().now()))
        })
    }
}

impl Service {
    /// Identifies the sender of a request, and counts the request against its limits.
    pub async fn authenticate(&self, token: &str) -> Result<Arc<Caller>> {
        if !token.starts_with("vf_") {
            return Err(token::refused());
        }
        let hash = TokenHash::of(token);
        let caller = self
            .identify(hash, token.starts_with(token::SESSION_PREFIX))
            .await?;
        self.credentials.admit(&hash)?;
        admission::admit(&caller)?;
        Ok(caller)
    }

    /// Whether a refused token is that of a key which has only expired.
    pub async fn is_expired_key(&self, token: &str) -> bool {
        let turn = timeout(INQUIRY_PATIENCE, self.credentials.inquiries.acquire());
        let Ok(_turn) = turn.await else { return false };
        self.store.is_key_expired(TokenHash::of(token)).await == Ok(true)
    }

    /// The caller as it stands now, for a call that has been waiting.
    pub(super) async fn refresh(&self, caller: &Caller) -> Result<Arc<Caller>> {
        self.identify(caller.token, caller.key().is_none()).await
    }

    pub(super) async fn identify(&self, token: TokenHash, is_session: bool) -> Result<Arc<Caller>> {
        let read = || async {
            let direct = self.credentials.lookups.try_acquire();
            if direct.is_err() && self.store.is_dead_token(token).await? {
                return Ok(None);
            }
            let credential = if is_session {
                self.store.session_credential(token).await?
            } else {
                self.store.key_credential(token).await?
            };
            Ok(credential.map(|(caller, time_left)| Known {
                caller: Arc::new(caller),
                expires: time_left.and_then(|left| Instant::now().checked_add(left)),
            }))
        };
        let known = self.credentials.known.get(token, read).await?;
        known
            .filter(|known| known.expires.is_none_or(|expires| expires > Instant::now()))
            .map(|known| known.caller)
            .ok_or_else(token::refused)
    }
}
