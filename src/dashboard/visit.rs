//! One request from an operator who has signed in.

use std::sync::Arc;

use axum::{
    RequestExt,
    body::Bytes,
    extract::{FromRequest, RawPathParams, Request},
    response::{IntoResponse, Redirect, Response},
};
use serde::{Serialize, de::DeserializeOwned};
use url::form_urlencoded::byte_serialize;
use uuid::Uuid;

use super::{Refusal, Site, fields::Fields, guard};
use crate::{
    domain::{
        access::{Caller, Capability, Permit},
        error::{Error, Reason, Result},
        page::PageRequest,
        token::TokenHash,
    },
    service::Service,
};

pub struct Visit {
    pub service: Arc<Service>,
    pub caller: Arc<Caller>,
    pub path: String,
    /// The id or name in the path, if the route has one.
    pub subject: String,
    pub query: Fields,
    /// Empty unless the request is a POST.
    pub form: Fields,
    pub form_token: String,
    /// Why the form was refused.
    pub problem: Option<Error>,
}

impl FromRequest<Site> for Visit {
    type Rejection = Refusal;

    async fn from_request(mut request: Request, site: &Site) -> Result<Self, Refusal> {
        let token = guard::session_token(request.headers()).unwrap_or_default();
        let token = token.to_owned();
        let posted = !request.method().is_safe();
        let uri = request.uri().clone();
        let caller = match site.service.authenticate(&token).await {
            Err(error) if error.reason == Reason::Unauthenticated => {
                let here = uri.path_and_query().map_or("/", |here| here.as_str());
                return Err(Refusal::SignedOut {
                    sign_in: sign_in_url(here),
                    posted,
                });
            }
            caller => caller?,
        };
        let parameters = request.extract_parts::<RawPathParams>().await;
        let parameters = parameters.map_err(|_| Error::not_found("page"))?;
        let subject = parameters.iter().next().map(|(_, value)| value.to_owned());

        let form_token = guard::form_token(&token);
        let mut form = Fields::default();
        if posted {
            form = read_form(request).await?;
            // Comparing hashes keeps the time taken from telling how much of a guess was right.
            if TokenHash::of(form.get("csrf")) != TokenHash::of(&form_token) {
                let message = "This form is from another session, so nothing was changed. \
                               Reload the page and try again.";
                return Err(Error::new(Reason::PermissionDenied, message).into());
            }
        }
        Ok(Self {
            service: site.service.clone(),
            caller,
            path: uri.path().to_owned(),
            subject: subject.unwrap_or_default(),
            query: Fields::parse(uri.query().unwrap_or_default().as_bytes()),
            form,
            form_token,
            problem: None,
        })
    }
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

    /// Leads to the next page if the form was taken, and otherwise shows `page` with the reason.
    pub async fn answer<F: Future<Output = super::Reply>>(
        mut self,
        outcome: Result<Response>,
        page: fn(Self) -> F,
    ) -> super::Reply {
        match outcome {
            Ok(response) => Ok(response),
            Err(error) => {
                self.problem = Some(error);
                page(self).await
            }
        }
    }
}

pub async fn read_form(request: Request) -> Result<Fields> {
    let body = request.extract::<Bytes, _>().await.map_err(|_| {
        let message = "The form is over 2 MiB, or did not arrive whole. Shorten it and try again.";
        Error::new(Reason::BodyTooLarge, message)
    })?;
    Ok(Fields::parse(&body))
}

pub fn see_other(path: &str) -> Response {
    Redirect::to(path).into_response()
}

pub fn unknown_button() -> Error {
    Error::invalid(
        "The form does not say what to do. Reload the page and press one of its buttons.",
    )
}

fn sign_in_url(next: &str) -> String {
    match next {
        "/" | "/logout" => "/login".to_owned(),
        next => format!(
            "/login?next={}",
            String::from_iter(byte_serialize(next.as_bytes()))
        ),
    }
}
