//! The gRPC door: parse, call the service, render.

mod approvals;
mod audit;
mod catalog;
mod health;
mod interceptor;
mod keys;
mod methods;
mod operators;
mod policy;
mod request;
mod status;
mod webhooks;
mod workers;

use std::{ops::Deref, sync::Arc};

use tonic::{codec::CompressionEncoding, service::Routes};
use tonic_health::pb::health_server::HealthServer;

pub use self::methods::is_method;
use crate::{
    proto::{
        self, approval_service_server::ApprovalServiceServer,
        audit_service_server::AuditServiceServer, catalog_service_server::CatalogServiceServer,
        key_service_server::KeyServiceServer, operator_service_server::OperatorServiceServer,
        policy_service_server::PolicyServiceServer, webhook_service_server::WebhookServiceServer,
        worker_service_server::WorkerServiceServer,
    },
    service::Service,
};

type Reply<T> = Result<tonic::Response<T>, tonic::Status>;

#[derive(Clone)]
struct Door(Arc<Service>);

impl Deref for Door {
    type Target = Service;

    fn deref(&self) -> &Service {
        &self.0
    }
}

pub fn router(service: &Arc<Service>) -> anyhow::Result<axum::Router> {
    let reflection = || {
        tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(proto::DESCRIPTORS)
            .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
            // So that grpcurl can print an error's details.
            .register_encoded_file_descriptor_set(tonic_types::pb::FILE_DESCRIPTOR_SET)
    };
    let mut routes = Routes::new(HealthServer::new(Door(service.clone())))
        .add_service(reflection().build_v1()?)
        .add_service(reflection().build_v1alpha()?);
    macro_rules! serve {
        ($($server:ident),+) => {$(
            let server = $server::new(Door(service.clone()));
            routes = routes.add_service(server.accept_compressed(CompressionEncoding::Gzip));
        )+};
    }
    serve!(
        ApprovalServiceServer,
        AuditServiceServer,
        CatalogServiceServer,
        KeyServiceServer,
        OperatorServiceServer,
        PolicyServiceServer,
        WebhookServiceServer,
        WorkerServiceServer
    );
    let interceptor = axum::middleware::from_fn_with_state(service.clone(), interceptor::intercept);
    Ok(routes.into_axum_router().layer(interceptor))
}
