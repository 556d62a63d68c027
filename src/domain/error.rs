//! The one error type that reaches callers.

use std::{fmt, time::Duration};

use http::StatusCode;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Mirrors `ErrorReason` in `errors.proto`, which documents each value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr, strum::VariantArray)]
#[strum(prefix = "ERROR_REASON_", serialize_all = "SCREAMING_SNAKE_CASE")]
pub enum Reason {
    InvalidArgument,
    InvalidBody,
    BodyTooLarge,
    LimitExceeded,
    InvalidPolicy,
    AddressNotAllowed,
    TenantRequired,
    Unauthenticated,
    PermissionDenied,
    OutOfScope,
    NotFound,
    AlreadyExists,
    IdempotencyKeyReused,
    NotPending,
    AlreadyStarted,
    DeniedByPolicy,
    NoBackend,
    WrongBackendType,
    InUse,
    LastOwner,
    LeaseLost,
    WebhookDisabled,
    EtagMismatch,
    CursorOutOfRange,
    RateLimited,
    TooManyPending,
    Unavailable,
    UnknownMethod,
    Internal,
    NotAnApprover,
    InvalidPatch,
    BodyChanged,
    NotResubmittable,
    NotReconcilable,
    SyncFailed,
}

impl Reason {
    pub fn http_status(self) -> StatusCode {
        use Reason::*;
        match self {
            InvalidArgument | InvalidBody | InvalidPatch | LimitExceeded | InvalidPolicy
            | AddressNotAllowed | TenantRequired => StatusCode::BAD_REQUEST,
            Unauthenticated => StatusCode::UNAUTHORIZED,
            PermissionDenied | OutOfScope | NotAnApprover => StatusCode::FORBIDDEN,
            NotFound | NoBackend | UnknownMethod => StatusCode::NOT_FOUND,
            CursorOutOfRange => StatusCode::GONE,
            BodyTooLarge => StatusCode::PAYLOAD_TOO_LARGE,
            IdempotencyKeyReused => StatusCode::UNPROCESSABLE_ENTITY,
            RateLimited | TooManyPending => StatusCode::TOO_MANY_REQUESTS,
            Internal => StatusCode::INTERNAL_SERVER_ERROR,
            Unavailable => StatusCode::SERVICE_UNAVAILABLE,
            // The rest say that the request is sound, and that the present state does not allow it.
            _ => StatusCode::CONFLICT,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub reason: Reason,
    /// Tells the caller what to do. It never quotes a body or internal error text.
    pub message: String,
    pub retry_after: Option<Duration>,
    pub metadata: Vec<(&'static str, String)>,
    /// The database answered that it takes no writes from anybody, as opposed to not answering.
    pub writes_refused: bool,
    /// The field at fault, as the API names it. A form shows the error beside it, with its own label
    /// for that name if the message starts with it, or ends with it in backticks.
    pub field: Option<Box<str>>,
}

impl Error {
    pub fn new(reason: Reason, message: impl Into<String>) -> Self {
        Self {
            reason,
            message: message.into(),
            retry_after: None,
            metadata: Vec::new(),
            writes_refused: false,
            field: None,
        }
    }

    pub fn invalid(message: impl Into<String>) -> Self {
        Self::new(Reason::InvalidArgument, message)
    }

    /// Names no id, so that another tenant's thing and a missing one read the same.
    pub fn not_found(thing: &str) -> Self {
        Self::new(
            Reason::NotFound,
            format!("There is no such {thing}. Check it, and the credential that you used."),
        )
    }

    pub fn unavailable(message: impl Into<String>) -> Self {
        Self::new(Reason::Unavailable, message).retry_after(Duration::from_millis(500))
    }

    /// Logs the cause and keeps it from the caller.
    pub fn internal(cause: impl fmt::Display) -> Self {
        tracing::error!(%cause, "internal error");
        Self::new(
            Reason::Internal,
            "Holdgate failed to handle this request. Its log has the cause.",
        )
    }

    pub fn retry_after(mut self, delay: Duration) -> Self {
        self.retry_after = Some(delay);
        self
    }

    pub fn about(mut self, field: &str) -> Self {
        self.field = Some(field.into());
        self
    }

    pub fn with(mut self, name: &'static str, value: impl Into<String>) -> Self {
        self.metadata.push((name, value.into()));
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
