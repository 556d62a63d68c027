//! Exports spans over OTLP, as the standard `OTEL_` variables say.

use std::{
    env,
    sync::atomic::{AtomicBool, Ordering},
    time::Duration,
};

use anyhow::{Context, bail, ensure};
use bytes::Bytes;
use http::{Request, Response};
use opentelemetry::{KeyValue, trace::TracerProvider};
use opentelemetry_http::{HttpClient, HttpError};
use opentelemetry_otlp::{Protocol, WithExportConfig, WithHttpConfig};
use opentelemetry_sdk::{
    Resource,
    error::OTelSdkResult,
    trace::{SdkTracerProvider, SpanData, SpanExporter},
};
use tokio::runtime::Handle;

use crate::{outbound, trace::TRACER};

const EXPORT_TIMEOUT: Duration = Duration::from_secs(10);
const FLUSH_TIMEOUT: Duration = Duration::from_secs(2);

pub struct Traces(Option<SdkTracerProvider>);

impl Traces {
    pub fn start(private_cas: &[reqwest::Certificate]) -> anyhow::Result<Self> {
        let is = |name, value| variable(name).is_some_and(|it| it.eq_ignore_ascii_case(value));
        let disabled = is("OTEL_SDK_DISABLED", "true") || is("OTEL_TRACES_EXPORTER", "none");
        let Some(endpoint) = exporter_setting("ENDPOINT").filter(|_| !disabled) else {
            return Ok(Self(None));
        };
        let exporter = exporter(&endpoint, private_cas)
            .context("cannot export traces; check the OTEL_EXPORTER_OTLP_ settings")?;
        let mut resource = Resource::builder()
            .with_attribute(KeyValue::new("service.version", env!("CARGO_PKG_VERSION")));
        let attributes = variable("OTEL_RESOURCE_ATTRIBUTES").unwrap_or_default();
        if variable("OTEL_SERVICE_NAME").is_none() && !attributes.contains("service.name") {
            resource = resource.with_service_name("holdgate");
        }
        let provider = SdkTracerProvider::builder()
            .with_resource(resource.build())
            .with_batch_exporter(Reporting(exporter, AtomicBool::new(false)))
            .build();
        TRACER.get_or_init(|| provider.tracer("holdgate"));
        Ok(Self(Some(provider)))
    }

    pub async fn flush(self) {
        if let Some(provider) = self.0 {
            let flush = move || provider.shutdown_with_timeout(FLUSH_TIMEOUT);
            let _ = tokio::task::spawn_blocking(flush).await;
        }
    }
}

fn variable(name: &str) -> Option<String> {
    Some(env::var(name).ok()?.trim().to_owned()).filter(|value| !value.is_empty())
}

fn exporter_setting(name: &str) -> Option<String> {
    variable(&format!("OTEL_EXPORTER_OTLP_TRACES_{name}"))
        .or_else(|| variable(&format!("OTEL_EXPORTER_OTLP_{name}")))
}

fn exporter(
    endpoint: &str,
    private_cas: &[reqwest::Certificate],
) -> anyhow::Result<opentelemetry_otlp::SpanExporter> {
    let builder = opentelemetry_otlp::SpanExporter::builder();
    let endpoint = endpoint.to_lowercase();
    let (plain, secure) = (
        endpoint.starts_with("http://"),
        endpoint.starts_with("https://"),
    );
    ensure!(
        plain || secure,
        "the endpoint must start with http:// or https://"
    );
    let protocol = exporter_setting("PROTOCOL").map(|name| name.to_lowercase());
    Ok(match protocol.as_deref() {
        None | Some("http/protobuf") => {
            let client = || {
                reqwest::Client::builder()
                    .no_proxy()
                    .timeout(EXPORT_TIMEOUT)
            };
            let client = outbound::build_with_roots(private_cas, client)?;
            builder
                .with_http()
                .with_protocol(Protocol::HttpBinary)
                .with_http_client(Collector(client, Handle::current()))
                .build()?
        }
        Some("grpc") if plain => builder.with_tonic().with_protocol(Protocol::Grpc).build()?,
        Some(_) => bail!("the protocol must be http/protobuf, or grpc with an http:// endpoint"),
    })
}

/// The operator chose this address, so the guard on tenants' addresses does not apply to it.
#[derive(Debug)]
struct Collector(reqwest::Client, Handle);

#[tonic::async_trait]
impl HttpClient for Collector {
    /// The SDK calls this on a thread of its own, which has no runtime.
    async fn send_bytes(&self, request: Request<Bytes>) -> Result<Response<Bytes>, HttpError> {
        let (client, request) = (self.0.clone(), request.try_into()?);
        let sending = self.1.spawn(async move { client.execute(request).await });
        let answer = sending.await?.map_err(reqwest::Error::without_url)?;
        Ok(Response::from(answer).map(|_| Bytes::new()))
    }
}

/// Logs when exporting starts to fail, where the SDK would lose spans in silence.
#[derive(Debug)]
struct Reporting(opentelemetry_otlp::SpanExporter, AtomicBool);

impl SpanExporter for Reporting {
    async fn export(&self, batch: Vec<SpanData>) -> OTelSdkResult {
        let result = self.0.export(batch).await;
        let was_failing = self.1.swap(result.is_err(), Ordering::Relaxed);
        if let (Err(error), false) = (&result, was_failing) {
            tracing::warn!(%error, "cannot export traces");
        }
        result
    }

    fn set_resource(&mut self, resource: &Resource) {
        self.0.set_resource(resource);
    }
}
