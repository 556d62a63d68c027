//! Ties log lines to their request, and an attempt to the trace of its Submit.
//!
//! Spans get only the attributes that are set on them here by name, never a log event, so that
//! nothing of a body can reach one by accident.

use std::{borrow::Cow, fmt, sync::OnceLock};

use http::HeaderValue;
use opentelemetry::{
    Context, KeyValue, SpanId, TraceFlags, TraceId, Value,
    trace::{Span as _, SpanContext, SpanKind, Status, TraceContextExt, TraceState, Tracer},
};
use opentelemetry_sdk::trace::SdkTracer;

/// Set only where an exporter is configured.
pub static TRACER: OnceLock<SdkTracer> = OnceLock::new();

tokio::task_local! {
    static CURRENT: Correlation;
}

/// What the present task is working for.
#[derive(Clone, Default)]
pub struct Correlation {
    pub request_id: Option<HeaderValue>,
    pub traceparent: Option<TraceParent>,
}

impl Correlation {
    pub fn current() -> Option<Self> {
        CURRENT.try_get().ok()
    }

    pub fn run<F: Future>(self, work: F) -> impl Future<Output = F::Output> {
        CURRENT.scope(self, work)
    }

    pub fn within<T>(self, work: impl FnOnce() -> T) -> T {
        CURRENT.sync_scope(self, work)
    }
}

/// What to store with an entry: the one that its door found in the message, or else the request's.
pub fn traceparent_to_store(given: Option<&str>) -> Option<String> {
    let of_request = || {
        CURRENT
            .try_with(|correlation| correlation.traceparent)
            .ok()?
    };
    let traceparent = given.and_then(TraceParent::parse).or_else(of_request)?;
    Some(traceparent.to_string())
}

/// The W3C header.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TraceParent {
    pub trace: TraceId,
    span: SpanId,
    flags: TraceFlags,
}

impl TraceParent {
    /// A malformed one is passed over, as the standard asks. A later version may have more fields.
    pub fn parse(text: &str) -> Option<Self> {
        fn field<const BYTES: usize>(text: Option<&str>) -> Option<[u8; BYTES]> {
            let mut bytes = [0; BYTES];
            hex::decode_to_slice(text?, &mut bytes).ok().map(|()| bytes)
        }
        let mut fields = text.trim().split('-');
        let [version] = field(fields.next())?;
        let parsed = Self {
            trace: TraceId::from_bytes(field(fields.next())?),
            span: SpanId::from_bytes(field(fields.next())?),
            flags: TraceFlags::new(field::<1>(fields.next())?[0]),
        };
        let known = version != 0xff && (version > 0 || fields.next().is_none());
        (known && parsed.context().is_valid()).then_some(parsed)
    }

    fn context(self) -> SpanContext {
        SpanContext::new(self.trace, self.span, self.flags, true, TraceState::NONE)
    }
}

impl fmt::Display for TraceParent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flags = self.flags.to_u8();
        write!(f, "00-{}-{}-{flags:02x}", self.trace, self.span)
    }
}

/// Ends on drop. Without an exporter it is nothing but its parent, passed on.
pub struct Span {
    recording: Option<Box<opentelemetry_sdk::trace::Span>>,
    /// For whatever this span causes.
    pub traceparent: Option<TraceParent>,
}

impl Span {
    pub fn start(name: &'static str, kind: SpanKind, parent: Option<TraceParent>) -> Self {
        let Some(tracer) = TRACER.get() else {
            return Self::none(parent);
        };
        let context = parent.map_or_else(Context::new, |parent| {
            Context::new().with_remote_span_context(parent.context())
        });
        let span = tracer.build_with_context(tracer.span_builder(name).with_kind(kind), &context);
        let own = span.span_context();
        Self {
            traceparent: Some(TraceParent {
                trace: own.trace_id(),
                span: own.span_id(),
                flags: own.trace_flags(),
            }),
            recording: span.is_recording().then(|| Box::new(span)),
        }
    }

    pub fn none(parent: Option<TraceParent>) -> Self {
        Self {
            recording: None,
            traceparent: parent,
        }
    }

    pub fn rename(&mut self, name: &str) {
        if let Some(span) = &mut self.recording {
            span.update_name(name.to_owned());
        }
    }

    pub fn set<V: Into<Value>>(&mut self, name: &'static str, value: impl FnOnce() -> V) {
        if let Some(span) = &mut self.recording {
            span.set_attribute(KeyValue::new(name, value()));
        }
    }

    pub fn fail(&mut self) {
        if let Some(span) = &mut self.recording {
            span.set_status(Status::error(Cow::default()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GOOD: &str = "00-0af7651916cd43dd8448eb211c80319c-00f067aa0ba902b7-01";

    #[test]
    fn only_a_well_formed_traceparent_is_kept() {
        let kept = |text: &str| traceparent_to_store(Some(text));
        let later = format!("01{}-more", &GOOD[2..]);
        for text in [GOOD, &format!(" {} ", GOOD.to_uppercase()), &later] {
            assert_eq!(kept(text).as_deref(), Some(GOOD), "{text}");
        }
        for text in [
            "",
            &GOOD[..54],
            &format!("{GOOD}-more"),
            &format!("ff{}", &GOOD[2..]),
            &GOOD.replace("00f067aa0ba902b7", "0000000000000000"),
            &GOOD.replace("0af7", "é\r\n"),
        ] {
            assert_eq!(kept(text), None, "{text}");
        }
    }
}
