use tonic::{Request, Response};

use super::{Door, Reply, request::open};
use crate::{
    domain::ids,
    proto::{audit_service_server::AuditService, *},
};

#[tonic::async_trait]
impl AuditService for Door {
    async fn export_audit_trail(
        &self,
        request: Request<ExportAuditTrailRequest>,
    ) -> Reply<ExportAuditTrailResponse> {
        let (caller, request) = open(request)?;
        let page = self
            .audit
            .export_audit_trail(&caller, request.from_position, &request.page_token)
            .await?;
        Ok(Response::new(ExportAuditTrailResponse {
            lines: page.items,
            next_page_token: page.next_token,
        }))
    }

    async fn get_audit_key(
        &self,
        request: Request<GetAuditKeyRequest>,
    ) -> Reply<GetAuditKeyResponse> {
        let (caller, _) = open(request)?;
        let public_key = self.audit.audit_key(&caller).await?.to_string();
        Ok(Response::new(GetAuditKeyResponse { public_key }))
    }

    async fn get_body_salt(
        &self,
        request: Request<GetBodySaltRequest>,
    ) -> Reply<GetBodySaltResponse> {
        let (caller, request) = open(request)?;
        let id = ids::parse("approval_id", &request.approval_id)?;
        let salt = self.audit.body_salt(&caller, id).await?.to_string();
        Ok(Response::new(GetBodySaltResponse { salt }))
    }
}
