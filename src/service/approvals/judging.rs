//! Checks a submitted write, and works out where it runs and how it begins.

use std::{sync::Arc, time::Duration};

use super::Submissions;
use crate::{
    domain::{
        access::{KeyType, Principal},
        approvals::{Origin, Submission, fingerprint, quorum::Quorum},
        body::Body,
        catalog::{
            Action, BackendType, Route,
            tools::{CHANGED_TOOL_RULE, ToolState},
        },
        error::{Error, Reason, Result},
        ids::{self, EntryId, KeyId},
        policy::{Mode, Verdict, Write},
        text,
    },
    service::{Caller, SubmitInput, costly::CHEAP_BODY_BYTES, settings::TenantSettings},
    trace,
};

const MAX_IDEMPOTENCY_KEY_BYTES: usize = 255;
const MIN_TTL: Duration = Duration::from_secs(1);

/// A write whose own fields are in order.
pub struct Request {
    /// The key whose entry it will be.
    pub submitter: Arc<Principal>,
    pub key_id: KeyId,
    pub body: Body,
    pub input: SubmitInput,
    pub origin: Option<Origin>,
    /// Those of the entry that it resubmits, if that was edited: an edit never lowers a quorum.
    pub quorums: Vec<Quorum>,
}

impl Submissions {
    pub(super) async fn checked(
        &self,
        caller: &Caller,
        submitter: Arc<Principal>,
        mut input: SubmitInput,
    ) -> Result<Request> {
        // Here, since it looks at the task that the call runs on.
        input.notes.traceparent = trace::traceparent_to_store(input.notes.traceparent.as_deref());
        let is_costly = input.body.len() > CHEAP_BODY_BYTES;
        self.checks
            .check(caller, is_costly, move || {
                Request::checked(submitter, input)
            })
            .await
    }

    /// As [`SettingsCache::ask`], for a question that may be costly.
    pub(super) async fn judge(
        &self,
        caller: &Caller,
        request: &Arc<Request>,
    ) -> Result<(Arc<TenantSettings>, Result<(Submission, Verdict)>)> {
        let tenant = request.submitter.tenant;
        loop {
            let settings = self.settings.recent(tenant).await?;
            let is_costly =
                settings.is_costly_to_check(&request.input.action, request.body.text().len());
            let (request, rules) = (request.clone(), settings.clone());
            let judged = self
                .checks
                .check(caller, is_costly, move || request.judged(&rules))
                .await;
            if judged.is_ok()
                || !self
                    .settings
                    .forget_if_outdated(caller.into(), &settings)
                    .await?
            {
                return Ok((settings, judged));
            }
        }
    }
}

impl Request {
    fn checked(submitter: Arc<Principal>, mut input: SubmitInput) -> Result<Self> {
        input.action = text::identifier("action", &input.action)?;
        submitter.require_scope(&input.action)?;
        text::check(
            "idempotency_key",
            &input.idempotency_key,
            MAX_IDEMPOTENCY_KEY_BYTES,
        )?;
        input.notes.check()?;
        if input.ttl.is_some_and(|ttl| ttl < MIN_TTL) {
            return Err(Error::invalid(
                "ttl must be at least 1 s. Leave it out to use the policy's.",
            ));
        }
        Ok(Self {
            key_id: submitter
                .key_id()
                .ok_or_else(|| Error::internal("a submitter without a key"))?,
            submitter,
            body: Body::parse(std::mem::take(&mut input.body))?,
            input,
            origin: None,
            quorums: Vec::new(),
        })
    }

    pub fn idempotency_key(&self) -> Option<&str> {
        Some(self.input.idempotency_key.as_str()).filter(|key| !key.is_empty())
    }

    fn judged(&self, settings: &TenantSettings) -> Result<(Submission, Verdict)> {
        let input = &self.input;
        settings.check_spelling(&input.action)?;
        let action = settings.action(&input.action);
        let route = self.route(settings, &action)?;
        let summary = settings.summarise(&action, &route, &self.body)?;
        let verdict = self.verdict(settings, &action);
        let submission = Submission {
            tenant: self.submitter.tenant,
            id: if input.dry_run {
                EntryId(uuid::Uuid::nil())
            } else {
                ids::generate()
            },
            key_id: self.key_id,
            submitted_by: self.submitter.actor(),
            action: input.action.clone(),
            backend: action.backend.clone(),
            route,
            notes: input.notes.clone(),
            matched_rule: verdict.rule.clone(),
            summary,
            quorums: self.quorums.clone(),
            fingerprint: fingerprint::of(self.key_id, &input.action, &self.body),
            origin: self.origin.clone(),
        };
        Ok((submission, verdict))
    }

    fn verdict(&self, settings: &TenantSettings, action: &Action) -> Verdict {
        if matches!(self.submitter.key(), Some((_, KeyType::Secret))) {
            return Verdict {
                mode: Mode::AutoExecute,
                rule: "secret-key".to_owned(),
                ttl: Duration::ZERO,
                quorums: Vec::new(),
                cooldown: None,
                charge: None,
            };
        }
        let mut verdict = settings.policy.judge(&Write {
            action: &self.input.action,
            body: &self.body,
            agent_id: self.key_id.0,
            agent_name: &self.submitter.name,
            labels: &self.input.notes.labels,
        });
        verdict.ttl = verdict.ttl.min(self.input.ttl.unwrap_or(Duration::MAX));
        // A rule that lets it run was written for the tool as it used to be.
        if verdict.mode == Mode::AutoExecute && action.tool_state() != ToolState::Accepted {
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

    fn route(&self, settings: &TenantSettings, action: &Action) -> Result<Route> {
        let listed = settings.backends.get(&action.backend).ok_or_else(|| {
            let name = &action.name;
            Error::new(
                Reason::NoBackend,
                format!(
                    "No backend takes the action {name}. Add the action to the catalog, \
                     or add a backend called default."
                ),
            )
        })?;
        self.check_runner(listed.backend.kind)?;
        Ok(Route::of(action, listed.backend.kind))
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
