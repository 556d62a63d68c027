//! Ends long calls whose credential has stopped working. One query a second checks them all.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
    time::Duration,
};

use tokio::sync::{Notify, watch};

use super::authentication::Authenticator;
use crate::{
    admission::BACKGROUND,
    domain::{
        access::{Credential, token},
        error::Error,
    },
    service::Caller,
};

const CHECK_INTERVAL: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Revocations {
    open: Mutex<HashMap<Credential, watch::Sender<Option<Error>>>>,
    wake: Notify,
}

pub struct RevocationWatch(watch::Receiver<Option<Error>>);

impl RevocationWatch {
    /// Returns why the call must end.
    pub async fn revoked(&mut self) -> Error {
        let cause = self.0.wait_for(Option::is_some).await;
        cause
            .ok()
            .and_then(|cause| cause.clone())
            .unwrap_or_else(token::refused)
    }
}

impl Revocations {
    pub fn check_now(&self) {
        self.wake.notify_one();
    }

    fn watched(&self) -> Vec<Credential> {
        let mut open = self.open.lock().unwrap();
        open.retain(|_, watch| !watch.is_closed());
        open.keys().copied().collect()
    }

    fn end(&self, credentials: &[Credential], cause: &Error) {
        let mut open = self.open.lock().unwrap();
        for watch in credentials.iter().filter_map(|it| open.remove(it)) {
            watch.send_replace(Some(cause.clone()));
        }
    }
}

impl Authenticator {
    pub(in crate::service) fn watch_for_revocation(&self, caller: &Caller) -> RevocationWatch {
        let mut open = self.revocations.open.lock().unwrap();
        RevocationWatch(open.entry(caller.credential).or_default().subscribe())
    }

    pub(in crate::service) async fn check_revocations(self: Arc<Self>) {
        let store = self.store.all_tenants(BACKGROUND);
        loop {
            let _ = tokio::time::timeout(CHECK_INTERVAL, self.revocations.wake.notified()).await;
            let watched = self.revocations.watched();
            if watched.is_empty() {
                continue;
            }
            let lapsed = match store.lapsed_credentials(&watched).await {
                // One broken connection is no reason to end every stream.
                Err(_) => store.lapsed_credentials(&watched).await,
                lapsed => lapsed,
            };
            match lapsed {
                Ok(lapsed) => self.revocations.end(&lapsed, &token::refused()),
                // Without the database we would miss both revocations and events.
                Err(error) => self.revocations.end(&watched, &error),
            }
        }
    }
}
