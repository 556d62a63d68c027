//! Managing API keys.

use super::Access;
use crate::{
    domain::{
        access::{Key, NewKey, can, check_scopes, token},
        error::{Error, Result},
        ids::KeyId,
        page::{Page, PageRequest},
        text,
    },
    service::{Caller, Permit},
};

impl Access {
    /// Returns the key and its token.
    pub async fn create_key(
        &self,
        caller: &Permit<can::Manage>,
        new: NewKey,
    ) -> Result<(Key, String)> {
        caller.require(new.kind.needed_to_change())?;
        let token = token::generate(new.kind.prefix());
        let store = self.store.access(caller);
        let key = store
            .create_key(&new.checked()?, &token, &caller.actor())
            .await?;
        Ok((key, token))
    }

    pub async fn get_key(&self, caller: &Permit<can::ReadSettings>, id: KeyId) -> Result<Key> {
        self.stored_key(caller, id).await
    }

    pub async fn list_keys(
        &self,
        caller: &Permit<can::ReadSettings>,
        page: &PageRequest<KeyId>,
    ) -> Result<Page<Key>> {
        let keys = self.store.access(caller).list_keys(page).await?;
        let weight = |key: &Key| {
            512 + key
                .scopes
                .iter()
                .map(|scope| scope.len() + 4)
                .sum::<usize>()
        };
        Ok(page.cut(keys, weight, |key| key.id))
    }

    pub async fn update_key(
        &self,
        caller: &Permit<can::Manage>,
        id: KeyId,
        name: &str,
        scopes: &[String],
    ) -> Result<Key> {
        caller.require(self.stored_key(caller, id).await?.kind.needed_to_change())?;
        let (name, scopes) = (text::display_name("name", name)?, check_scopes(scopes)?);
        let store = self.store.access(caller);
        self.settings
            .change(store.update_key(id, &name, &scopes, &caller.actor()))
            .await
    }

    /// Also returns how many of its entries were cancelled.
    pub async fn revoke_key(&self, caller: &Permit<can::Manage>, id: KeyId) -> Result<(Key, i32)> {
        caller.require(self.stored_key(caller, id).await?.kind.needed_to_change())?;
        let store = self.store.access(caller);
        let cancelled = self
            .settings
            .change(store.revoke_key(id, &caller.actor()))
            .await?;
        Ok((self.stored_key(caller, id).await?, cancelled))
    }

    pub(super) async fn stored_key(&self, caller: &Caller, id: KeyId) -> Result<Key> {
        let store = self.store.access(caller);
        store.key(id).await?.ok_or_else(|| Error::not_found("key"))
    }
}
