use tonic::{Request, Response};

use super::{
    Door, Reply,
    request::{open, peer},
};
use crate::{
    admission::Allowance,
    domain::{
        access,
        error::{Error, Result},
        ids,
        page::PageRequest,
    },
    proto::{operator_service_server::OperatorService, *},
    service::SignIn,
    view::messages::timestamp,
};

#[tonic::async_trait]
impl OperatorService for Door {
    async fn login(&self, request: Request<LoginRequest>) -> Reply<LoginResponse> {
        let from = peer(&request)?;
        let allowance = Allowance::of_request(request.extensions())?;
        let LoginRequest {
            email,
            password,
            tenant,
        } = request.into_inner();
        let SignIn {
            token,
            expires_at,
            tenant,
            operator,
        } = self
            .passwords
            .login(&allowance, &email, &password, &tenant, from)
            .await?;
        Ok(Response::new(LoginResponse {
            token,
            expires_at: Some(timestamp(expires_at)),
            operator: Some(operator.into()),
            tenant_id: tenant.to_string(),
        }))
    }

    async fn logout(&self, request: Request<LogoutRequest>) -> Reply<LogoutResponse> {
        let (caller, _) = open(request)?;
        self.access.logout(&caller).await?;
        Ok(Response::new(LogoutResponse {}))
    }

    async fn change_password(
        &self,
        request: Request<ChangePasswordRequest>,
    ) -> Reply<ChangePasswordResponse> {
        let from = peer(&request)?;
        let (caller, request) = open(request)?;
        self.access
            .change_password(
                &caller,
                &request.current_password,
                &request.new_password,
                from,
            )
            .await?;
        Ok(Response::new(ChangePasswordResponse {}))
    }

    async fn create_operator(
        &self,
        request: Request<CreateOperatorRequest>,
    ) -> Reply<CreateOperatorResponse> {
        let (caller, request) = open(request)?;
        let created = self.access.create_operator(
            &caller,
            &request.email,
            &request.password,
            role(request.role)?,
        );
        let operator = Some(created.await?.into());
        Ok(Response::new(CreateOperatorResponse { operator }))
    }

    async fn list_operators(
        &self,
        request: Request<ListOperatorsRequest>,
    ) -> Reply<ListOperatorsResponse> {
        let (caller, request) = open(request)?;
        let page = PageRequest::parse(request.page_size, &request.page_token)?;
        let page = self.access.list_operators(&caller, &page).await?;
        Ok(Response::new(ListOperatorsResponse {
            operators: page.items.into_iter().map(Into::into).collect(),
            next_page_token: page.next_token,
        }))
    }

    async fn update_operator(
        &self,
        request: Request<UpdateOperatorRequest>,
    ) -> Reply<UpdateOperatorResponse> {
        let (caller, request) = open(request)?;
        let id = ids::parse("operator_id", &request.operator_id)?;
        let role = (request.role != 0)
            .then(|| role(request.role))
            .transpose()?;
        let password = Some(request.password.as_str()).filter(|password| !password.is_empty());
        let operator = Some(
            self.access
                .update_operator(&caller, id, role, password)
                .await?
                .into(),
        );
        Ok(Response::new(UpdateOperatorResponse { operator }))
    }

    async fn delete_operator(
        &self,
        request: Request<DeleteOperatorRequest>,
    ) -> Reply<DeleteOperatorResponse> {
        let (caller, request) = open(request)?;
        let id = ids::parse("operator_id", &request.operator_id)?;
        self.access.delete_operator(&caller, id).await?;
        Ok(Response::new(DeleteOperatorResponse {}))
    }
}

fn role(number: i32) -> Result<access::Role> {
    match Role::try_from(number).unwrap_or_default() {
        Role::Owner => Ok(access::Role::Owner),
        Role::Admin => Ok(access::Role::Admin),
        Role::Developer => Ok(access::Role::Developer),
        Role::Unspecified => Err(Error::invalid(
            "Set role to ROLE_OWNER, ROLE_ADMIN or ROLE_DEVELOPER.",
        )),
    }
}

impl From<access::Operator> for Operator {
    fn from(operator: access::Operator) -> Self {
        let role = match operator.role {
            access::Role::Owner => Role::Owner,
            access::Role::Admin => Role::Admin,
            access::Role::Developer => Role::Developer,
        };
        Self {
            operator_id: operator.id.to_string(),
            email: operator.email,
            role: role.into(),
            created_at: Some(timestamp(operator.created_at)),
        }
    }
}
