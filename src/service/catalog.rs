//! Managing backends and actions.

use std::{collections::BTreeMap, ops::Bound};

use super::Service;
use crate::{
    domain::{
        access::{Caller, Permission, Permit, can},
        catalog::{Action, BUILTIN_ACTIONS, Backend, SHOW_NONE},
        error::{Error, Result},
        page::{Page, PageRequest},
        sealing::Place,
        text, token,
    },
    store::StoredBackend,
};

impl Service {
    /// Also returns the signing secret, if it is new.
    pub async fn put_backend(
        &self,
        caller: &Permit<can::Administer>,
        mut backend: Backend,
        rotate_secret: bool,
    ) -> Result<(Backend, Option<String>)> {
        backend.name = text::identifier("backend.name", &backend.name)?;
        let setup = self.current_setup(caller.tenant).await?;
        let previous = setup
            .backends
            .get(&backend.name)
            .map(|destination| &destination.backend);
        let backend = backend.checked(&self.config.networks, previous)?;

        let secret = token::signing_secret();
        let headers = serde_json::to_string(&backend.headers).map_err(Error::internal)?;
        let stored = StoredBackend {
            name: backend.name.clone(),
            kind: backend.kind,
            idempotent: backend.idempotent,
            stateless: backend.is_stateless(),
            timeout_ms: (backend.timeout.as_millis() as i64).max(1),
            base_url: backend.base_url.clone(),
            sealed_headers: setup
                .data_key
                .seal(Place::BackendHeaders(&backend.name), &headers),
            sealed_signing_secret: setup
                .data_key
                .seal(Place::BackendSecret(&backend.name), &secret),
        };
        let secret_is_new = self.changed(
            self.store
                .put_backend(caller.tenant, &stored, rotate_secret, &caller.actor())
                .await,
        )?;
        Ok((backend.redacted(true), secret_is_new.then_some(secret)))
    }

    pub async fn get_backend(
        &self,
        caller: &Permit<can::ReadSettings>,
        name: &str,
    ) -> Result<Backend> {
        let setup = self.current_setup(caller.tenant).await?;
        let found = setup.backends.get(&text::identifier("name", name)?);
        Ok(found
            .ok_or_else(|| Error::not_found("backend"))?
            .backend
            .clone()
            .redacted(may_change(caller)))
    }

    pub async fn list_backends(
        &self,
        caller: &Permit<can::ReadSettings>,
        page: &PageRequest<String>,
    ) -> Result<Page<Backend>> {
        let setup = self.current_setup(caller.tenant).await?;
        let backends = rows(&setup.backends, page)
            .map(|found| found.backend.clone().redacted(may_change(caller)));
        let weight = |backend: &Backend| 256 + backend.base_url.len() + backend.headers.len() * 160;
        Ok(page.cut(backends.collect(), weight, |backend| backend.name.clone()))
    }

    pub async fn delete_backend(&self, caller: &Permit<can::Administer>, name: &str) -> Result<()> {
        let name = text::identifier("name", name)?;
        self.changed(
            self.store
                .delete_backend(caller.tenant, &name, &caller.actor())
                .await,
        )
    }

    pub async fn put_action(
        &self,
        caller: &Permit<can::Administer>,
        mut action: Action,
    ) -> Result<Action> {
        // Or reading one that shows nothing and putting it back would show its usual fields.
        if action.show.is_empty() && BUILTIN_ACTIONS.contains(&action.name.trim()) {
            let setup = self.current_setup(caller.tenant).await?;
            if setup.action(action.name.trim()).show.is_empty() {
                action.show.push(SHOW_NONE.to_owned());
            }
        }
        let action = self.check(true, move || action.checked()).await?;
        self.changed(
            self.store
                .put_action(caller.tenant, &action, &caller.actor())
                .await,
        )
    }

    pub async fn get_action(
        &self,
        caller: &Permit<can::ReadSettings>,
        name: &str,
    ) -> Result<Action> {
        self.listed_action(caller, name).await
    }

    pub(super) async fn listed_action(&self, caller: &Caller, name: &str) -> Result<Action> {
        let setup = self.current_setup(caller.tenant).await?;
        let found = setup.actions.get(&text::identifier("name", name)?);
        Ok(found
            .ok_or_else(|| Error::not_found("action"))?
            .action
            .clone())
    }

    pub async fn list_actions(
        &self,
        caller: &Permit<can::ReadSettings>,
        page: &PageRequest<String>,
    ) -> Result<Page<Action>> {
        let setup = self.current_setup(caller.tenant).await?;
        let actions = rows(&setup.actions, page).map(|found| found.action.clone());
        let weight = |action: &Action| {
            let texts = [&action.description, &action.http_path, &action.input_schema];
            512 + texts
                .into_iter()
                .chain(&action.show)
                .chain(
                    action
                        .import
                        .iter()
                        .flat_map(|it| [&it.tool.description, &it.tool.input_schema]),
                )
                .chain(&action.editable)
                .map(|text| text.len() + 4)
                .sum::<usize>()
        };
        Ok(page.cut(actions.collect(), weight, |action| action.name.clone()))
    }

    pub async fn delete_action(&self, caller: &Permit<can::Administer>, name: &str) -> Result<()> {
        let name = text::identifier("name", name)?;
        self.changed(
            self.store
                .delete_action(caller.tenant, &name, &caller.actor())
                .await,
        )
    }
}

fn may_change(caller: &Caller) -> bool {
    caller.require(Permission::Administer).is_ok()
}

fn rows<'a, T>(
    by_name: &'a BTreeMap<String, T>,
    page: &PageRequest<String>,
) -> impl Iterator<Item = &'a T> + use<'a, T> {
    let start = page.after.clone().map_or(Bound::Unbounded, Bound::Excluded);
    by_name
        .range((start, Bound::Unbounded))
        .map(|(_, row)| row)
        .take(page.rows() as usize)
}
