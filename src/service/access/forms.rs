//! Lets a form take effect once, however often and to whichever replicas it is sent.

use std::time::Duration;

use tokio::time::{Instant, sleep};
use uuid::Uuid;

use super::Access;
use crate::{
    domain::{access::can, error::Result},
    service::Permit,
};

const POLL_INTERVAL: Duration = Duration::from_millis(100);
const LONGEST_WAIT: Duration = Duration::from_secs(45);

pub enum FormState {
    /// Carry it out, and then call [`Access::answer_form`].
    First,
    Answered(Vec<u8>),
    /// It was sent before, and its answer is gone or has not come.
    Repeated,
}

impl Access {
    /// Waits for an earlier sending that is still under way.
    pub async fn take_form(&self, caller: &Permit<can::OwnAccount>, id: Uuid) -> Result<FormState> {
        let until = Instant::now() + LONGEST_WAIT;
        while !self.store.access(caller).take_form(id).await? {
            while let Some(sent) = self.store.access(caller).sent_form(id).await? {
                match sent.answer {
                    _ if sent.is_old || Instant::now() > until => return Ok(FormState::Repeated),
                    Some(answer) => return Ok(FormState::Answered(answer)),
                    None => sleep(POLL_INTERVAL).await,
                }
            }
        }
        Ok(FormState::First)
    }

    /// `None` if the form was refused, so that it may be sent again.
    pub async fn answer_form(
        &self,
        caller: &Permit<can::OwnAccount>,
        id: Uuid,
        answer: Option<&[u8]>,
    ) -> Result<()> {
        let store = self.store.access(caller);
        match answer {
            Some(answer) => store.answer_form(id, answer).await,
            None => store.forget_form(id).await,
        }
    }
}
