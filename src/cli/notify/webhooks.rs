//! `webhook`.

use std::collections::HashMap;

use anyhow::Result;

use super::deliveries::DeliveryCommand;
use crate::{
    cli::{
        catalog::backends::print_secret, connection::Remote, headers::HeaderOptions, paging, table,
        values,
    },
    proto::{
        CreateWebhookRequest, DeleteWebhookRequest, GetWebhookRequest, ListWebhooksRequest,
        ListWebhooksResponse, RotateWebhookSecretRequest, UpdateWebhookRequest, Webhook,
        WebhookFormat,
    },
};

#[derive(clap::Subcommand)]
pub enum WebhookCommand {
    /// Add an endpoint, and print its signing secret, this once
    Create {
        url: String,
        /// What it is sent
        #[arg(long, default_value = "json", ignore_case = true)]
        format: WebhookFormat,
        #[command(flatten)]
        options: WebhookOptions,
    },
    /// List endpoints, newest first
    List,
    /// Show one endpoint
    Get { id: String },
    /// Change an endpoint, or switch it off or on
    Update {
        id: String,
        /// The new URL
        #[arg(long)]
        url: Option<String>,
        /// Send it nothing for now
        #[arg(long, conflicts_with = "enable")]
        disable: bool,
        /// Send to it again, starting with what it missed
        #[arg(long)]
        enable: bool,
        #[command(flatten)]
        options: WebhookOptions,
    },
    /// Remove an endpoint
    Delete { id: String },
    /// Print a new signing secret. The one before it signs too, for 24 hours
    RotateSecret { id: String },
    #[command(flatten)]
    Deliveries(DeliveryCommand),
}

#[derive(clap::Args)]
pub struct WebhookOptions {
    /// Event types or globs, separated by commas; '*' is all, as for a new endpoint
    #[arg(long = "event", value_name = "TYPE", value_delimiter = ',')]
    events: Vec<String>,

    /// Only the entries that this key submitted; '' lifts that
    #[arg(long, value_name = "ID")]
    key_id: Option<String>,

    /// To tell endpoints apart
    #[arg(long)]
    name: Option<String>,

    #[command(flatten)]
    headers: HeaderOptions,
}

impl WebhookCommand {
    pub async fn run(self, remote: &Remote) -> Result<()> {
        let server = remote.connect().await?;
        let mut client = server.webhooks();
        match self {
            Self::Create {
                url,
                format,
                options,
            } => {
                let mut headers = HashMap::new();
                options.headers.apply(&mut headers)?;
                let request = CreateWebhookRequest {
                    url,
                    headers,
                    events: options.events,
                    format: format.into(),
                    key_id: options.key_id.unwrap_or_default(),
                    name: options.name.unwrap_or_default(),
                };
                remote.print(client.create_webhook(request).await?.get_ref(), |answer| {
                    print(answer.webhook.as_slice())?;
                    print_secret(&answer.signing_secret)
                })
            }
            Self::List => {
                let webhooks = paging::all(async |page_size, page_token| {
                    let request = ListWebhooksRequest {
                        page_size,
                        page_token,
                    };
                    let page = client.list_webhooks(request).await?.into_inner();
                    Ok((page.webhooks, page.next_page_token))
                });
                let list = ListWebhooksResponse {
                    webhooks: webhooks.await?,
                    ..Default::default()
                };
                remote.print(&list, |list| print(&list.webhooks))
            }
            Self::Get { id } => {
                let answer = client
                    .get_webhook(GetWebhookRequest { webhook_id: id })
                    .await?;
                remote.print(answer.get_ref(), |answer| print(answer.webhook.as_slice()))
            }
            Self::Update {
                id,
                url,
                disable,
                enable,
                options,
            } => {
                let mut headers = HashMap::new();
                if !options.headers.is_empty() {
                    let webhook_id = id.clone();
                    let stored = client.get_webhook(GetWebhookRequest { webhook_id }).await?;
                    headers = stored.into_inner().webhook.unwrap_or_default().headers;
                    options.headers.apply(&mut headers)?;
                }
                let request = UpdateWebhookRequest {
                    webhook_id: id,
                    clear_headers: headers.is_empty() && !options.headers.is_empty(),
                    headers,
                    url: url.unwrap_or_default(),
                    events: options.events,
                    key_id: options.key_id,
                    name: options.name.unwrap_or_default(),
                    disabled: (disable || enable).then_some(disable),
                };
                let answer = client.update_webhook(request).await?;
                remote.print(answer.get_ref(), |answer| print(answer.webhook.as_slice()))
            }
            Self::Delete { id } => {
                let sentence = format!("Removed the webhook {id}.");
                let answer = client
                    .delete_webhook(DeleteWebhookRequest { webhook_id: id })
                    .await?;
                remote.confirm(answer.get_ref(), &sentence)
            }
            Self::RotateSecret { id } => {
                let answer = client
                    .rotate_webhook_secret(RotateWebhookSecretRequest { webhook_id: id })
                    .await?;
                remote.print(answer.get_ref(), |answer| {
                    print_secret(&answer.signing_secret)
                })
            }
            Self::Deliveries(command) => command.run(remote, &server).await,
        }
    }
}

fn print(webhooks: &[Webhook]) -> Result<()> {
    let row = |webhook: &Webhook| {
        let status = match webhook.failing_since {
            _ if webhook.disabled => format!("DISABLED ({})", webhook.disabled_reason),
            since @ Some(_) => format!("FAILING since {}", values::time(since)),
            None => "ACTIVE".to_owned(),
        };
        let mut headers = Vec::from_iter(webhook.headers.keys().cloned());
        headers.sort();
        [
            webhook.webhook_id.clone(),
            status,
            webhook.name.clone(),
            values::word(webhook.format()),
            webhook.url.clone(),
            if webhook.events.is_empty() {
                "*".to_owned()
            } else {
                webhook.events.join(",")
            },
            webhook.key_id.clone(),
            headers.join(","),
        ]
    };
    let headings = [
        "ID", "STATUS", "NAME", "FORMAT", "URL", "EVENTS", "KEY", "HEADERS",
    ];
    table::rows(
        headings,
        webhooks.iter().map(row),
        "No webhooks. Add one with `holdgate webhook create`.",
    )
}
