//! Submitting a write.

use axum::{
    Json,
    extract::State,
    response::{IntoResponse, Response},
};
use http::HeaderMap;
use serde::Deserialize;
use utoipa::IntoParams;

use super::{
    Door, Reply,
    answer::{Accepted, answer},
    query::{self, NoParameters, Query},
    request::{Fields, Segment, Text, header, unquoted},
};
use crate::{
    domain::{
        access::can,
        approvals::SubmitterNotes,
        error::{Error, Result},
        ids::EntryId,
        text::{self, Labels},
    },
    service::{Permit, SubmitInput},
    view::json::Approval,
};

#[derive(Default, Deserialize, IntoParams)]
#[serde(default, rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
pub struct Options {
    /// Shown to reviewers. Up to 4 KiB.
    justification: String,
    /// Shortens the time that the policy allows for a decision. At least 1 s.
    #[param(example = "10m")]
    ttl: String,
    /// `NAME=VALUE`, once for each of up to 32 labels.
    #[param(example = json!(["team=growth"]))]
    label: Vec<String>,
    /// Answers 200 with the entry as it would start, and stores nothing.
    #[param(value_type = Option<bool>)]
    dry_run: Option<String>,
}

/// Submit a write
///
/// The policy holds it, denies it or runs it at once; a secret key's write always runs at once.
/// A write that runs at once is waited for, up to 30 s.
#[utoipa::path(
    post,
    path = "/v1/actions/{action}",
    params(
        ("action" = String, Path, pattern = "^[A-Za-z0-9_.:-]{1,128}$", example = "create_campaign"),
        ("Idempotency-Key" = Option<String>, Header, nullable = false, description =
            "Makes retries safe: with the same action and body it gives the same entry, and the \
             answer has `Idempotent-Replayed: true`. Up to 255 bytes, in quotes or not."),
        Options,
    ),
    request_body(
        content = Option<Object>,
        content_type = "application/json",
        description = "The write's body, which the backend gets byte for byte: a JSON object of \
                       up to 1 MiB and 64 levels, without duplicate keys. None means `{}`.",
        example = json!({"name": "Spring"}),
    ),
    responses(
        (status = 200, description = "The write ran, or this was a dry run.", body = Approval),
        (status = 202, description = "The write is held, or still running.", body = Accepted,
            headers(("Location" = String, description = "The entry's path."))),
        (status = 403, description = "The write is denied or rejected, or the caller may not submit it."),
        (status = 404, description = "No backend takes the action."),
        (status = 409, description = "The idempotency key's entry has expired or was cancelled."),
        (status = 422, description = "The idempotency key was used with another action or body."),
        (status = 502, description = "The write failed. `approval.failure.mayHaveRun` says whether it may have run."),
    ),
)]
pub async fn submit(
    caller: Permit<can::Submit>,
    State(service): Door,
    Segment(action): Segment,
    Query(options): Query<Options>,
    headers: HeaderMap,
    Text(body): Text,
) -> Reply<Response> {
    let dry_run = query::flag("dryRun", options.dry_run)?;
    let sent = header(&headers, "Idempotency-Key")?;
    let idempotency_key = match unquoted(sent) {
        // Version 0.1 stored a key with its quotes, and a retry must find that entry.
        Some(key)
            if !service
                .submissions
                .has_used_idempotency_key(&caller, sent)
                .await? =>
        {
            key
        }
        _ => sent.to_owned(),
    };
    let input = SubmitInput {
        action,
        body,
        idempotency_key,
        ttl: query::duration("ttl", &options.ttl)?,
        notes: SubmitterNotes {
            justification: options.justification,
            labels: labels(&options.label)?,
            traceparent: None,
        },
        dry_run,
        ..SubmitInput::default()
    };
    let submitted = service.submissions.submit(&caller, input).await?;
    if dry_run {
        return Ok(Json(Approval::from(submitted.view)).into_response());
    }
    Ok(answer(submitted))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NoFields {}

/// Submit a write again that has expired, or has failed without running
///
/// It becomes a new entry of the same key, under today's policy. An entry is resubmitted once: a
/// repeat answers for the same new entry.
#[utoipa::path(
    post,
    path = "/v1/agent-approvals/{id}/resubmit",
    params(("id" = Uuid, Path)),
    responses(
        (status = 200, description = "The write ran.", body = Approval),
        (status = 202, description = "The write is held, or still running.", body = Accepted,
            headers(("Location" = String, description = "The new entry's path."))),
        (status = 403, description = "The write is denied, or the caller may not resubmit it."),
        (status = 409, description = "It has neither expired nor failed, may have run, its body is erased, or its key has ended."),
        (status = 502, description = "The write failed. `approval.failure.mayHaveRun` says whether it may have run."),
    ),
)]
pub async fn resubmit(
    caller: Permit<can::Resubmit>,
    State(service): Door,
    id: EntryId,
    _: Query<NoParameters>,
    _: Fields<NoFields>,
) -> Reply<Response> {
    Ok(answer(
        service.submissions.resubmit(&caller, id, None).await?,
    ))
}

fn labels(pairs: &[String]) -> Result<Labels> {
    let mut labels = Labels::new();
    for pair in pairs.iter().filter(|pair| !pair.is_empty()) {
        let (name, value) = pair.split_once('=').ok_or_else(|| {
            Error::invalid("A label must be NAME=VALUE, as in ?label=team=growth.")
        })?;
        if labels.insert(name.into(), value.into()).is_some() {
            let name = text::clip(name, text::MAX_NAME_BYTES);
            return Err(Error::invalid(format!(
                "Give the label {name:?} once only."
            )));
        }
    }
    Ok(labels)
}
