//! One request from an operator who has signed in.

use std::{
    net::{IpAddr, SocketAddr},
    sync::Arc,
};

use axum::{
    RequestExt,
    body::Bytes,
    extract::{ConnectInfo, FromRequest, RawPathParams, Request},
    response::{IntoResponse, Redirect, Response},
};
use serde::{Serialize, de::DeserializeOwned};
use sha2::{Digest, Sha256};
use url::form_urlencoded::byte_serialize;
use uuid::Uuid;

use super::{Refusal, Site, fields::Fields, form::Findings, guard};
use crate::{
    admission::Allowance,
    domain::{
        access::{Capability, token::TokenHash},
        approvals::fingerprint,
        error::{Error, Reason, Result},
        page::PageRequest,
        sealing::DataKey,
    },
    service::{Caller, Permit, Service},
};

/// The page's script sets it to the browser's time zone, by name and then by offset.
const ZONE_COOKIE: &str = "holdgate_zone";
/// The fields that may hold a credential.
const SECRET_FIELDS: [&str; 2] = ["url", "headers"];

#[derive(Clone)]
pub struct Visit {
    pub service: Arc<Service>,
    pub caller: Caller,
    pub from: IpAddr,
    /// The session's own.
    pub key: Arc<DataKey>,
    /// Ways to name the browser's time zone, the best first.
    pub zones: Vec<String>,
    pub path: String,
    /// The id or name in the path, if the route has one.
    pub subject: String,
    pub query: Fields,
    /// Empty unless the request is a POST.
    pub form: Fields,
    /// The same for a form that is sent again unchanged.
    pub form_id: Uuid,
    pub form_token: String,
    /// Why the form was refused.
    pub problem: Option<Error>,
    pub findings: Arc<Findings>,
}

impl FromRequest<Site> for Visit {
    type Rejection = Refusal;

    async fn from_request(mut request: Request, site: &Site) -> Result<Self, Refusal> {
        let token = guard::session_token(request.headers()).unwrap_or_default();
        let token = token.to_owned();
        let posted = !request.method().is_safe();
        let uri = request.uri().clone();
        let allowance = Allowance::of_request(request.extensions())?;
        let caller = match site
            .service
            .authenticator
            .authenticate(allowance, &token)
            .await
        {
            Err(error) if error.reason == Reason::Unauthenticated => {
                let here = uri.path_and_query().map_or("/", |here| here.as_str());
                let typed = match posted && here != "/logout" {
                    true => Some(typed_text(&Fields::parse(
                        &read_form(request).await.unwrap_or_default(),
                    ))),
                    false => None,
                };
                let sign_in = sign_in_url(here);
                return Err(Refusal::SignedOut { sign_in, typed });
            }
            caller => caller?,
        };
        let parameters = request.extract_parts::<RawPathParams>().await;
        let parameters = parameters.map_err(|_| Error::not_found("page"))?;
        let subject = parameters.iter().next().map(|(_, value)| value.to_owned());
        let peer = request.extract_parts::<ConnectInfo<SocketAddr>>().await;
        let zones = guard::cookies(request.headers(), ZONE_COOKIE).flat_map(|it| it.split('|'));
        let zones = zones.take(2).map(str::to_owned).collect();

        let form_token = guard::form_token(&token);
        let body = if posted {
            read_form(request).await?
        } else {
            Bytes::new()
        };
        let form = Fields::parse(&body);
        // Comparing hashes keeps the time taken from telling how much of a guess was right.
        if posted && TokenHash::of(form.get("csrf")) != TokenHash::of(&form_token) {
            let message = "This form is from another session, so nothing was changed. \
                           Reload the page and try again.";
            return Err(Error::new(Reason::PermissionDenied, message).into());
        }
        Ok(Self {
            service: site.service.clone(),
            caller,
            from: peer.map_err(Error::internal)?.ip(),
            key: Arc::new(DataKey::of_session(&token)),
            zones,
            path: uri.path().to_owned(),
            subject: subject.unwrap_or_default(),
            query: Fields::parse(uri.query().unwrap_or_default().as_bytes()),
            form,
            form_id: fingerprint::shorten(
                Sha256::new_with_prefix(format!("{token} {uri} ")).chain_update(&body),
            ),
            form_token,
            problem: None,
            findings: Arc::default(),
        })
    }
}

/// What somebody would be sorry to lose of a form that cannot be taken.
pub fn typed_text(form: &Fields) -> Vec<String> {
    let names = form.edited_names().into_iter().chain(["reason"]);
    let names = names.filter(|name| form.has(name) && !SECRET_FIELDS.contains(name));
    names.map(|name| form.get(name).to_owned()).collect()
}

impl Visit {
    pub fn permit<C: Capability>(&self) -> Result<Permit<C>> {
        self.caller.permit()
    }

    pub fn may<C: Capability>(&self) -> bool {
        self.permit::<C>().is_ok()
    }

    pub fn id<Id: From<Uuid>>(&self) -> Result<Id> {
        let id = Uuid::try_parse(self.subject.trim());
        id.map(Id::from).map_err(|_| Error::not_found("page"))
    }

    pub fn page_request<K: Serialize + DeserializeOwned>(&self) -> Result<PageRequest<K>> {
        PageRequest::parse(0, self.query.get("page"))
    }

    /// Which of a page's buttons was pressed.
    pub fn pressed(&self) -> &str {
        self.form.get("do")
    }

    /// What was typed into a form that is shown again, or else what is stored.
    pub fn typed<'a>(&'a self, name: &str, stored: &'a str) -> &'a str {
        self.form.edited(name).unwrap_or(stored)
    }
}

pub async fn read_form(request: Request) -> Result<Bytes> {
    request.extract::<Bytes, _>().await.map_err(|_| {
        let message = "The form is over 2 MiB, or did not arrive whole. Shorten it and try again.";
        Error::new(Reason::BodyTooLarge, message)
    })
}

pub fn see_other(path: &str) -> Response {
    Redirect::to(path).into_response()
}

fn sign_in_url(next: &str) -> String {
    // Signing in must lead to a page, and not leave somebody at the sign-in with a download.
    match next.replacen("/history.csv", "/history", 1).as_str() {
        "/" | "/logout" => "/login".to_owned(),
        next => format!(
            "/login?next={}",
            String::from_iter(byte_serialize(next.as_bytes()))
        ),
    }
}
