use tonic::{Request, Response};

use super::{Door, Reply, render::timestamp, request::open};
use crate::{
    domain::policy::BUILTIN_DOCUMENT,
    proto::{policy_service_server::PolicyService, *},
    service::PolicyState,
};

#[tonic::async_trait]
impl PolicyService for Door {
    async fn get_policy(&self, request: Request<GetPolicyRequest>) -> Reply<GetPolicyResponse> {
        let (caller, _) = open(request)?;
        let policy = Some(self.0.get_policy(&caller).await?.into());
        Ok(Response::new(GetPolicyResponse { policy }))
    }

    async fn set_policy(&self, request: Request<SetPolicyRequest>) -> Reply<SetPolicyResponse> {
        let (caller, request) = open(request)?;
        let policy = Some(
            self.0
                .set_policy(&caller, Some(&request.document), &request.etag)
                .await?
                .into(),
        );
        Ok(Response::new(SetPolicyResponse { policy }))
    }

    async fn delete_policy(
        &self,
        request: Request<DeletePolicyRequest>,
    ) -> Reply<DeletePolicyResponse> {
        let (caller, request) = open(request)?;
        let policy = Some(
            self.0
                .set_policy(&caller, None, &request.etag)
                .await?
                .into(),
        );
        Ok(Response::new(DeletePolicyResponse { policy }))
    }
}

impl From<PolicyState> for Policy {
    fn from(state: PolicyState) -> Self {
        Self {
            document: state.document,
            etag: state.version.to_string(),
            error: state.error.unwrap_or_default(),
            builtin_document: BUILTIN_DOCUMENT.to_owned(),
            updated_at: state.updated_at.map(timestamp),
        }
    }
}
