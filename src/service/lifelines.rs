//! Ends long calls whose credential has stopped working. One query a second checks them all.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex},
    time::Duration,
};

use tokio::sync::{Notify, watch};

use super::Service;
use crate::domain::{
    access::Caller,
    error::Error,
    token::{self, TokenHash},
};

const CHECK_INTERVAL: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Lifelines {
    open: Mutex<HashMap<TokenHash, watch::Sender<Option<Error>>>>,
    wake: Notify,
}

pub struct Lifeline(watch::Receiver<Option<Error>>);

impl Lifeline {
    /// Returns why the call must end.
    pub async fn cut(&mut self) -> Error {
        let cause = self.0.wait_for(Option::is_some).await;
        cause
            .ok()
            .and_then(|cause| cause.clone())
            .unwrap_or_else(token::refused)
    }
}

impl Lifelines {
    pub fn hold(&self, caller: &Caller) -> Lifeline {
        let mut open = self.open.lock().unwrap();
        Lifeline(open.entry(caller.token).or_default().subscribe())
    }

    pub fn check_now(&self) {
        self.wake.notify_one();
    }

    fn held(&self) -> Vec<TokenHash> {
        let mut open = self.open.lock().unwrap();
        open.retain(|_, line| !line.is_closed());
        open.keys().copied().collect()
    }

    fn cut(&self, tokens: &[TokenHash], cause: &Error) {
        let mut open = self.open.lock().unwrap();
        for line in tokens.iter().filter_map(|token| open.remove(token)) {
            line.send_replace(Some(cause.clone()));
        }
    }
}

impl Service {
    pub(super) async fn check_lifelines(self: Arc<Self>) {
        loop {
            let _ = tokio::time::timeout(CHECK_INTERVAL, self.lifelines.wake.notified()).await;
            let held = self.lifelines.held();
            if held.is_empty() {
                continue;
            }
            let dead = match self.store.dead_tokens(&held).await {
                // One broken connection is no reason to end every stream.
                Err(_) => self.store.dead_tokens(&held).await,
                dead => dead,
            };
            match dead {
                Ok(dead) => self.lifelines.cut(&dead, &token::refused()),
                // Without the database we would miss both revocations and events.
                Err(error) => self.lifelines.cut(&held, &error),
            }
        }
    }
}
