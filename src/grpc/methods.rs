//! The one list of methods and what each needs. A method that is not here is refused.

use crate::domain::access::Permission::{self, *};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Requirement {
    Open,
    Needs(Permission),
}
use Requirement::*;

const METHODS: &[(&str, &[(&str, Requirement)])] = &[
    (
        "holdgate.v1.ApprovalService",
        &[
            ("Submit", Needs(Submit)),
            ("Get", Needs(Follow)),
            ("Wait", Needs(Follow)),
            ("WatchEvents", Needs(Follow)),
            ("List", Needs(List)),
            ("Decide", Needs(Decide)),
            ("Cancel", Needs(Cancel)),
            ("DecideMany", Needs(Decide)),
            ("Reconcile", Needs(Decide)),
            ("ReconcileMany", Needs(Decide)),
            ("Resubmit", Needs(Resubmit)),
            ("ResubmitMany", Needs(Resubmit)),
        ],
    ),
    (
        "holdgate.v1.WorkerService",
        &[
            ("Claim", Needs(Work)),
            ("Heartbeat", Needs(Work)),
            ("Complete", Needs(Work)),
        ],
    ),
    (
        "holdgate.v1.KeyService",
        &[
            ("GetKey", Needs(ReadSettings)),
            ("ListKeys", Needs(ReadSettings)),
            // The service asks for more where the key is not an agent key.
            ("CreateKey", Needs(Manage)),
            ("UpdateKey", Needs(Manage)),
            ("RevokeKey", Needs(Manage)),
        ],
    ),
    (
        "holdgate.v1.OperatorService",
        &[
            ("Login", Open),
            ("Logout", Needs(OwnAccount)),
            ("ChangePassword", Needs(OwnAccount)),
            ("ListOperators", Needs(ReadSettings)),
            ("CreateOperator", Needs(Administer)),
            ("UpdateOperator", Needs(Administer)),
            ("DeleteOperator", Needs(Administer)),
        ],
    ),
    (
        "holdgate.v1.PolicyService",
        &[
            ("GetPolicy", Needs(ReadSettings)),
            ("SetPolicy", Needs(Manage)),
            ("DeletePolicy", Needs(Manage)),
            ("SimulatePolicy", Needs(Manage)),
            ("ListPolicyVersions", Needs(ReadSettings)),
            ("RestorePolicyVersion", Needs(Manage)),
        ],
    ),
    (
        "holdgate.v1.CatalogService",
        &[
            ("GetBackend", Needs(ReadSettings)),
            ("ListBackends", Needs(ReadSettings)),
            ("PutBackend", Needs(Administer)),
            ("DeleteBackend", Needs(Administer)),
            ("SyncBackend", Needs(Administer)),
            ("AcceptAction", Needs(Administer)),
            ("GetAction", Needs(ReadSettings)),
            ("ListActions", Needs(ReadSettings)),
            ("PutAction", Needs(Administer)),
            ("DeleteAction", Needs(Administer)),
        ],
    ),
    (
        "holdgate.v1.WebhookService",
        &[
            ("GetWebhook", Needs(ReadSettings)),
            ("ListWebhooks", Needs(ReadSettings)),
            ("ListDeliveries", Needs(ReadSettings)),
            ("CreateWebhook", Needs(Manage)),
            ("UpdateWebhook", Needs(Manage)),
            ("DeleteWebhook", Needs(Manage)),
            ("RotateWebhookSecret", Needs(Manage)),
            ("TestWebhook", Needs(Manage)),
            ("ReplayDeliveries", Needs(Manage)),
        ],
    ),
    (
        "holdgate.v1.AuditService",
        &[
            ("ExportAuditTrail", Needs(Audit)),
            ("GetAuditKey", Needs(Audit)),
            ("GetBodySalt", Needs(Audit)),
        ],
    ),
    ("grpc.health.v1.Health", &[("Check", Open), ("Watch", Open)]),
    (
        "grpc.reflection.v1.ServerReflection",
        &[("ServerReflectionInfo", Open)],
    ),
    (
        "grpc.reflection.v1alpha.ServerReflection",
        &[("ServerReflectionInfo", Open)],
    ),
];

/// `path` is `/package.Service/Method`.
pub fn access(path: &str) -> Option<Requirement> {
    let (service, method) = path.strip_prefix('/')?.split_once('/')?;
    let (_, methods) = METHODS.iter().find(|(name, _)| *name == service)?;
    methods
        .iter()
        .find(|(name, _)| *name == method)
        .map(|&(_, access)| access)
}

pub fn is_method(path: &str) -> bool {
    access(path).is_some()
}

pub fn service_names() -> impl Iterator<Item = &'static str> {
    METHODS
        .iter()
        .map(|&(name, _)| name)
        .filter(|name| name.starts_with("holdgate."))
}

#[cfg(test)]
mod tests {
    use prost::Message;

    use super::*;

    #[test]
    fn every_rpc_is_listed_and_only_login_is_open() {
        let files = prost_types::FileDescriptorSet::decode(crate::proto::DESCRIPTORS)
            .unwrap()
            .file;
        let mut open = Vec::new();
        for service in files.iter().flat_map(|file| &file.service) {
            for method in &service.method {
                let path = format!("/holdgate.v1.{}/{}", service.name(), method.name());
                if access(&path).unwrap_or_else(|| panic!("{path} has no entry")) == Open {
                    open.push(path);
                }
            }
        }
        assert_eq!(open, ["/holdgate.v1.OperatorService/Login"]);
    }
}
