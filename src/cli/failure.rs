//! Turns an error into a message and an exit code.

use std::{error::Error, fmt, iter, process::ExitCode};

use tonic::{Code, Status};
use tonic_types::StatusExt;

use super::{connection::Remote, output};

/// `docs/cli.md` promises these numbers. 2 is clap's, for a wrong command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Error = 1,
    NotAllowed = 3,
    NotFound = 4,
    Conflict = 5,
    Unavailable = 6,
    Rejected = 10,
    Expired = 11,
    Cancelled = 12,
    Failed = 13,
    OutcomeUnknown = 14,
    Unfinished = 15,
    /// What a shell reports for a program that SIGPIPE ended.
    ClosedPipe = 141,
}

impl Exit {
    pub fn of(status: &Status) -> Self {
        match status.code() {
            Code::Unauthenticated | Code::PermissionDenied => Self::NotAllowed,
            Code::NotFound => Self::NotFound,
            Code::AlreadyExists | Code::FailedPrecondition | Code::Aborted | Code::OutOfRange => {
                Self::Conflict
            }
            Code::Unavailable | Code::ResourceExhausted | Code::DeadlineExceeded => {
                Self::Unavailable
            }
            _ if is_broken_connection(status) => Self::Unavailable,
            _ => Self::Error,
        }
    }
}

/// An error with an exit code of its own.
#[derive(Debug)]
pub struct Failure {
    exit: Exit,
    message: String,
}

impl Failure {
    pub fn new(exit: Exit, message: impl Into<String>) -> Self {
        Self {
            exit,
            message: message.into(),
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Error for Failure {}

/// Holdgate's own errors all carry a reason, so one without came from the way there.
pub fn is_broken_connection(status: &Status) -> bool {
    use Code::{Cancelled, DeadlineExceeded, Internal, Unavailable, Unknown};
    matches!(
        status.code(),
        Cancelled | DeadlineExceeded | Internal | Unavailable | Unknown
    ) && status.get_details_error_info().is_none()
}

pub fn report(error: &anyhow::Error, remote: &Remote) -> ExitCode {
    let mut exit = Exit::Error;
    let mut parts = Vec::new();
    for cause in error.chain() {
        if let Some(status) = cause.downcast_ref::<Status>() {
            exit = Exit::of(status);
            parts.push(explain(status, remote));
            break;
        }
        if let Some(failure) = cause.downcast_ref::<Failure>() {
            exit = failure.exit;
        }
        parts.push(cause.to_string());
    }
    if exit != Exit::ClosedPipe {
        format!("error: {}", parts.join(": "))
            .lines()
            .for_each(output::note);
    }
    ExitCode::from(exit as u8)
}

/// One line, whatever the status holds.
pub fn describe(status: &Status) -> String {
    let root = iter::successors(status.source(), |&cause| cause.source()).last();
    output::inert(&root.map_or_else(|| status.message().to_owned(), ToString::to_string))
}

fn explain(status: &Status, remote: &Remote) -> String {
    let message = describe(status);
    if let (true, Ok(target)) = (is_broken_connection(status), remote.server.target()) {
        let advice = if target.secure {
            "Check --target: a server without TLS needs http://, a private CA needs --ca-cert, \
             and the server may want --client-cert."
        } else {
            "Check --target, and that the server runs. One with TLS needs https://."
        };
        return format!("no answer from {target}: {message}\n{advice}");
    }
    let session = remote.session_file().and_then(|file| file.load());
    let advice = match (status.code(), session, remote.api_key()) {
        (Code::Unauthenticated, Ok(Some(_)), None) => "\nTo sign in again, run `holdgate login`.",
        (Code::Unauthenticated | Code::PermissionDenied, Ok(Some(_)), Some(_)) => {
            "\nThe API key was used, not your session. To use that, unset HOLDGATE_API_KEY."
        }
        _ => "",
    };
    message + advice
}
