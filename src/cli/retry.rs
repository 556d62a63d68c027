//! Tries a call again while the server is away or busy. Only for calls that are safe to repeat.

use std::time::Duration;

use tokio::time::{Instant, sleep};
use tonic::{Code, Status};
use tonic_types::StatusExt;

use super::{
    failure::{describe, is_broken_connection},
    output,
};
use crate::proto::ErrorReason;

const FIRST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(3);

pub struct Retries {
    deadline: Option<Instant>,
    pause: Duration,
}

impl Retries {
    /// With no deadline, they go on for ever.
    pub fn until(deadline: Option<Instant>) -> Self {
        Self {
            deadline,
            pause: FIRST_PAUSE,
        }
    }

    pub async fn call<T>(
        mut self,
        mut call: impl AsyncFnMut() -> Result<T, Status>,
    ) -> Result<T, Status> {
        loop {
            match call().await {
                Ok(answer) => return Ok(answer),
                Err(status) => self.pause_after(status).await?,
            }
        }
    }

    /// Gives the status back if there is no point in another try, or no time for one.
    pub async fn pause_after(&mut self, status: Status) -> Result<(), Status> {
        let asked = status
            .get_details_retry_info()
            .and_then(|info| info.retry_delay);
        let pause = self
            .pause
            .mul_f64(rand::random_range(0.5..1.0))
            .max(asked.unwrap_or_default());
        let too_late = self
            .deadline
            .is_some_and(|deadline| Instant::now() + pause > deadline);
        if too_late || !is_passing(&status) {
            return Err(status);
        }
        if self.pause == FIRST_PAUSE {
            output::note(&format!("Trying again after: {}", describe(&status)));
        }
        self.pause = LONGEST_PAUSE.min(self.pause * 2);
        sleep(pause).await;
        Ok(())
    }
}

pub fn is_passing(status: &Status) -> bool {
    status.code() == Code::Unavailable
        || is_broken_connection(status)
        || reason(status) == Some(ErrorReason::RateLimited)
}

pub fn reason(status: &Status) -> Option<ErrorReason> {
    ErrorReason::from_str_name(&status.get_details_error_info()?.reason)
}
