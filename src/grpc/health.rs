//! The standard health service. tonic's own never ends a `Watch`, which would hold up a shutdown.

use futures_util::{
    StreamExt,
    stream::{self, BoxStream},
};
use tonic::{Request, Response, Status};
use tonic_health::pb::{
    HealthCheckRequest, HealthCheckResponse, health_check_response::ServingStatus,
    health_server::Health,
};

use super::{Door, Reply, methods::service_names};

#[tonic::async_trait]
impl Health for Door {
    async fn check(&self, request: Request<HealthCheckRequest>) -> Reply<HealthCheckResponse> {
        if !is_known(request.get_ref()) {
            return Err(Status::not_found("This server has no such service."));
        }
        Ok(Response::new(serving(
            self.readiness.unreadiness().is_none(),
        )))
    }

    type WatchStream = BoxStream<'static, Result<HealthCheckResponse, Status>>;

    async fn watch(&self, request: Request<HealthCheckRequest>) -> Reply<Self::WatchStream> {
        let service = self.0.clone();
        let answers = if is_known(request.get_ref()) {
            service.readiness.clone().changes().map(serving).boxed()
        } else {
            // The protocol asks for this answer, and for the call to stay open.
            let unknown = answer(ServingStatus::ServiceUnknown);
            let open = stream::iter([unknown]).chain(stream::pending());
            open.take_until(service.stopping.clone().cancelled_owned())
                .boxed()
        };
        Ok(Response::new(answers.map(Ok).boxed()))
    }
}

/// The empty name stands for the whole server.
fn is_known(request: &HealthCheckRequest) -> bool {
    request.service.is_empty() || service_names().any(|name| name == request.service)
}

fn serving(ready: bool) -> HealthCheckResponse {
    answer(match ready {
        true => ServingStatus::Serving,
        false => ServingStatus::NotServing,
    })
}

fn answer(status: ServingStatus) -> HealthCheckResponse {
    HealthCheckResponse {
        status: status.into(),
    }
}
