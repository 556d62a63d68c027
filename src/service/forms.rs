//! Lets a form take effect once, however often and to whichever replicas it is sent.

use std::time::Duration;

use tokio::time::{Instant, sleep};
use uuid::Uuid;

use super::Service;
use crate::domain::{
    access::{Permit, can},
    error::Result,
};

const POLL_INTERVAL: Duration = Duration::from_millis(100);
const LONGEST_WAIT: Duration = Duration::from_secs(45);

pub enum Sending {
    /// Carry it out, and then call [`Service::answer_form`].
    First,
    Answered(Vec<u8>),
    /// It was sent before, and its answer is gone or has not come.
    Repeated,
}

impl Service {
    /// Waits for an earlier sending that is still under way.
    pub async fn take_form(&self, caller: &Permit<can::OwnAccount>, id: Uuid) -> Result<Sending> {
        let until = Instant::now() + LONGEST_WAIT;
        while !self.store.take_form(caller.tenant, id).await? {
            while let Some(sent) = self.store.sent_form(caller.tenant, id).await? {
                match sent.answer {
                    _ if sent.is_old || Instant::now() > until => return Ok(Sending::Repeated),
                    Some(answer) => return Ok(Sending::Answered(answer)),
                    None => sleep(POLL_INTERVAL).await,
                }
            }
        }
        Ok(Sending::First)
    }

    /// `None` if the form was refused, so that it may be sent again.
    pub async fn answer_form(
        &self,
        caller: &Permit<can::OwnAccount>,
        id: Uuid,
        answer: Option<&[u8]>,
    ) -> Result<()> {
        self.store.answer_form(caller.tenant, id, answer).await
    }
}
