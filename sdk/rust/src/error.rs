//! The one error type, and how a gRPC status becomes it.

use std::{collections::HashMap, error::Error as StdError, fmt, io, iter, time::Duration};

use tonic::{Code, Status};
use tonic_types::{ErrorDetails, StatusExt};

use crate::proto::{Approval, ErrorReason};

/// Why a call failed, or why a write gave no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An operator or a deny rule refused the write.
    Rejected,
    /// Nobody decided in time.
    Expired,
    /// The write was withdrawn before it started.
    Cancelled,
    /// The write was approved but did not succeed.
    Failed {
        /// It may have run all the same, so do not simply retry.
        outcome_unknown: bool,
    },
    /// The write ran, but its result does not fit the type that was asked for.
    UnreadableResult,
    /// A setting, a field or the body is malformed or past a limit.
    InvalidArgument,
    /// The key is missing, wrong, expired or revoked.
    Unauthenticated,
    /// The key may not do this.
    PermissionDenied,
    /// It does not exist, or belongs to another key.
    NotFound,
    /// The present state rules the call out, as when an entry is no longer pending.
    Conflict,
    /// A watch cannot resume from its cursor without a gap.
    CursorOutOfRange,
    /// Too many requests, or too many pending entries.
    RateLimited,
    /// No answer came. A write may have been stored all the same.
    Unavailable,
    /// Anything else.
    Other,
}

/// Any error of this crate. Match on [`Error::kind`].
#[derive(Clone)]
pub struct Error(pub(crate) Box<Details>);

#[derive(Clone)]
pub(crate) struct Details {
    kind: ErrorKind,
    message: String,
    status: Option<Status>,
    pub approval: Option<Approval>,
    pub approval_id: Option<String>,
    pub idempotency_key: Option<String>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            status: None,
            approval: None,
            approval_id: None,
            idempotency_key: None,
        }))
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidArgument, message)
    }

    /// The error that a call refused for this reason would have given.
    pub(crate) fn refusal(reason: ErrorReason, message: String) -> Self {
        use ErrorReason as R;
        let code = match reason {
            R::InvalidArgument
            | R::InvalidBody
            | R::BodyTooLarge
            | R::LimitExceeded
            | R::InvalidPatch => Code::InvalidArgument,
            R::PermissionDenied | R::OutOfScope | R::NotAnApprover => Code::PermissionDenied,
            R::NotFound => Code::NotFound,
            R::NotPending | R::DeniedByPolicy | R::NoBackend | R::WrongBackendType => {
                Code::FailedPrecondition
            }
            R::BodyChanged => Code::Aborted,
            R::RateLimited => Code::ResourceExhausted,
            R::Unavailable => Code::Unavailable,
            _ => Code::Unknown,
        };
        let metadata = HashMap::<String, String>::new();
        let details = ErrorDetails::with_error_info(reason.as_str_name(), "holdgate", metadata);
        Status::with_error_details(code, message, details).into()
    }

    /// A model that read only of a failed call would make the write a second time.
    pub(crate) fn left_open(mut self) -> Self {
        let account = self.0.message.trim_end_matches('.');
        self.0.message = format!("{account}. The write may still run, so do not submit it anew.");
        self
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The server's finer reason, if it gave one that this version knows.
    pub fn reason(&self) -> Option<ErrorReason> {
        ErrorReason::from_str_name(&reason_name(self.status()?)?)
    }

    /// How long the server asked the caller to wait before trying again.
    pub fn retry_after(&self) -> Option<Duration> {
        self.status()?.get_details_retry_info()?.retry_delay
    }

    /// The gRPC status, if a call failed.
    pub fn status(&self) -> Option<&Status> {
        self.0.status.as_ref()
    }

    /// The entry, if the error is about how it ended.
    pub fn approval(&self) -> Option<&Approval> {
        self.0.approval.as_ref()
    }

    /// The entry that was being waited for. Follow it rather than submitting again.
    pub fn approval_id(&self) -> Option<&str> {
        self.0.approval_id.as_deref()
    }

    /// The key of a failed submission. Submitting again with it cannot make a second entry.
    pub fn idempotency_key(&self) -> Option<&str> {
        self.0.idempotency_key.as_deref()
    }
}

impl From<Status> for Error {
    fn from(status: Status) -> Self {
        let from_holdgate = reason_name(&status).is_some();
        // tonic reports a broken connection under several codes, and then gives the cause.
        let broken = status.source().is_some();
        let kind = match status.code() {
            _ if is_tls_refusal(&status) => ErrorKind::Other,
            _ if broken => ErrorKind::Unavailable,
            Code::Unavailable | Code::DeadlineExceeded => ErrorKind::Unavailable,
            Code::Unknown | Code::Internal | Code::Cancelled if !from_holdgate => {
                ErrorKind::Unavailable
            }
            Code::InvalidArgument => ErrorKind::InvalidArgument,
            Code::Unauthenticated => ErrorKind::Unauthenticated,
            Code::PermissionDenied => ErrorKind::PermissionDenied,
            Code::NotFound => ErrorKind::NotFound,
            Code::AlreadyExists | Code::FailedPrecondition | Code::Aborted => ErrorKind::Conflict,
            Code::OutOfRange if from_holdgate => ErrorKind::CursorOutOfRange,
            Code::ResourceExhausted => ErrorKind::RateLimited,
            _ => ErrorKind::Other,
        };
        let message = match status.source() {
            Some(cause) => format!("The connection to Holdgate failed: {}", describe(cause)),
            None if status.message().is_empty() => status.code().description().to_owned(),
            None => status.message().to_owned(),
        };
        let mut error = Self::new(kind, message);
        error.0.status = Some(status);
        error
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0.message)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Error")
            .field("kind", &self.0.kind)
            .field("message", &self.0.message)
            .field("approval_id", &self.0.approval_id)
            .field("idempotency_key", &self.0.idempotency_key)
            .finish_non_exhaustive()
    }
}

impl StdError for Error {}

fn reason_name(status: &Status) -> Option<String> {
    let info = status.get_details_error_info()?;
    (info.domain == "holdgate").then_some(info.reason)
}

/// A certificate that is not trusted, or a peer without TLS: trying again cannot help.
fn is_tls_refusal(status: &Status) -> bool {
    let invalid_data = |cause: &(dyn StdError + 'static)| {
        cause.downcast_ref::<io::Error>().map(io::Error::kind) == Some(io::ErrorKind::InvalidData)
    };
    status.code() == Code::Unavailable && chain(status).any(invalid_data)
}

/// The innermost cause, since tonic's outer layers say only "transport error".
pub(crate) fn describe(error: &(dyn StdError + 'static)) -> String {
    chain(error).last().unwrap_or(error).to_string()
}

fn chain<'a>(
    error: &'a (dyn StdError + 'static),
) -> impl Iterator<Item = &'a (dyn StdError + 'static)> {
    iter::successors(Some(error), |&error| error.source())
}
