//! Checks a submitted write, and works out where it runs and how it begins.

use std::{sync::Arc, time::Duration};

use super::{Service, SubmitInput, costly::CHEAP_BODY_BYTES, setup::Setup};
use crate::domain::{
    access::Caller,
    body::Body,
    catalog::{Action, BackendType, Route},
    entry::{Origin, Submission},
    error::{Error, Reason, Result},
    fingerprint,
    ids::{self, ApprovalId, KeyId},
    key::KeyType,
    policy::{Mode, Verdict, Write},
    quorum::Quorum,
    text,
    upstream::{CHANGED_TOOL_RULE, Standing},
};
use crate::trace;

const MAX_IDEMPOTENCY_KEY_BYTES: usize = 255;
const MIN_TTL: Duration = Duration::from_secs(1);

/// A write whose own fields are in order.
pub struct Request {
    /// The key whose entry it will be.
    pub caller: Arc<Caller>,
    pub key_id: KeyId,
    pub body: Body,
    pub input: SubmitInput,
    pub origin: Option<Origin>,
    /// Those of the entry that it resubmits, if that was edited: an edit never lowers a quorum.
    pub quorums: Vec<Quorum>,
}

impl Service {
    pub(super) async fn checked(
        &self,
        caller: Arc<Caller>,
        mut input: SubmitInput,
    ) -> Result<Request> {
        // Here, since it looks at the task that the call runs on.
        input.traceparent = trace::traceparent_to_store(input.traceparent.as_deref());
        let is_costly = input.body.len() > CHEAP_BODY_BYTES;
        self.check(is_costly, move || Request::checked(caller, input))
            .await
    }

    /// As [`Self::ask_setup`], for a question that may be costly.
    pub(super) async fn judge(
        &self,
        request: &Arc<Request>,
    ) -> Result<(Arc<Setup>, Result<(Submission, Verdict)>)> {
        let tenant = request.caller.tenant;
        loop {
            let setup = self.setup(tenant).await?;
            let is_costly =
                setup.is_costly_to_check(&request.input.action, request.body.text().len());
            let (request, rules) = (request.clone(), setup.clone());
            let judged = self.check(is_costly, move || request.judged(&rules)).await;
            if judged.is_ok() || !self.forget_if_outdated(tenant, &setup).await? {
                return Ok((setup, judged));
            }
        }
    }
}

impl Request {
    fn checked(caller: Arc<Caller>, mut input: SubmitInput) -> Result<Self> {
        input.action = text::identifier("action", &input.action)?;
        caller.require_scope(&input.action)?;
        text::check(
            "idempotency_key",
            &input.idempotency_key,
            MAX_IDEMPOTENCY_KEY_BYTES,
        )?;
        text::check("justification", &input.justification, text::MAX_NOTE_BYTES)?;
        text::check_labels(&input.labels)?;
        if input.ttl.is_some_and(|ttl| ttl < MIN_TTL) {
            return Err(Error::invalid(
                "ttl must be at least 1 s. Leave it out to use the policy's.",
            ));
        }
        Ok(Self {
            key_id: caller
                .key_id()
                .ok_or_else(|| Error::internal("a submitter without a key"))?,
            caller,
            body: Body::parse(std::mem::take(&mut input.body))?,
            input,
            origin: None,
            quorums: Vec::new(),
        })
    }

    pub fn idempotency_key(&self) -> Option<&str> {
        Some(self.input.idempotency_key.as_str()).filter(|key| !key.is_empty())
    }

    fn judged(&self, setup: &Setup) -> Result<(Submission, Verdict)> {
        let input = &self.input;
        setup.check_spelling(&input.action)?;
        let action = setup.action(&input.action);
        let route = self.route(setup, &action)?;
        let summary = setup.summarise(&action, &route, &self.body)?;
        let verdict = self.verdict(setup, &action);
        let submission = Submission {
            tenant: self.caller.tenant,
            id: if input.dry_run {
                ApprovalId(uuid::Uuid::nil())
            } else {
                ids::generate()
            },
            key_id: self.key_id,
            submitted_by: self.caller.actor(),
            action: input.action.clone(),
            route,
            justification: input.justification.clone(),
            labels: input.labels.clone(),
            matched_rule: verdict.rule.clone(),
            summary,
            quorums: self.quorums.clone(),
            fingerprint: fingerprint::of(self.key_id, &input.action, &self.body),
            origin: self.origin.clone(),
            traceparent: input.traceparent.clone(),
        };
        Ok((submission, verdict))
    }

    fn verdict(&self, setup: &Setup, action: &Action) -> Verdict {
        if matches!(self.caller.key(), Some((_, KeyType::Secret))) {
            return Verdict {
                mode: Mode::AutoExecute,
                rule: "secret-key".to_owned(),
                ttl: Duration::ZERO,
                quorums: Vec::new(),
                cooldown: None,
                charge: None,
            };
        }
        let mut verdict = setup.policy.judge(&Write {
            action: &self.input.action,
            body: &self.body,
            agent_id: self.key_id.0,
            agent_name: &self.caller.name,
            labels: &self.input.labels,
        });
        verdict.ttl = verdict.ttl.min(self.input.ttl.unwrap_or(Duration::MAX));
        // A rule that lets it run was written for the tool as it used to be.
        if verdict.mode == Mode::AutoExecute && action.standing() != Standing::Accepted {
            (verdict.mode, verdict.charge) = (Mode::PendingApproval, None);
            CHANGED_TOOL_RULE.clone_into(&mut verdict.rule);
        }
        // The agent did not ask for an edited body, and the edit never had all its approvals.
        let is_edited = self
            .origin
            .iter()
            .any(|origin| !origin.changes().is_empty());
        if verdict.mode == Mode::AutoExecute && is_edited {
            (verdict.mode, verdict.charge) = (Mode::PendingApproval, None);
        }
        verdict
    }

    fn route(&self, setup: &Setup, action: &Action) -> Result<Route> {
        let destination = setup.backends.get(&action.backend).ok_or_else(|| {
            let name = &action.name;
            Error::new(
                Reason::NoBackend,
                format!(
                    "No backend takes the action {name}. Add the action to the catalog, \
                     or add a backend called default."
                ),
            )
        })?;
        self.check_runner(destination.backend.kind)?;
        Ok(Route {
            backend: action.backend.clone(),
            backend_type: destination.backend.kind,
            http_method: action.http_method.clone(),
            http_path: match destination.backend.kind {
                BackendType::Mcp => action.tool_name().to_owned(),
                _ => action.http_path.clone(),
            },
        })
    }

    /// A write must never run both in the caller and on a backend.
    pub fn check_runner(&self, backend_type: BackendType) -> Result<()> {
        if self.input.run_by_caller && backend_type != BackendType::Caller {
            let name = &self.input.action;
            return Err(Error::new(
                Reason::WrongBackendType,
                format!(
                    "The action {name} runs on a backend, so the caller may not run it too. \
                     Put it on a caller backend with PutAction."
                ),
            ));
        }
        Ok(())
    }
}
