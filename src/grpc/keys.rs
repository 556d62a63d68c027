use tonic::{Request, Response};

use super::{
    Door, Reply,
    request::{duration, open},
};
use crate::{
    domain::{access, error::Error, ids, page::PageRequest},
    proto::{key_service_server::KeyService, *},
    view::messages::timestamp,
};

#[tonic::async_trait]
impl KeyService for Door {
    async fn create_key(&self, request: Request<CreateKeyRequest>) -> Reply<CreateKeyResponse> {
        let (caller, request) = open(request)?;
        let new = access::NewKey {
            kind: match request.r#type() {
                KeyType::Agent => access::KeyType::Agent,
                KeyType::Secret => access::KeyType::Secret,
                KeyType::Worker => access::KeyType::Worker,
                KeyType::Unspecified => Err(Error::invalid(
                    "Set type to KEY_TYPE_AGENT, KEY_TYPE_SECRET or KEY_TYPE_WORKER.",
                ))?,
            },
            name: request.name,
            scopes: request.scopes,
            ttl: duration("ttl", request.ttl)?,
            submit_only: request.submit_only,
        };
        let (key, raw_key) = self.access.create_key(&caller, new).await?;
        Ok(Response::new(CreateKeyResponse {
            key: Some(key.into()),
            raw_key,
        }))
    }

    async fn get_key(&self, request: Request<GetKeyRequest>) -> Reply<GetKeyResponse> {
        let (caller, request) = open(request)?;
        let id = ids::parse("key_id", &request.key_id)?;
        let key = Some(self.access.get_key(&caller, id).await?.into());
        Ok(Response::new(GetKeyResponse { key }))
    }

    async fn list_keys(&self, request: Request<ListKeysRequest>) -> Reply<ListKeysResponse> {
        let (caller, request) = open(request)?;
        let page = PageRequest::parse(request.page_size, &request.page_token)?;
        let page = self.access.list_keys(&caller, &page).await?;
        Ok(Response::new(ListKeysResponse {
            keys: page.items.into_iter().map(Into::into).collect(),
            next_page_token: page.next_token,
        }))
    }

    async fn update_key(&self, request: Request<UpdateKeyRequest>) -> Reply<UpdateKeyResponse> {
        let (caller, request) = open(request)?;
        let id = ids::parse("key_id", &request.key_id)?;
        let key = Some(
            self.access
                .update_key(&caller, id, &request.name, &request.scopes)
                .await?
                .into(),
        );
        Ok(Response::new(UpdateKeyResponse { key }))
    }

    async fn revoke_key(&self, request: Request<RevokeKeyRequest>) -> Reply<RevokeKeyResponse> {
        let (caller, request) = open(request)?;
        let id = ids::parse("key_id", &request.key_id)?;
        let key = Some(self.access.revoke_key(&caller, id).await?.0.into());
        Ok(Response::new(RevokeKeyResponse { key }))
    }
}

impl From<access::Key> for Key {
    fn from(key: access::Key) -> Self {
        let kind = match key.kind {
            access::KeyType::Agent => KeyType::Agent,
            access::KeyType::Secret => KeyType::Secret,
            access::KeyType::Worker => KeyType::Worker,
        };
        Self {
            key_id: key.id.to_string(),
            r#type: kind.into(),
            name: key.name,
            scopes: key.scopes,
            submit_only: key.submit_only,
            token_suffix: key.token_suffix,
            created_at: Some(timestamp(key.created_at)),
            expires_at: key.expires_at.map(timestamp),
            revoked_at: key.revoked_at.map(timestamp),
        }
    }
}
