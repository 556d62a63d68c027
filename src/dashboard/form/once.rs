//! A form that is sent again, by a double click or after a timeout, gets its first answer.

use axum::{
    body::{Body, to_bytes},
    response::{Html, IntoResponse, Response},
};
use http::{StatusCode, header::LOCATION};
use serde::{Deserialize, Serialize};

use crate::{
    dashboard::{Reply, visit::Visit},
    domain::{
        error::{Error, Reason, Result},
        sealing::Place,
    },
    service::FormState,
    trace::Correlation,
};

/// Differs each time that a form is drawn. A script that leaves it out is taken each time.
pub const FIELD: &str = "once";

#[derive(Serialize, Deserialize)]
struct Answer {
    status: u16,
    location: Option<String>,
    page: String,
}

pub async fn once(visit: Visit, take: impl Future<Output = Response> + Send + 'static) -> Reply {
    if !visit.form.has(FIELD) {
        return Ok(take.await);
    }
    // A task of its own, since a second click drops the first request half-way.
    let work = Box::pin(first_answer(visit, take));
    let task = tokio::spawn(Correlation::current().unwrap_or_default().run(work));
    Ok(task.await.map_err(Error::internal)??.into_response())
}

async fn first_answer(visit: Visit, take: impl Future<Output = Response>) -> Result<Answer> {
    let (service, permit, id) = (&visit.service, visit.permit()?, visit.form_id);
    match service.access.take_form(&permit, id).await? {
        FormState::First => {}
        FormState::Answered(sealed) => {
            let json = visit.key.open(Place::FormAnswer, &sealed)?;
            return serde_json::from_str(&json).map_err(Error::internal);
        }
        FormState::Repeated => {
            let message = "This form was sent before, so it was not carried out again. \
                           Open the page afresh to see what became of it.";
            return Err(Error::new(Reason::AlreadyExists, message));
        }
    }
    let answer = Answer::of(take.await).await?;
    let json = serde_json::to_string(&answer).map_err(Error::internal)?;
    let was_refused = (400..500).contains(&answer.status);
    let sealed = (!was_refused).then(|| visit.key.seal(Place::FormAnswer, &json));
    // The work is done, so its answer is worth more than this error.
    let _ = service
        .access
        .answer_form(&permit, id, sealed.as_deref())
        .await;
    Ok(answer)
}

impl Answer {
    async fn of(response: Response) -> Result<Self> {
        let (head, body) = response.into_parts();
        let location = head.headers.get(LOCATION).and_then(|it| it.to_str().ok());
        let page = to_bytes(body, usize::MAX).await.map_err(Error::internal)?;
        Ok(Self {
            status: head.status.as_u16(),
            location: location.map(str::to_owned),
            page: String::from_utf8(page.into()).map_err(Error::internal)?,
        })
    }
}

impl IntoResponse for Answer {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.status).unwrap_or_default();
        let location = self.location.map(|location| [(LOCATION, location)]);
        (status, location, Html(Body::from(self.page))).into_response()
    }
}
