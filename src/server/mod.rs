//! Wires the parts into a running server, and stops it.

mod health;
mod listener;
pub mod maintenance;
mod secrets;
mod settings;
mod signals;
pub mod telemetry;
mod tls;
pub mod variables;

use std::{net::SocketAddr, num::NonZeroU32, sync::Arc};

use anyhow::{Context, bail};
use axum::{
    Router,
    response::{IntoResponse, Response},
};
use http::{HeaderMap, header::ACCEPT};
use tokio_util::{sync::CancellationToken, task::TaskTracker};

use self::{
    listener::{Doors, Listener},
    telemetry::traces::Traces,
    tls::Tls,
};
pub use self::{
    secrets::{DatabaseUrl, MasterKeyText, MasterKeys},
    settings::Settings,
    signals::Signals,
};
use crate::{
    admission::Limits,
    dashboard,
    domain::{error::Result, sealing::Keyring},
    grpc, mcp, outbound, rest,
    service::{self, Config, NewTenant, Service},
    store::Store,
    tasks,
    view::problem,
};

pub struct Server {
    address: SocketAddr,
    store: Arc<Store>,
    service: Arc<Service>,
    tasks: TaskTracker,
    listener: Listener,
    traces: Traces,
}

impl Server {
    /// Migrates, and returns once the server takes calls.
    pub async fn start(
        settings: Settings,
        database_url: &str,
        master_keys: Keyring,
    ) -> anyhow::Result<Self> {
        let tls = Tls::start(&settings.tls)?;
        let private_cas = match settings::given(&settings.outbound_ca_file) {
            Some(file) => tls::read_authorities("HOLDGATE_OUTBOUND_CA_FILE", file)?,
            None => Vec::new(),
        };
        let traces = Traces::start(&private_cas)?;
        let database = maintenance::migrate(database_url).await?;
        let client = outbound::Client::new(settings.allow_networks.clone(), &private_cas)?;
        let config = Config {
            outbound: client.clone(),
            master_keys,
            retention: settings.retention,
            networks: settings.allow_networks.clone(),
            audit_retention: settings.audit_retention,
            public_url: settings.public_url.clone(),
            rate_limit: NonZeroU32::new(settings.rate_limit),
            max_streams_per_key: settings.max_streams_per_key as usize,
        };
        let store = Arc::new(Store::open(&database, settings.database_connections));
        let (service, background) = service::start(store.clone(), config).await?;
        let socket = listener::bind(settings.listen).with_context(|| {
            format!(
                "cannot listen on {}; choose another address with --listen",
                settings.listen
            )
        })?;

        let grpc = grpc::router(&service)?;
        let pages = dashboard::router(&service, settings.public_url.clone(), tls.is_some());
        let http = health::routes(&service)
            .method_not_allowed_fallback(problem::wrong_method)
            .merge(rest::router(&service))
            .merge(mcp::router(&service, settings.public_url.clone()))
            .merge(pages)
            .fallback(unknown_path);
        let limits = Arc::new(Limits::new(
            (settings.call_memory_mib as usize) << 20,
            settings.database_connections as usize,
        ));
        if let Some(address) = settings.metrics_listen {
            let metrics = telemetry::metrics::start(&background, &service.readiness)?;
            let doors = Doors::new(
                Router::new(),
                metrics,
                limits.clone(),
                settings.client_timeout,
            );
            serve_metrics(address, doors)?;
        }
        let doors = Doors::new(grpc, http, limits, settings.client_timeout);
        let options = listener::Options {
            tls,
            max_connections: listener::room_for_connections(settings.max_connections)?,
            streams_per_key: settings.max_streams_per_key,
        };
        Ok(Self {
            address: socket.local_addr()?,
            listener: Listener::start(socket, doors, options, service.stopping.clone()),
            tasks: tasks::start(&background, &client, &settings.disable_tasks),
            store,
            service,
            traces,
        })
    }

    pub fn address(&self) -> SocketAddr {
        self.address
    }

    pub async fn create_tenant(&self, name: &str, owner_email: &str) -> Result<NewTenant> {
        service::create_tenant(&self.store, name, owner_email).await
    }

    /// Shuts down, unless another signal says not to wait.
    pub async fn drain(self, signals: &mut Signals) -> anyhow::Result<()> {
        tokio::select! {
            () = self.shutdown() => Ok(()),
            () = signals.stop_requested() => bail!("stopped at once: calls in flight will end as outcome unknown"),
        }
    }

    /// Takes no new work, ends streams, and lets every backend call in flight finish and be
    /// recorded, however long its backend's timeout allows.
    pub async fn shutdown(self) {
        tracing::info!("shutting down once the calls in flight have finished");
        self.service.stopping.cancel();
        self.tasks.wait().await;
        self.service.drained.cancel();
        self.listener.close().await;
        self.traces.flush().await;
    }
}

/// A page for a browser, and a problem document for anything else.
async fn unknown_path(headers: HeaderMap) -> Response {
    let accepted = headers.get(ACCEPT).and_then(|value| value.to_str().ok());
    match accepted.is_some_and(|types| types.contains("text/html")) {
        true => dashboard::unknown_page(),
        false => problem::unknown_route().await.into_response(),
    }
}

/// Goes on until the process ends, so that a drain can be watched.
fn serve_metrics(address: SocketAddr, doors: Doors) -> anyhow::Result<()> {
    let socket = listener::bind(address).with_context(|| {
        format!("cannot listen on {address}; choose another address with --metrics-listen")
    })?;
    tracing::info!("serving metrics at http://{}/metrics", socket.local_addr()?);
    let options = listener::Options {
        tls: None,
        max_connections: 32,
        streams_per_key: 0,
    };
    Listener::start(socket, doors, options, CancellationToken::new());
    Ok(())
}
