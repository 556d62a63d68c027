//! Managing operators.

use super::Service;
use crate::domain::{
    access::{Permit, can},
    error::{Error, Result},
    ids::OperatorId,
    operator::{self, Operator, Role},
    page::{Page, PageRequest},
};

impl Service {
    pub async fn create_operator(
        &self,
        caller: &Permit<can::Administer>,
        email: &str,
        password: &str,
        role: Role,
    ) -> Result<Operator> {
        let email = operator::email(email)?;
        let hash = self.hash_new_password(password).await?;
        self.store
            .create_operator(caller.tenant, &email, role, &hash, &caller.actor())
            .await
    }

    pub async fn get_operator(
        &self,
        caller: &Permit<can::ReadSettings>,
        id: OperatorId,
    ) -> Result<Operator> {
        let mut operators = self.store.operators(caller.tenant).await?.into_iter();
        operators
            .find(|operator| operator.id == id)
            .ok_or_else(|| Error::not_found("operator"))
    }

    pub async fn list_operators(
        &self,
        caller: &Permit<can::ReadSettings>,
        page: &PageRequest<String>,
    ) -> Result<Page<Operator>> {
        let operators = self.store.list_operators(caller.tenant, page).await?;
        Ok(page.cut(
            operators,
            |operator| operator.email.len(),
            |operator| operator.email.clone(),
        ))
    }

    pub async fn update_operator(
        &self,
        caller: &Permit<can::Administer>,
        id: OperatorId,
        role: Option<Role>,
        password: Option<&str>,
    ) -> Result<Operator> {
        let hash = match password {
            Some(password) => Some(self.hash_new_password(password).await?),
            None => None,
        };
        self.changed(
            self.store
                .update_operator(
                    caller.tenant,
                    id,
                    role,
                    hash.as_deref(),
                    None,
                    &caller.actor(),
                )
                .await,
        )
    }

    pub async fn delete_operator(
        &self,
        caller: &Permit<can::Administer>,
        id: OperatorId,
    ) -> Result<()> {
        self.changed(
            self.store
                .delete_operator(caller.tenant, id, &caller.actor())
                .await,
        )
        .map(drop)
    }
}
