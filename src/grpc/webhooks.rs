use tonic::{Request, Response};

use super::{
    Door, Reply,
    request::{self, deadline, open},
};
use crate::{
    domain::{
        error::Error,
        ids,
        notify::{
            self, Format, NewWebhook, WebhookChange,
            delivery::{self, Replay},
        },
        page::PageRequest,
    },
    proto::{replay_deliveries_request::Which, webhook_service_server::WebhookService, *},
    view::messages::timestamp,
};

#[tonic::async_trait]
impl WebhookService for Door {
    async fn create_webhook(
        &self,
        request: Request<CreateWebhookRequest>,
    ) -> Reply<CreateWebhookResponse> {
        let (caller, request) = open(request)?;
        let new = NewWebhook {
            format: match WebhookFormat::try_from(request.format) {
                Ok(WebhookFormat::Unspecified | WebhookFormat::Json) => Format::Json,
                Ok(WebhookFormat::Slack) => Format::Slack,
                Err(_) => Err(Error::invalid(
                    "Set format to WEBHOOK_FORMAT_JSON or WEBHOOK_FORMAT_SLACK.",
                ))?,
            },
            key_id: ids::parse_optional("key_id", &request.key_id)?,
            name: request.name,
            url: request.url,
            headers: request.headers.into_iter().collect(),
            events: request.events,
        };
        let (webhook, signing_secret) = self.webhooks.create_webhook(&caller, new).await?;
        Ok(Response::new(CreateWebhookResponse {
            webhook: Some(webhook.into()),
            signing_secret,
        }))
    }

    async fn get_webhook(&self, request: Request<GetWebhookRequest>) -> Reply<GetWebhookResponse> {
        let (caller, request) = open(request)?;
        let id = ids::parse("webhook_id", &request.webhook_id)?;
        let webhook = Some(self.webhooks.get_webhook(&caller, id).await?.into());
        Ok(Response::new(GetWebhookResponse { webhook }))
    }

    async fn list_webhooks(
        &self,
        request: Request<ListWebhooksRequest>,
    ) -> Reply<ListWebhooksResponse> {
        let (caller, request) = open(request)?;
        let page = PageRequest::parse(request.page_size, &request.page_token)?;
        let page = self.webhooks.list_webhooks(&caller, &page).await?;
        Ok(Response::new(ListWebhooksResponse {
            webhooks: page.items.into_iter().map(Into::into).collect(),
            next_page_token: page.next_token,
        }))
    }

    async fn update_webhook(
        &self,
        request: Request<UpdateWebhookRequest>,
    ) -> Reply<UpdateWebhookResponse> {
        let (caller, request) = open(request)?;
        let id = ids::parse("webhook_id", &request.webhook_id)?;
        let key_id = request.key_id.map(|id| ids::parse_optional("key_id", &id));
        let change = WebhookChange {
            name: request.name,
            url: request.url,
            events: request.events,
            headers: match (request.headers.is_empty(), request.clear_headers) {
                (true, false) => None,
                (false, true) => Err(Error::invalid("Set headers or clear_headers, not both."))?,
                _ => Some(request.headers.into_iter().collect()),
            },
            key_id: key_id.transpose()?,
            disabled: request.disabled,
        };
        let webhook = Some(
            self.webhooks
                .update_webhook(&caller, id, change)
                .await?
                .into(),
        );
        Ok(Response::new(UpdateWebhookResponse { webhook }))
    }

    async fn delete_webhook(
        &self,
        request: Request<DeleteWebhookRequest>,
    ) -> Reply<DeleteWebhookResponse> {
        let (caller, request) = open(request)?;
        let id = ids::parse("webhook_id", &request.webhook_id)?;
        self.webhooks.delete_webhook(&caller, id).await?;
        Ok(Response::new(DeleteWebhookResponse {}))
    }

    async fn rotate_webhook_secret(
        &self,
        request: Request<RotateWebhookSecretRequest>,
    ) -> Reply<RotateWebhookSecretResponse> {
        let (caller, request) = open(request)?;
        let id = ids::parse("webhook_id", &request.webhook_id)?;
        let signing_secret = self.webhooks.rotate_webhook_secret(&caller, id).await?;
        Ok(Response::new(RotateWebhookSecretResponse {
            signing_secret,
        }))
    }

    async fn test_webhook(
        &self,
        request: Request<TestWebhookRequest>,
    ) -> Reply<TestWebhookResponse> {
        let deadline = deadline(&request);
        let (caller, request) = open(request)?;
        let id = ids::parse("webhook_id", &request.webhook_id)?;
        let delivery = Some(
            self.webhooks
                .test_webhook(&caller, id, deadline)
                .await?
                .into(),
        );
        Ok(Response::new(TestWebhookResponse { delivery }))
    }

    async fn list_deliveries(
        &self,
        request: Request<ListDeliveriesRequest>,
    ) -> Reply<ListDeliveriesResponse> {
        let (caller, request) = open(request)?;
        let id = ids::parse("webhook_id", &request.webhook_id)?;
        let status = match DeliveryStatus::try_from(request.status) {
            Ok(DeliveryStatus::Unspecified) => None,
            Ok(DeliveryStatus::Pending) => Some(delivery::DeliveryStatus::Pending),
            Ok(DeliveryStatus::Delivered) => Some(delivery::DeliveryStatus::Delivered),
            Ok(DeliveryStatus::Dead) => Some(delivery::DeliveryStatus::Dead),
            Err(_) => Err(Error::invalid("status must be a DeliveryStatus, or unset."))?,
        };
        let page = PageRequest::parse(request.page_size, &request.page_token)?;
        let page = self
            .webhooks
            .list_deliveries(&caller, id, status, &page)
            .await?;
        Ok(Response::new(ListDeliveriesResponse {
            deliveries: page.items.into_iter().map(Into::into).collect(),
            next_page_token: page.next_token,
        }))
    }

    async fn replay_deliveries(
        &self,
        request: Request<ReplayDeliveriesRequest>,
    ) -> Reply<ReplayDeliveriesResponse> {
        let (caller, request) = open(request)?;
        let id = ids::parse("webhook_id", &request.webhook_id)?;
        let which = match request.which {
            Some(Which::EventId(event)) => Some(Replay::One(ids::parse("event_id", &event)?)),
            Some(Which::Since(since)) => {
                request::timestamp("since", Some(since))?.map(Replay::DeadSince)
            }
            None => None,
        };
        let which = which.ok_or_else(|| Error::invalid("Set event_id or since."))?;
        let replayed = self.webhooks.replay_deliveries(&caller, id, which).await?;
        Ok(Response::new(ReplayDeliveriesResponse {
            replayed: replayed.try_into().unwrap_or(i32::MAX),
        }))
    }
}

impl From<notify::Webhook> for Webhook {
    fn from(webhook: notify::Webhook) -> Self {
        let format = match webhook.format {
            Format::Json => WebhookFormat::Json,
            Format::Slack => WebhookFormat::Slack,
        };
        Self {
            webhook_id: webhook.id.to_string(),
            url: webhook.url,
            headers: webhook.headers.into_iter().collect(),
            events: webhook.events,
            format: format.into(),
            key_id: webhook.key_id.map(|id| id.to_string()).unwrap_or_default(),
            name: webhook.name,
            disabled: webhook.disabled_reason.is_some(),
            disabled_reason: webhook.disabled_reason.unwrap_or_default(),
            created_at: Some(timestamp(webhook.created_at)),
            failing_since: webhook.failing_since.map(timestamp),
        }
    }
}

impl From<delivery::Delivery> for Delivery {
    fn from(delivery: delivery::Delivery) -> Self {
        let status = match delivery.status {
            delivery::DeliveryStatus::Pending => DeliveryStatus::Pending,
            delivery::DeliveryStatus::Delivered => DeliveryStatus::Delivered,
            delivery::DeliveryStatus::Dead => DeliveryStatus::Dead,
        };
        let approval_id = delivery.approval_id.map(|id| id.to_string());
        Self {
            event_id: delivery.event_id.to_string(),
            event_type: delivery.event_type,
            approval_id: approval_id.unwrap_or_default(),
            status: status.into(),
            attempts: delivery.attempts,
            http_status: delivery.http_status.unwrap_or_default(),
            last_error: delivery.last_error,
            created_at: Some(timestamp(delivery.created_at)),
            last_attempt_at: delivery.last_attempt_at.map(timestamp),
            next_attempt_at: delivery.next_attempt_at.map(timestamp),
        }
    }
}
