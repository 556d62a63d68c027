//! Managing operators.

use super::Access;
use crate::{
    domain::{
        access::{Operator, Role, can, checked_email},
        error::{Error, Result},
        ids::OperatorId,
        page::{Page, PageRequest},
    },
    service::Permit,
};

impl Access {
    pub async fn create_operator(
        &self,
        caller: &Permit<can::Administer>,
        email: &str,
        password: &str,
        role: Role,
    ) -> Result<Operator> {
        let email = checked_email(email)?;
        let hash = self
            .passwords
            .hash_new_password(&caller.allowance, password)
            .await?;
        let store = self.store.access(caller);
        store
            .create_operator(&email, role, &hash, &caller.actor())
            .await
    }

    pub async fn get_operator(
        &self,
        caller: &Permit<can::ReadSettings>,
        id: OperatorId,
    ) -> Result<Operator> {
        let mut operators = self.store.access(caller).operators().await?.into_iter();
        operators
            .find(|operator| operator.id == id)
            .ok_or_else(|| Error::not_found("operator"))
    }

    pub async fn list_operators(
        &self,
        caller: &Permit<can::ReadSettings>,
        page: &PageRequest<String>,
    ) -> Result<Page<Operator>> {
        let operators = self.store.access(caller).list_operators(page).await?;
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
            Some(password) => Some(
                self.passwords
                    .hash_new_password(&caller.allowance, password)
                    .await?,
            ),
            None => None,
        };
        let store = self.store.access(caller);
        self.settings
            .change(store.update_operator(id, role, hash.as_deref(), None, &caller.actor()))
            .await
    }

    pub async fn delete_operator(
        &self,
        caller: &Permit<can::Administer>,
        id: OperatorId,
    ) -> Result<()> {
        let store = self.store.access(caller);
        self.settings
            .change(store.delete_operator(id, &caller.actor()))
            .await
            .map(drop)
    }
}
