//! The `webhook` commands that send something, or show what was sent.

use anyhow::{Result, ensure};
use prost_types::Timestamp;

use crate::{
    cli::{
        connection::{Connection, Remote},
        paging::Limit,
        table, values,
    },
    proto::{
        Delivery, DeliveryStatus, ListDeliveriesRequest, ListDeliveriesResponse,
        ReplayDeliveriesRequest, TestWebhookRequest, replay_deliveries_request::Which,
    },
};

#[derive(clap::Subcommand)]
pub enum DeliveryCommand {
    /// Send a test message, and fail unless the endpoint takes it
    Test { id: String },
    /// List an endpoint's deliveries, newest first
    Deliveries {
        id: String,
        /// Only those that stand so
        #[arg(long, ignore_case = true)]
        status: Option<DeliveryStatus>,
        #[command(flatten)]
        limit: Limit,
    },
    /// Send one delivery again, or every dead letter since a time
    #[command(group = clap::ArgGroup::new("which").required(true))]
    Replay {
        id: String,
        /// The delivery of this event
        #[arg(long, value_name = "ID", group = "which")]
        event_id: Option<String>,
        /// A date or time, or an age such as 2h
        #[arg(long, value_name = "TIME", value_parser = values::moment, group = "which")]
        since: Option<Timestamp>,
    },
}

impl DeliveryCommand {
    pub async fn run(self, remote: &Remote, server: &Connection) -> Result<()> {
        let mut client = server.webhooks();
        match self {
            Self::Test { id } => {
                let answer = client
                    .test_webhook(TestWebhookRequest { webhook_id: id })
                    .await?
                    .into_inner();
                remote.print(&answer, |answer| print(answer.delivery.as_slice()))?;
                let status = answer.delivery.unwrap_or_default().status();
                ensure!(
                    status == DeliveryStatus::Delivered,
                    "the endpoint has not taken the message"
                );
                Ok(())
            }
            Self::Deliveries { id, status, limit } => {
                let pages = limit.gather(async |page_size, page_token| {
                    let status = status.unwrap_or_default().into();
                    let request = ListDeliveriesRequest {
                        webhook_id: id.clone(),
                        status,
                        page_size,
                        page_token,
                    };
                    let page = client.list_deliveries(request).await?.into_inner();
                    Ok((page.deliveries, page.next_page_token))
                });
                let (deliveries, next_page_token) = pages.await?;
                remote.print(
                    &ListDeliveriesResponse {
                        deliveries,
                        next_page_token,
                    },
                    |list| print(&list.deliveries),
                )
            }
            Self::Replay {
                id,
                event_id,
                since,
            } => {
                let which = event_id.map(Which::EventId).or(since.map(Which::Since));
                let answer = client
                    .replay_deliveries(ReplayDeliveriesRequest {
                        webhook_id: id,
                        which,
                    })
                    .await?;
                let answer = answer.into_inner();
                remote.confirm(
                    &answer,
                    &format!("Deliveries to be sent again: {}", answer.replayed),
                )
            }
        }
    }
}

fn print(deliveries: &[Delivery]) -> Result<()> {
    let row = |delivery: &Delivery| {
        let answer = match delivery.http_status {
            status @ 1.. if delivery.last_error.is_empty() => status.to_string(),
            _ => delivery.last_error.clone(),
        };
        [
            delivery.event_id.clone(),
            values::word(delivery.status()),
            delivery.event_type.clone(),
            values::time(delivery.created_at),
            delivery.attempts.to_string(),
            answer,
        ]
    };
    let headings = [
        "EVENT",
        "STATUS",
        "TYPE",
        "CREATED",
        "ATTEMPTS",
        "LAST ANSWER",
    ];
    table::rows(headings, deliveries.iter().map(row), "No deliveries.")
}
