//! Turns events into deliveries and sends them, in one lane for each endpoint.

use std::{sync::Arc, time::Duration};

use http::{HeaderValue, Method, header};
use tokio_util::task::TaskTracker;

use super::{
    Task,
    lanes::{Lanes, Queue},
    repeat,
};
use crate::{
    domain::{
        error::Result,
        notify::delivery::{MAX_ANSWER_BYTES, Receipt, TIMEOUT},
    },
    outbound::{self, Exchange, Request, signing},
    service::{Background, Endpoint, Hint, LeasedDelivery},
};

/// Polled rather than hinted, so that a busy tenant's events are taken in batches.
const FAN_OUT_INTERVAL: Duration = Duration::from_millis(200);
const AGEING_INTERVAL: Duration = Duration::from_secs(5);
const CALLS_AT_ONCE: usize = 16;
/// How long a shutdown waits for an answer. A delivery that is cut off is sent again.
const SHUTDOWN_PATIENCE: Duration = Duration::from_secs(2);

pub async fn run(background: Arc<Background>, client: outbound::Client, tracker: TaskTracker) {
    let task = Task::Webhooks;
    let lanes = Lanes::<Endpoint>::new(background.clone(), client, tracker);
    tokio::join!(
        repeat(task, &background, FAN_OUT_INTERVAL, || background
            .outbox
            .fan_out_events()),
        repeat(task, &background, AGEING_INTERVAL, || background
            .outbox
            .age_deliveries()),
        lanes.run(),
    );
}

impl Queue for Endpoint {
    type Work = LeasedDelivery;

    fn hinted(hint: Hint) -> Option<Self> {
        match hint {
            Hint::Deliveries(endpoint) => Some(endpoint),
            _ => None,
        }
    }

    async fn with_work(background: &Background) -> Result<Vec<Self>> {
        background.outbox.endpoints_with_work().await
    }

    fn calls_at_once(&self) -> usize {
        self.format.pace().map_or(CALLS_AT_ONCE, |_| 1)
    }

    async fn claim(&self, background: &Background, most: usize) -> Vec<LeasedDelivery> {
        background
            .outbox
            .lease_deliveries(*self, most)
            .await
            .unwrap_or_default()
    }

    async fn call(background: &Background, client: &outbound::Client, leased: LeasedDelivery) {
        let cut_off = async {
            background.stopping.cancelled().await;
            tokio::time::sleep(SHUTDOWN_PATIENCE).await;
        };
        let receipt = tokio::select! {
            receipt = send(client, &leased) => receipt,
            () = cut_off => Receipt::unanswered("Holdgate shut down before an answer came.".into()),
        };
        // If this fails, the lease ends and the delivery is repeated.
        let _ = background.outbox.settle_delivery(&leased, &receipt).await;
        // The lane then claims again just as the next turn begins, and not at its next poll.
        if let Some(pace) = leased.endpoint.format.pace() {
            background
                .stopping
                .run_until_cancelled(tokio::time::sleep(pace))
                .await;
        }
    }
}

async fn send(client: &outbound::Client, leased: &LeasedDelivery) -> Receipt {
    let json = HeaderValue::from_static("application/json");
    let mut headers = leased.headers.clone();
    headers.entry(header::CONTENT_TYPE).or_insert(json);
    let secrets: Vec<&str> = leased.secrets.iter().map(String::as_str).collect();
    let id = leased.delivery.event_id.to_string();
    if let Err(error) = signing::sign(&mut headers, &secrets, &id, leased.body.as_bytes()) {
        return Receipt::unanswered(error.message);
    }
    let request = Request {
        method: Method::POST,
        url: leased.url.clone(),
        headers,
        body: leased.body.clone().into(),
        timeout: TIMEOUT,
        max_answer_bytes: MAX_ANSWER_BYTES,
    };
    match client.send(request).await {
        Exchange::Answered(answer) => Receipt::answered(
            leased.endpoint.format,
            answer.status,
            answer.retry_after,
            &answer.body,
        ),
        Exchange::Blocked(why) | Exchange::NotSent(why) | Exchange::Lost(why) => {
            Receipt::unanswered(why)
        }
    }
}
