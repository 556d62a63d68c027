use tonic::{Request, Response};

use super::{Door, Reply, request::open};
use crate::{
    domain::{
        page::PageRequest,
        policy::{self, BUILTIN_DOCUMENT},
    },
    proto::{policy_service_server::PolicyService, *},
    service::{self, PolicyState},
    view::messages::{self, timestamp},
};

#[tonic::async_trait]
impl PolicyService for Door {
    async fn get_policy(&self, request: Request<GetPolicyRequest>) -> Reply<GetPolicyResponse> {
        let (caller, _) = open(request)?;
        let policy = Some(self.policies.get_policy(&caller).await?.into());
        Ok(Response::new(GetPolicyResponse { policy }))
    }

    async fn set_policy(&self, request: Request<SetPolicyRequest>) -> Reply<SetPolicyResponse> {
        let (caller, request) = open(request)?;
        let policy = Some(
            self.policies
                .set_policy(&caller, Some(&request.document), &request.etag)
                .await?
                .into(),
        );
        Ok(Response::new(SetPolicyResponse { policy }))
    }

    async fn delete_policy(
        &self,
        request: Request<DeletePolicyRequest>,
    ) -> Reply<DeletePolicyResponse> {
        let (caller, request) = open(request)?;
        let policy = Some(
            self.policies
                .set_policy(&caller, None, &request.etag)
                .await?
                .into(),
        );
        Ok(Response::new(DeletePolicyResponse { policy }))
    }

    async fn simulate_policy(
        &self,
        request: Request<SimulatePolicyRequest>,
    ) -> Reply<SimulatePolicyResponse> {
        let (caller, request) = open(request)?;
        let samples = request.samples.into_iter().map(|sample| service::Sample {
            action: sample.action,
            body: sample.body,
            labels: sample.labels.into_iter().collect(),
            agent_name: sample.agent_name,
        });
        let simulation = self
            .policies
            .simulate_policy(&caller, &request.document, samples.collect())
            .await?;
        Ok(Response::new(SimulatePolicyResponse {
            samples: simulation.samples.into_iter().map(Into::into).collect(),
            entries_examined: simulation.entries_examined,
            entries_changed: simulation.entries_changed,
            changes: simulation.changes.into_iter().map(Into::into).collect(),
        }))
    }

    async fn list_policy_versions(
        &self,
        request: Request<ListPolicyVersionsRequest>,
    ) -> Reply<ListPolicyVersionsResponse> {
        let (caller, request) = open(request)?;
        let page = PageRequest::parse(request.page_size, &request.page_token)?;
        let page = self.policies.list_policy_versions(&caller, &page).await?;
        let versions = page.items.into_iter().map(|stored| PolicyVersion {
            version: stored.version,
            document: stored.document,
            author: stored.author.map(Into::into),
            created_at: Some(timestamp(stored.created_at)),
        });
        Ok(Response::new(ListPolicyVersionsResponse {
            versions: versions.collect(),
            next_page_token: page.next_token,
        }))
    }

    async fn restore_policy_version(
        &self,
        request: Request<RestorePolicyVersionRequest>,
    ) -> Reply<RestorePolicyVersionResponse> {
        let (caller, request) = open(request)?;
        let policy = Some(
            self.policies
                .restore_policy_version(&caller, request.version, &request.etag)
                .await?
                .into(),
        );
        Ok(Response::new(RestorePolicyVersionResponse { policy }))
    }
}

impl From<service::Comparison> for Comparison {
    fn from(comparison: service::Comparison) -> Self {
        let verdict = |judgement: service::SimulatedVerdict| Verdict {
            mode: match judgement.mode {
                policy::Mode::AutoExecute => Mode::AutoExecute,
                policy::Mode::PendingApproval => Mode::PendingApproval,
                policy::Mode::Deny => Mode::Deny,
            }
            .into(),
            rule: judgement.rule,
            approvals: judgement.approvals,
            ttl: Some(judgement.ttl)
                .filter(|ttl| !ttl.is_zero())
                .and_then(messages::duration),
            approvers: judgement.approvers,
            no_self_approval: judgement.bars_key_maker,
            cooldown: judgement.cooldown.and_then(messages::duration),
            over_budget: judgement.over_budget,
        };
        Self {
            current: Some(verdict(comparison.current)),
            proposed: Some(verdict(comparison.proposed)),
            count: comparison.count,
        }
    }
}

impl From<PolicyState> for Policy {
    fn from(state: PolicyState) -> Self {
        Self {
            document: state.document,
            etag: state.version.to_string(),
            error: state.error.unwrap_or_default(),
            builtin_document: BUILTIN_DOCUMENT.to_owned(),
            updated_at: state.updated_at.map(timestamp),
        }
    }
}
