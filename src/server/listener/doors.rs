//! Sends each request to gRPC or to plain HTTP by its content type, under the limits that hold for
//! every door.

use std::{
    sync::{Arc, OnceLock},
    time::Duration,
};

use axum::{Router, extract::ConnectInfo, response::IntoResponse};
use http::{Request, Response, header::CONTENT_TYPE};
use hyper::body::Incoming;
use tonic::Status;
use tower::ServiceExt;

use super::{arriving::Arriving, connections::BusyConnection, leaving::Leaving};
use crate::{
    admission::{Allowance, Call, Limits},
    domain::error::Error,
    server::telemetry::requests::{Observed, naming_routes},
    trace::Correlation,
    view::problem::Problem,
};

pub struct Doors {
    grpc: Router,
    http: Router,
    limits: Arc<Limits>,
    /// How long a client may take over each step of a request.
    pub(super) patience: Duration,
}

/// What a request's body and its answer share. It lasts until the answer has left.
pub struct Exchange {
    pub call: Arc<Call>,
    pub correlation: Correlation,
    pub connection: BusyConnection,
    pub is_grpc: bool,
    /// Set by whichever comes first: the body is cut off with a refusal, or the door answers.
    pub settled: OnceLock<Option<Error>>,
}

impl Doors {
    pub fn new(grpc: Router, http: Router, limits: Arc<Limits>, patience: Duration) -> Self {
        Self {
            // Without state given, axum would rebuild each route for every request.
            grpc: grpc.with_state(()),
            http: naming_routes(http).with_state(()),
            limits,
            patience,
        }
    }

    pub(super) async fn answer(
        self: Arc<Self>,
        connection: BusyConnection,
        mut request: Request<Incoming>,
    ) -> Response<Leaving> {
        let peer = connection.0.peer;
        let content_type = request.headers().get(CONTENT_TYPE);
        let is_grpc =
            content_type.is_some_and(|value| value.as_bytes().starts_with(b"application/grpc"));
        let observed = Observed::begin(&request, is_grpc);
        let exchange = Arc::new(Exchange {
            correlation: observed.correlation(),
            call: Call::new(self.limits.clone(), peer.ip()),
            connection,
            is_grpc,
            settled: OnceLock::new(),
        });
        request.extensions_mut().insert(ConnectInfo(peer));
        request
            .extensions_mut()
            .insert(Allowance::Call(exchange.call.clone()));
        let version = request.version();
        let request =
            request.map(|body| Arriving::new(body, version, exchange.clone(), self.patience));

        let door = if is_grpc { &self.grpc } else { &self.http };
        let answering = door.clone().oneshot(request);
        let Ok(response) = exchange.correlation.clone().run(answering).await;
        // To the door, a body that was cut off looks like a malformed one.
        let mut response = match exchange.settled.get_or_init(|| None).clone() {
            Some(refusal) if is_grpc => Status::from(refusal).into_http(),
            Some(refusal) => Problem::from(refusal).into_response(),
            None => response,
        };
        observed.answered(&mut response);
        response.map(|body| Leaving::new(body, exchange))
    }
}
