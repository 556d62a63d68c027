//! Managing backends and actions.

pub mod imports;
pub mod offers;

use std::{collections::BTreeMap, ops::Bound, sync::Arc};

use super::{Caller, Permit, costly::CheckingThreads, settings::SettingsCache};
use crate::{
    domain::{
        access::{Permission, can, token},
        catalog::{Action, BUILTIN_ACTIONS, Backend, SHOW_NONE},
        error::{Error, Result},
        execution::backend_health::HealthByBackend,
        headers::Stamps,
        network::AllowedNetworks,
        page::{Page, PageRequest},
        sealing::Place,
        text,
    },
    outbound,
    store::{Store, StoredBackend},
};

pub struct Catalog {
    pub(super) store: Arc<Store>,
    pub(super) settings: Arc<SettingsCache>,
    pub(super) checks: Arc<CheckingThreads>,
    pub(super) networks: AllowedNetworks,
    pub(super) outbound: outbound::Client,
}

impl Catalog {
    /// Also returns the signing secret, if it is new.
    pub async fn put_backend(
        &self,
        caller: &Permit<can::Administer>,
        mut backend: Backend,
        rotate_secret: bool,
    ) -> Result<(Backend, Option<String>)> {
        backend.name = text::identifier("backend.name", &backend.name)?;
        let settings = self.settings.current(caller.into()).await?;
        let previous = settings
            .backends
            .get(&backend.name)
            .map(|listed| &listed.backend);
        let backend = backend.checked(&self.networks, previous)?;

        let secret = token::signing_secret();
        let headers = serde_json::to_string(&backend.headers).map_err(Error::internal)?;
        let stored = StoredBackend {
            name: backend.name.clone(),
            kind: backend.kind,
            idempotent: backend.idempotent,
            stateless: backend.is_stateless(),
            timeout_ms: (backend.timeout.as_millis() as i64).max(1),
            base_url: backend.base_url.clone(),
            sealed_headers: settings
                .data_key
                .seal(Place::BackendHeaders(&backend.name), &headers),
            sealed_signing_secret: settings
                .data_key
                .seal(Place::BackendSecret(&backend.name), &secret),
        };
        let store = self.store.catalog(caller);
        let secret_is_new = self
            .settings
            .change(store.put_backend(&stored, rotate_secret, &caller.actor()))
            .await?;
        Ok((backend.redacted(true), secret_is_new.then_some(secret)))
    }

    pub async fn get_backend(
        &self,
        caller: &Permit<can::ReadSettings>,
        name: &str,
    ) -> Result<Backend> {
        let settings = self.settings.current(caller.into()).await?;
        let found = settings.backends.get(&text::identifier("name", name)?);
        let found = found.ok_or_else(|| Error::not_found("backend"))?;
        Ok(found.backend.clone().redacted(may_change(caller)))
    }

    pub async fn backend_stamps(
        &self,
        caller: &Permit<can::ReadSettings>,
        name: &str,
    ) -> Result<Stamps> {
        let settings = self.settings.current(caller.into()).await?;
        let found = settings.backends.get(&text::identifier("name", name)?);
        let backend = &found.ok_or_else(|| Error::not_found("backend"))?.backend;
        let (key, place) = (&settings.data_key, Place::BackendHeaders(&backend.name));
        Ok(Stamps::of(key, place, &backend.base_url, &backend.headers))
    }

    pub async fn list_backends(
        &self,
        caller: &Permit<can::ReadSettings>,
        page: &PageRequest<String>,
    ) -> Result<Page<Backend>> {
        let settings = self.settings.current(caller.into()).await?;
        let backends = rows(&settings.backends, page)
            .map(|found| found.backend.clone().redacted(may_change(caller)));
        let weight = |backend: &Backend| 256 + backend.base_url.len() + backend.headers.len() * 160;
        Ok(page.cut(backends.collect(), weight, |backend| backend.name.clone()))
    }

    pub async fn delete_backend(&self, caller: &Permit<can::Administer>, name: &str) -> Result<()> {
        let name = text::identifier("name", name)?;
        let store = self.store.catalog(caller);
        self.settings
            .change(store.delete_backend(&name, &caller.actor()))
            .await
    }

    pub async fn put_action(
        &self,
        caller: &Permit<can::Administer>,
        mut action: Action,
    ) -> Result<Action> {
        // Or reading one that shows nothing and putting it back would show its usual fields.
        if action.show.is_empty() && BUILTIN_ACTIONS.contains(&action.name.trim()) {
            let settings = self.settings.current(caller.into()).await?;
            if settings.action(action.name.trim()).show.is_empty() {
                action.show.push(SHOW_NONE.to_owned());
            }
        }
        let action = self
            .checks
            .check(caller, true, move || action.checked())
            .await?;
        let store = self.store.catalog(caller);
        self.settings
            .change(store.put_action(&action, &caller.actor()))
            .await
    }

    pub async fn get_action(
        &self,
        caller: &Permit<can::ReadSettings>,
        name: &str,
    ) -> Result<Action> {
        self.listed_action(caller, name).await
    }

    pub(super) async fn listed_action(&self, caller: &Caller, name: &str) -> Result<Action> {
        let settings = self.settings.current(caller.into()).await?;
        let found = settings.actions.get(&text::identifier("name", name)?);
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
        let settings = self.settings.current(caller.into()).await?;
        let actions = rows(&settings.actions, page).map(|found| found.action.clone());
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
        let store = self.store.catalog(caller);
        self.settings
            .change(store.delete_action(&name, &caller.actor()))
            .await
    }

    pub async fn backend_health(
        &self,
        caller: &Permit<can::ReadSettings>,
    ) -> Result<HealthByBackend> {
        self.store.execution(caller).backend_health().await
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
