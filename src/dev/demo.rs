//! The demo tenant: made once, then found again by the credentials kept in the data folder.

use std::{
    net::SocketAddr,
    time::{Duration, SystemTime},
};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::{api::Api, catalog, folder::Folder};
use crate::{
    domain::error::Reason,
    proto::{Key, KeyType, LoginRequest, backend::Kind},
    server::Server,
};

pub const OWNER_EMAIL: &str = "owner@example.com";

/// Holds an entry for each database that the folder has been used with, the latest first.
const CREDENTIALS_FILE: &str = "credentials.json";
/// More failed sign-ins than this could have the owner's own throttled.
const MAX_SIGN_IN_TRIES: usize = 3;
const RENEW_AGENT_KEY_WITHIN: Duration = Duration::from_secs(24 * 3600);

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Credentials {
    pub tenant: String,
    pub owner_password: String,
    pub secret_key: String,
    pub agent_key: String,
    agent_key_id: String,
    /// Where the `default` backend was last pointed. Unset until the catalog is complete.
    backend_url: Option<String>,
}

pub struct Demo {
    pub target: SocketAddr,
    pub credentials: Credentials,
    /// False once someone has changed the password.
    pub owner_can_sign_in: bool,
}

impl Demo {
    pub async fn prepare(server: &Server, folder: &Folder, backend_url: &str) -> Result<Self> {
        let api = Api::of(server.address())?;
        let mut known: Vec<Credentials> = folder.load(CREDENTIALS_FILE)?.unwrap_or_default();
        let preparing = async {
            let credentials = match recognise(&api, &mut known).await? {
                Some(place) => known.remove(place),
                None => create_tenant(server).await?,
            };
            known.insert(0, credentials);
            // At once, because the secret key and the password cannot be had again.
            folder.save(CREDENTIALS_FILE, &known)?;

            renew_agent_key(&api, &mut known[0]).await?;
            prepare_catalog(&api, &mut known[0], backend_url).await?;
            folder.save(CREDENTIALS_FILE, &known)?;
            anyhow::Ok(Self {
                target: api.target,
                owner_can_sign_in: api.login(known[0].login()).await?.is_some(),
                credentials: known.swap_remove(0),
            })
        };
        preparing.await.context("cannot set up the demo tenant")
    }
}

impl Credentials {
    fn login(&self) -> LoginRequest {
        LoginRequest {
            email: OWNER_EMAIL.into(),
            password: self.owner_password.clone(),
            tenant: self.tenant.clone(),
        }
    }
}

/// Finds the credentials that belong to this database, replacing a secret key that was revoked.
async fn recognise(api: &Api, known: &mut [Credentials]) -> Result<Option<usize>> {
    for (place, credentials) in known.iter().enumerate() {
        if api.accepts(&credentials.secret_key).await? {
            return Ok(Some(place));
        }
    }
    for (place, credentials) in known.iter_mut().enumerate().take(MAX_SIGN_IN_TRIES) {
        if let Some(session) = api.login(credentials.login()).await?
            && let Ok(created) = api.create_key(&session, KeyType::Secret, "demo").await
        {
            credentials.secret_key = created.raw_key;
            return Ok(Some(place));
        }
    }
    Ok(None)
}

/// A `demo` tenant to which we hold no key is someone else's, and is left alone.
async fn create_tenant(server: &Server) -> Result<Credentials> {
    let mut tenant = "demo".to_owned();
    let mut number = 1;
    loop {
        match server.create_tenant(&tenant, OWNER_EMAIL).await {
            Err(error) if error.reason == Reason::AlreadyExists => {
                number += 1;
                tenant = format!("demo-{number}");
            }
            created => {
                let created = created?;
                return Ok(Credentials {
                    tenant,
                    owner_password: created.owner_password,
                    secret_key: created.secret_key,
                    ..Default::default()
                });
            }
        }
    }
}

async fn renew_agent_key(api: &Api, credentials: &mut Credentials) -> Result<()> {
    let token = &credentials.secret_key;
    let key = match credentials.agent_key_id.as_str() {
        "" => None,
        id => api.key(token, id).await?,
    };
    if !key.is_some_and(will_last) {
        let created = api.create_key(token, KeyType::Agent, "demo agent").await?;
        credentials.agent_key_id = created.key.unwrap_or_default().key_id;
        credentials.agent_key = created.raw_key;
    }
    Ok(())
}

fn will_last(key: Key) -> bool {
    let end = key
        .expires_at
        .and_then(|end| SystemTime::try_from(end).ok());
    key.revoked_at.is_none()
        && end.is_none_or(|end| end > SystemTime::now() + RENEW_AGENT_KEY_WITHIN)
}

/// After the first run the catalog is the user's. Only a `default` backend that still points at
/// the demo backend follows it to a new port.
async fn prepare_catalog(api: &Api, credentials: &mut Credentials, url: &str) -> Result<()> {
    let token = &credentials.secret_key;
    match &credentials.backend_url {
        None => {
            for backend in catalog::backends(url) {
                api.put_backend(token, backend).await?;
            }
            for action in catalog::actions() {
                api.put_action(token, action).await?;
            }
        }
        Some(previous) if previous != url => {
            if let Some(mut backend) = api.backend(token, catalog::DEFAULT_BACKEND).await?
                && let Some(Kind::Http(http)) = &mut backend.kind
                && http.base_url.trim_end_matches('/') == previous
            {
                http.base_url = url.into();
                // Their values cannot be read back, nor kept for another origin.
                http.headers.clear();
                api.put_backend(token, backend).await?;
            }
        }
        Some(_) => {}
    }
    credentials.backend_url = Some(url.into());
    Ok(())
}
