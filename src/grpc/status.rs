//! The one place where an error becomes a gRPC status.

use std::collections::HashMap;

use tonic::{Code, Status};
use tonic_types::{ErrorDetails, StatusExt};

use crate::domain::error::{Error, Reason};

const DOMAIN: &str = "holdgate";

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        let metadata = error
            .metadata
            .into_iter()
            .map(|(name, value)| (name.to_owned(), value));
        let metadata: HashMap<_, _> = metadata.collect();
        let mut details =
            ErrorDetails::with_error_info(<&str>::from(error.reason), DOMAIN, metadata);
        if error.retry_after.is_some() {
            details.set_retry_info(error.retry_after);
        }
        // The message travels twice in headers, which clients limit to 8 KiB in all.
        let message = crate::domain::text::clip(&error.message, 1024);
        Self::with_error_details(code(error.reason), message, details)
    }
}

fn code(reason: Reason) -> Code {
    use Reason::*;
    match reason {
        InvalidArgument | InvalidBody | BodyTooLarge | LimitExceeded | InvalidPolicy
        | AddressNotAllowed | TenantRequired | InvalidPatch => Code::InvalidArgument,
        Unauthenticated => Code::Unauthenticated,
        PermissionDenied | OutOfScope | NotAnApprover => Code::PermissionDenied,
        NotFound => Code::NotFound,
        AlreadyExists | IdempotencyKeyReused => Code::AlreadyExists,
        NotPending | AlreadyStarted | DeniedByPolicy | NoBackend | WrongBackendType | InUse
        | LastOwner | LeaseLost | WebhookDisabled | NotResubmittable | NotReconcilable
        | SyncFailed => Code::FailedPrecondition,
        EtagMismatch | BodyChanged => Code::Aborted,
        CursorOutOfRange => Code::OutOfRange,
        RateLimited | TooManyPending => Code::ResourceExhausted,
        Unavailable => Code::Unavailable,
        UnknownMethod => Code::Unimplemented,
        Internal => Code::Internal,
    }
}

#[cfg(test)]
mod tests {
    use strum::VariantArray;

    use super::*;

    #[test]
    fn the_proto_documents_every_reason_with_its_code() {
        let documented = include_str!("../../proto/holdgate/v1/errors.proto");
        for &reason in Reason::VARIANTS {
            let name: &str = reason.into();
            let (before, _) = documented.split_once(&format!("  {name} = ")).expect(name);
            let comment = before.rsplit_once(";\n").unwrap().1;
            let (documented_code, _) = comment
                .trim_start_matches([' ', '/'])
                .split_once(':')
                .unwrap();
            assert_eq!(
                documented_code.replace('_', ""),
                format!("{:?}", code(reason)).to_uppercase(),
                "{name}"
            );
        }
    }
}
