//! Deadlines, and when to try a call again.

use std::time::Duration;

use tokio::time::{Instant, sleep, timeout};
use tonic::{Response, Status};
use uuid::Uuid;

use crate::{Channel, Error, ErrorKind, proto::ErrorReason};

/// The time allowed for an attempt, on top of any wait that it asks the server for.
pub(crate) const ATTEMPT_TIMEOUT: Duration = Duration::from_secs(15);
/// Keeps a server that ends a long poll at once, as it does while draining, from being flooded.
pub(crate) const SHORTEST_POLL: Duration = Duration::from_millis(250);

const FIRST_DELAY: Duration = Duration::from_millis(100);
const LONGEST_DELAY: Duration = Duration::from_secs(2);

/// Makes one attempt. Silence until the deadline may mean a dead connection, so that is left.
pub(crate) async fn attempt<T>(
    channel: &Channel,
    deadline: Duration,
    call: impl Future<Output = Result<Response<T>, Status>>,
) -> Result<T, Error> {
    let answer = timeout(deadline, call).await.unwrap_or_else(|_| {
        channel.abandon_connection();
        Err(Status::deadline_exceeded(format!(
            "Holdgate did not answer within {deadline:?}."
        )))
    });
    let answer = answer.map(Response::into_inner).map_err(Error::from);
    // A status without a reason may come from a proxy that has no Holdgate behind it.
    if answer.as_ref().err().is_none_or(|it| it.reason().is_some()) {
        channel.note_answer();
    }
    answer
}

/// The retries of one call.
pub(crate) struct Retry {
    budget: Duration,
    outlasts_outages_of: Option<Channel>,
    retries: fn(&Error) -> bool,
    first_failure: Option<Instant>,
    delay: Duration,
}

impl Retry {
    /// Gives up `budget` after the first failure.
    pub fn within(budget: Duration) -> Self {
        Self {
            budget,
            outlasts_outages_of: None,
            retries: is_transient,
            first_failure: None,
            delay: FIRST_DELAY,
        }
    }

    pub fn for_ever() -> Self {
        Self::within(Duration::MAX)
    }

    /// Leaves outages and rate limits out of the budget, once the server has ever answered.
    pub fn outlasting_outages(self, channel: Channel) -> Self {
        Self {
            outlasts_outages_of: Some(channel),
            ..self
        }
    }

    /// Retries a fault in the server too, which a worker should outlast as it does an outage.
    pub fn surviving_faults(self) -> Self {
        Self {
            retries: is_survivable,
            ..self
        }
    }

    pub async fn call<T, F>(
        mut self,
        channel: &Channel,
        deadline: Duration,
        mut call: impl FnMut() -> F,
    ) -> Result<T, Error>
    where
        F: Future<Output = Result<Response<T>, Status>>,
    {
        loop {
            match attempt(channel, deadline, call()).await {
                Ok(answer) => return Ok(answer),
                Err(error) => self.pause(error).await?,
            }
        }
    }

    /// Waits until the next attempt is due, or returns the error if there is to be none.
    pub async fn pause(&mut self, error: Error) -> Result<(), Error> {
        if !(self.retries)(&error) {
            return Err(error);
        }
        let pause = error
            .retry_after()
            .unwrap_or_default()
            .saturating_add(jitter(self.delay));
        let channel = self.outlasts_outages_of.as_ref();
        if !(passes_by_itself(&error) && channel.is_some_and(Channel::has_answered)) {
            let spent = self
                .first_failure
                .get_or_insert_with(Instant::now)
                .elapsed();
            if spent.saturating_add(pause) > self.budget {
                return Err(error);
            }
        }
        if self.delay == FIRST_DELAY {
            tracing::warn!(%error, "retrying a call to Holdgate");
        }
        self.delay = LONGEST_DELAY.min(self.delay * 2);
        sleep(pause).await;
        Ok(())
    }
}

fn passes_by_itself(error: &Error) -> bool {
    error.kind() == ErrorKind::Unavailable || error.reason() == Some(ErrorReason::RateLimited)
}

pub(crate) fn is_transient(error: &Error) -> bool {
    passes_by_itself(error)
        || (error.kind() == ErrorKind::RateLimited && error.retry_after().is_some())
}

pub(crate) fn is_survivable(error: &Error) -> bool {
    is_transient(error) || error.reason() == Some(ErrorReason::Internal)
}

/// Between half of `delay` and all of it.
fn jitter(delay: Duration) -> Duration {
    let random_byte = Uuid::new_v4().as_bytes()[0];
    delay / 2 + delay * u32::from(random_byte) / 512
}

/// Saturates, so that the server names the limit that an absurd duration is past.
pub(crate) fn to_proto(duration: Duration) -> prost_types::Duration {
    duration.try_into().unwrap_or(prost_types::Duration {
        seconds: i64::MAX,
        nanos: 0,
    })
}
