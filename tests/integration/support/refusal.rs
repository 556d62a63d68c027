//! Checks an error against what `errors.proto` promises.

use std::{collections::HashMap, sync::LazyLock};

use holdgate::proto::{DESCRIPTORS, ErrorReason};
use prost::Message;
use prost_types::FileDescriptorSet;
use tonic::Status;
use tonic_types::StatusExt;

/// Each reason's comment opens with its gRPC code, so the reference is checked too.
static DOCUMENTED_CODES: LazyLock<HashMap<i32, String>> = LazyLock::new(|| {
    let files = FileDescriptorSet::decode(DESCRIPTORS).unwrap().file;
    let mut files = files.into_iter();
    let file = files.find(|file| file.name().ends_with("/errors.proto"));
    let file = file.unwrap();
    let places = file.source_code_info.unwrap().location;
    let codes = places.iter().filter_map(|place| {
        // The descriptor path of the first enum's values.
        let [5, 0, 2, index] = place.path[..] else {
            return None;
        };
        let (code, _) = place.leading_comments().split_once(':')?;
        let reason = file.enum_type[0].value[index as usize].number();
        Some((reason, code.trim().replace('_', "")))
    });
    codes.collect()
});

/// The reason in the error's `ErrorInfo`, if it has one.
pub fn reason_of(status: &Status) -> Option<ErrorReason> {
    let info = status.get_details_error_info()?;
    assert_eq!(info.domain, "holdgate");
    ErrorReason::from_str_name(&info.reason)
}

/// Asserts that there is an error, with this reason, its documented code and a sentence.
pub fn assert_refusal(error: Option<Status>, reason: ErrorReason, context: &str) -> Status {
    let Some(status) = error else {
        panic!("{context}: succeeded, but should be refused as {reason:?}");
    };
    assert_eq!(reason_of(&status), Some(reason), "{context}: {status}");
    let code = format!("{:?}", status.code()).to_uppercase();
    assert_eq!(code, DOCUMENTED_CODES[&reason.into()], "{context}");
    assert!(status.message().contains(' '), "{context}: {status}");
    status
}
