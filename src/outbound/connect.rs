//! What happens before a request's first byte: the guarded name lookup and the time to connect.

use std::{sync::Arc, time::Duration};

use reqwest::dns::{Addrs, Name, Resolve, Resolving};
use tower::BoxError;

use crate::domain::network::AllowedNetworks;

const MAX_CONNECT_TIME: Duration = Duration::from_secs(10);

tokio::task_local! {
    /// reqwest has one connect timeout for a whole client, and each request needs its own.
    static CONNECT_TIME: Duration;
}

/// Runs a request so that a slow connect ends before the request's own `timeout` does. It then
/// shows as a failure to connect, which is safe to retry, and not as an answer that never came.
pub async fn within<F: Future>(timeout: Duration, request: F) -> F::Output {
    CONNECT_TIME
        .scope((timeout / 4 * 3).min(MAX_CONNECT_TIME), request)
        .await
}

/// Wraps one attempt to connect: name lookup, TCP and TLS.
pub fn limit_time<T>(
    connecting: impl Future<Output = Result<T, BoxError>>,
) -> impl Future<Output = Result<T, BoxError>> {
    let limit = CONNECT_TIME.try_get().unwrap_or(MAX_CONNECT_TIME);
    let connecting = tokio::time::timeout(limit, connecting);
    async move {
        connecting
            .await
            .unwrap_or_else(|_| Err(format!("timed out after {limit:?}").into()))
    }
}

/// Hands the connector only allowed addresses, so that the address checked is the one dialled.
pub struct GuardedResolver(pub Arc<AllowedNetworks>);

impl Resolve for GuardedResolver {
    fn resolve(&self, name: Name) -> Resolving {
        let allowed = self.0.clone();
        Box::pin(async move {
            let mut open = Vec::new();
            let mut refusal = None;
            for address in tokio::net::lookup_host((name.as_str(), 0)).await? {
                match allowed.check_ip(address.ip()) {
                    Ok(()) => open.push(address),
                    Err(error) => refusal = Some(error),
                }
            }
            match refusal {
                Some(refusal) if open.is_empty() => Err(refusal.into()),
                _ => Ok(Box::new(open.into_iter()) as Addrs),
            }
        })
    }
}
