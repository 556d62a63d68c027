use futures_util::{StreamExt, stream::BoxStream};
use strum::VariantArray;
use tonic::{Request, Response};

use super::{
    Door, Reply,
    request::{deadline, duration, open, timestamp},
};
use crate::{
    domain::{
        approvals::{EntryFilter, Status, SubmitterNotes},
        error::{Error, Result},
        events::{Cursor, TypeFilter},
        glob,
        ids::{self, EntryId},
        page::PageRequest,
        text,
    },
    proto::{approval_service_server::ApprovalService, *},
    service::{self, Approving, SubmitInput, WatchInput, WatchItem},
    view::messages,
};

#[tonic::async_trait]
impl ApprovalService for Door {
    async fn submit(&self, request: Request<SubmitRequest>) -> Reply<SubmitResponse> {
        let deadline = deadline(&request);
        let (caller, request) = open(request)?;
        let input = SubmitInput {
            action: request.action,
            body: request.body,
            idempotency_key: request.idempotency_key,
            ttl: duration("ttl", request.ttl)?,
            notes: SubmitterNotes {
                justification: request.justification,
                labels: request.labels.into_iter().collect(),
                traceparent: None,
            },
            dry_run: request.dry_run,
            run_by_caller: request.run_by_caller,
            deadline,
            ..SubmitInput::default()
        };
        let submitted = self.submissions.submit(&caller, input).await?;
        Ok(Response::new(SubmitResponse {
            approval: Some(submitted.view.into()),
            deduplicated: submitted.deduplicated,
        }))
    }

    async fn get(&self, request: Request<GetRequest>) -> Reply<GetResponse> {
        let (caller, request) = open(request)?;
        let id = ids::parse("approval_id", &request.approval_id)?;
        let approval = Some(self.entries.get(&caller, id).await?.into());
        Ok(Response::new(GetResponse { approval }))
    }

    async fn list(&self, request: Request<ListRequest>) -> Reply<ListResponse> {
        let (caller, request) = open(request)?;
        let filter = EntryFilter {
            statuses: request
                .statuses
                .into_iter()
                .map(status)
                .collect::<Result<_>>()?,
            action: text::unless_blank(&request.action, glob::filter)?,
            key_id: ids::parse_optional("key_id", &request.key_id)?,
            created_after: timestamp("created_after", request.created_after)?,
            created_before: timestamp("created_before", request.created_before)?,
            unreconciled: request.unreconciled,
            key_name: None,
            follows_findings: false,
        };
        let page = PageRequest::parse(request.page_size, &request.page_token)?;
        let page = self.entries.list(&caller, &filter, &page).await?;
        Ok(Response::new(ListResponse {
            approvals: page.items.into_iter().map(Into::into).collect(),
            next_page_token: page.next_token,
        }))
    }

    async fn decide(&self, request: Request<DecideRequest>) -> Reply<DecideResponse> {
        let (caller, request) = open(request)?;
        let (id, decision) = decision(request)?;
        let approval = Some(self.decisions.decide(&caller, id, &decision).await?.into());
        Ok(Response::new(DecideResponse { approval }))
    }

    async fn decide_many(&self, request: Request<DecideManyRequest>) -> Reply<DecideManyResponse> {
        let (caller, request) = open(request)?;
        let ids: Vec<_> = request
            .decisions
            .iter()
            .map(|one| one.approval_id.clone())
            .collect();
        let decisions = request.decisions.into_iter().map(decision).collect();
        let outcomes = self.decisions.decide_many(&caller, decisions).await?;
        let results = results(ids, outcomes, ending_in);
        Ok(Response::new(DecideManyResponse { results }))
    }

    async fn resubmit(&self, request: Request<ResubmitRequest>) -> Reply<ResubmitResponse> {
        let deadline = deadline(&request);
        let (caller, request) = open(request)?;
        let id = ids::parse("approval_id", &request.approval_id)?;
        let submitted = self.submissions.resubmit(&caller, id, deadline).await?;
        Ok(Response::new(ResubmitResponse {
            approval: Some(submitted.view.into()),
            deduplicated: submitted.deduplicated,
        }))
    }

    async fn resubmit_many(
        &self,
        request: Request<ResubmitManyRequest>,
    ) -> Reply<ResubmitManyResponse> {
        let (caller, ResubmitManyRequest { approval_ids }) = open(request)?;
        let ids = approval_ids.iter().map(|id| ids::parse("approval_ids", id));
        let outcomes = self
            .submissions
            .resubmit_many(&caller, ids.collect())
            .await?;
        let results = results(approval_ids, outcomes, |(id, status)| DecisionResult {
            resubmitted_as: id.to_string(),
            ..ending_in(status)
        });
        Ok(Response::new(ResubmitManyResponse { results }))
    }

    async fn reconcile(&self, request: Request<ReconcileRequest>) -> Reply<ReconcileResponse> {
        let (caller, request) = open(request)?;
        let (id, finding) = finding(request)?;
        let approval = Some(
            self.decisions
                .reconcile(&caller, id, &finding)
                .await?
                .into(),
        );
        Ok(Response::new(ReconcileResponse { approval }))
    }

    async fn reconcile_many(
        &self,
        request: Request<ReconcileManyRequest>,
    ) -> Reply<ReconcileManyResponse> {
        let (caller, ReconcileManyRequest { reconciliations }) = open(request)?;
        let ids = Vec::from_iter(reconciliations.iter().map(|one| one.approval_id.clone()));
        let findings = reconciliations.into_iter().map(finding).collect();
        let outcomes = self.decisions.reconcile_many(&caller, findings).await?;
        let results = results(ids, outcomes, ending_in);
        Ok(Response::new(ReconcileManyResponse { results }))
    }

    type WatchEventsStream = BoxStream<'static, Result<WatchEventsResponse, tonic::Status>>;

    async fn watch_events(
        &self,
        request: Request<WatchEventsRequest>,
    ) -> Reply<Self::WatchEventsStream> {
        let (caller, request) = open(request)?;
        let input = WatchInput {
            approval_id: ids::parse_optional("approval_id", &request.approval_id)?,
            types: TypeFilter::parse(&request.types)?,
            cursor: text::unless_blank(&request.cursor, Cursor::parse)?,
            from_start: request.from_start,
        };
        let messages = self.events.watch(&caller, input).await?.map(|item| {
            let WatchItem { cursor, event } = item?;
            Ok(WatchEventsResponse {
                cursor: cursor.to_string(),
                event: event.as_deref().map(Into::into),
            })
        });
        Ok(Response::new(messages.boxed()))
    }

    async fn wait(&self, request: Request<WaitRequest>) -> Reply<WaitResponse> {
        let deadline = deadline(&request);
        let (caller, request) = open(request)?;
        let id = ids::parse("approval_id", &request.approval_id)?;
        let timeout = duration("timeout", request.timeout)?;
        let approval = Some(
            self.entries
                .wait(&caller, id, timeout, deadline)
                .await?
                .into(),
        );
        Ok(Response::new(WaitResponse { approval }))
    }

    async fn cancel(&self, request: Request<CancelRequest>) -> Reply<CancelResponse> {
        let (caller, request) = open(request)?;
        let id = ids::parse("approval_id", &request.approval_id)?;
        let approval = Some(
            self.decisions
                .cancel(&caller, id, &request.reason)
                .await?
                .into(),
        );
        Ok(Response::new(CancelResponse { approval }))
    }
}

fn status(number: i32) -> Result<Status> {
    let known = Status::VARIANTS
        .iter()
        .find(|&&status| messages::status(status) == number);
    known.copied().ok_or_else(|| {
        Error::invalid("statuses must hold values such as APPROVAL_STATUS_PENDING_APPROVAL.")
    })
}

fn decision(request: DecideRequest) -> Result<(EntryId, service::DecisionInput)> {
    let id = ids::parse("approval_id", &request.approval_id)?;
    let decision = match request.decision() {
        Decision::Approve => service::DecisionInput::Approve(Approving {
            reason: request.reason,
            patch: request.patch,
            expected_sha256: request.expected_sha256,
        }),
        Decision::Reject if request.patch.trim().is_empty() => service::DecisionInput::Reject {
            reason: request.reason,
            expected_sha256: request.expected_sha256,
        },
        Decision::Reject => return Err(Error::invalid("A patch goes only with DECISION_APPROVE.")),
        Decision::Unspecified => {
            return Err(Error::invalid(
                "Set decision to DECISION_APPROVE or DECISION_REJECT.",
            ));
        }
    };
    Ok((id, decision))
}

fn finding(request: ReconcileRequest) -> Result<(EntryId, service::Finding)> {
    let id = ids::parse("approval_id", &request.approval_id)?;
    let ran = match request.finding() {
        Finding::Ran => true,
        Finding::DidNotRun => false,
        Finding::Unspecified => Err(Error::invalid(
            "Set finding to FINDING_RAN or FINDING_DID_NOT_RUN.",
        ))?,
    };
    let note = request.note;
    Ok((id, service::Finding { ran, note }))
}

fn results<T>(
    ids: Vec<String>,
    outcomes: Vec<Result<T>>,
    success: fn(T) -> DecisionResult,
) -> Vec<DecisionResult> {
    let refusal = |error: Error| DecisionResult {
        error_reason: ErrorReason::from_str_name(error.reason.into())
            .unwrap_or_default()
            .into(),
        error_message: text::clip(&error.message, text::MAX_NOTE_BYTES).to_owned(),
        ..DecisionResult::default()
    };
    let result = |(id, outcome): (String, Result<T>)| DecisionResult {
        approval_id: text::clip(&id, text::MAX_NAME_BYTES).to_owned(),
        ..outcome.map_or_else(refusal, success)
    };
    ids.into_iter().zip(outcomes).map(result).collect()
}

fn ending_in(status: Status) -> DecisionResult {
    DecisionResult {
        status: messages::status(status),
        ..DecisionResult::default()
    }
}
