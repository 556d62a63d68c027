//! Logging, to standard error. A line carries the ids of the request and trace that caused it.

use std::{
    fmt,
    io::{self, IsTerminal},
};

use chrono::{SecondsFormat, Utc};
use serde_json::{Map, Value};
use tracing::{Event, field::Field, level_filters::LevelFilter};
use tracing_subscriber::{
    Registry,
    field::Visit,
    filter::Targets,
    fmt::{
        FmtContext, FormatEvent,
        format::{DefaultFields, Writer},
    },
    prelude::*,
};

use crate::trace::Correlation;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum LogFormat {
    Text,
    Json,
}

/// Libraries stay at warnings whatever the level: below that they print URLs and frames, which can
/// hold parts of a body.
pub fn init(level: LevelFilter, format: LogFormat) {
    let targets = Targets::new()
        .with_default(level.min(LevelFilter::WARN))
        .with_target("rmcp", level.min(LevelFilter::ERROR))
        .with_target("sqlx", level.min(LevelFilter::ERROR))
        .with_target("holdgate", level);
    let lines = tracing_subscriber::fmt::layer()
        .with_writer(io::stderr)
        .with_ansi(io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none())
        .event_format(format);
    tracing_subscriber::registry()
        .with(lines)
        .with(targets)
        .init();
}

impl FormatEvent<Registry, DefaultFields> for LogFormat {
    fn format_event(
        &self,
        context: &FmtContext<'_, Registry, DefaultFields>,
        mut writer: Writer<'_>,
        event: &Event<'_>,
    ) -> fmt::Result {
        match self {
            Self::Text => {
                let mut line = String::new();
                let usual = tracing_subscriber::fmt::format().with_ansi(writer.has_ansi_escapes());
                usual.format_event(context, Writer::new(&mut line), event)?;
                writer.write_str(line.trim_end())?;
                ids().try_for_each(|(name, id)| write!(writer, " {name}={id}"))?;
                writeln!(writer)
            }
            Self::Json => {
                let about = event.metadata();
                let now = Utc::now().to_rfc3339_opts(SecondsFormat::Micros, true);
                let mut fields = Fields(Map::new());
                event.record(&mut fields);
                fields.set("timestamp", now);
                fields.set("level", about.level().as_str());
                fields.set("target", about.target());
                ids().for_each(|(name, id)| fields.set(name, id));
                writeln!(writer, "{}", Value::Object(fields.0))
            }
        }
    }
}

/// Read only when a line is written, so that a request that logs nothing pays nothing.
fn ids() -> impl Iterator<Item = (&'static str, String)> {
    let ids = Correlation::current().map(|correlation| {
        let request = correlation.request_id;
        let request = request.and_then(|id| Some(("request_id", id.to_str().ok()?.to_owned())));
        let trace = correlation.traceparent;
        [request, trace.map(|it| ("trace_id", it.trace.to_string()))]
    });
    ids.into_iter().flatten().flatten()
}

struct Fields(Map<String, Value>);

impl Fields {
    fn set(&mut self, name: &str, value: impl Into<Value>) {
        self.0.insert(name.to_owned(), value.into());
    }
}

impl Visit for Fields {
    fn record_debug(&mut self, field: &Field, value: &dyn fmt::Debug) {
        self.set(field.name(), format!("{value:?}"));
    }

    fn record_str(&mut self, field: &Field, value: &str) {
        self.set(field.name(), value);
    }

    fn record_bool(&mut self, field: &Field, value: bool) {
        self.set(field.name(), value);
    }

    fn record_i64(&mut self, field: &Field, value: i64) {
        self.set(field.name(), value);
    }

    fn record_u64(&mut self, field: &Field, value: u64) {
        self.set(field.name(), value);
    }

    fn record_f64(&mut self, field: &Field, value: f64) {
        self.set(field.name(), value);
    }
}
