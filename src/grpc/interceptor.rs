//! Authenticates and authorises every call before its message is read. It is a tower layer, since
//! tonic's own interceptors can neither wait nor see the method.

use std::sync::Arc;

use axum::{
    extract::{Request, State},
    middleware::Next,
    response::Response,
};
use tonic::{Code, Status};

use super::{
    methods::{self, Requirement},
    request::Deadline,
};
use crate::{
    admission::Allowance,
    domain::{
        access::token,
        error::{Error, Reason, Result},
    },
    service::Service,
};

pub async fn intercept(
    State(service): State<Arc<Service>>,
    request: Request,
    next: Next,
) -> Response {
    let (mut head, body) = request.into_parts();
    let error = match admit(&service, &mut head).await {
        Err(refusal) => refusal,
        Ok(()) => {
            let is_ours = head.uri.path().starts_with("/holdgate.");
            let response = next.run(Request::from_parts(head, body)).await;
            match codec_failure(&response).filter(|_| is_ours) {
                Some(error) => error,
                None => return response,
            }
        }
    };
    Status::from(error).into_http()
}

async fn admit(service: &Service, head: &mut http::request::Parts) -> Result<()> {
    if let Some(deadline) = Deadline::of(&head.headers) {
        head.extensions.insert(deadline);
    }
    let access = methods::access(head.uri.path()).ok_or_else(|| {
        Error::new(
            Reason::UnknownMethod,
            "This server has no such method. Reflection lists the ones that it has.",
        )
    })?;
    if let Requirement::Needs(permission) = access {
        let caller = service
            .authenticator
            .authenticate(
                Allowance::of_request(&head.extensions)?,
                token::presented(&head.headers)?,
            )
            .await?;
        caller.require(permission)?;
        head.extensions.insert(caller);
    }
    Ok(())
}

/// Rewords an error that tonic made while reading the request, which has no reason of its own.
fn codec_failure(response: &Response) -> Option<Error> {
    let headers = response.headers();
    let code = Code::from_bytes(headers.get(Status::GRPC_STATUS)?.as_bytes());
    if code == Code::Ok || headers.contains_key(Status::GRPC_STATUS_DETAILS) {
        return None;
    }
    Some(match code {
        Code::OutOfRange | Code::ResourceExhausted => Error::new(
            Reason::BodyTooLarge,
            "The request is larger than 4 MiB, and a body may be 1 MiB at most. Send less.",
        ),
        _ => Error::invalid(
            "The request is not a valid message for this method. Check that its strings are UTF-8, \
             and that it is not compressed or uses gzip.",
        ),
    })
}
