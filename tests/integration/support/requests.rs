//! Plain requests, to be sent as they are or varied.

use holdgate::proto::*;

/// A well-formed id that names nothing.
pub const UNKNOWN_ID: &str = "01890a5d-ac96-774b-bcce-b302099a8057";

/// Changes a field of a message in passing.
pub trait With: prost::Message + Sized {
    fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }
}

impl<M: prost::Message> With for M {}

pub fn seconds(seconds: f64) -> Option<prost_types::Duration> {
    Some(prost_types::Duration {
        seconds: seconds.trunc() as i64,
        nanos: (seconds.fract() * 1e9) as i32,
    })
}

/// From one time to a later one, in whole seconds.
pub fn seconds_between(
    from: Option<prost_types::Timestamp>,
    to: Option<prost_types::Timestamp>,
) -> i64 {
    let (from, to) = (from.unwrap(), to.unwrap());
    let nanos = f64::from(to.nanos - from.nanos);
    to.seconds - from.seconds + (nanos / 1e9).round() as i64
}

pub fn strings(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|&text| text.into()).collect()
}

pub fn submit(action: &str, body: &str) -> SubmitRequest {
    SubmitRequest {
        action: action.into(),
        body: body.into(),
        ..Default::default()
    }
}

pub fn get(id: &str) -> GetRequest {
    let approval_id = id.into();
    GetRequest { approval_id }
}

pub fn wait(id: &str, timeout: f64) -> WaitRequest {
    WaitRequest {
        approval_id: id.into(),
        timeout: seconds(timeout),
    }
}

pub fn approve(id: &str) -> DecideRequest {
    DecideRequest {
        approval_id: id.into(),
        decision: Decision::Approve.into(),
        ..Default::default()
    }
}

pub fn reject(id: &str) -> DecideRequest {
    DecideRequest {
        decision: Decision::Reject.into(),
        ..approve(id)
    }
}

pub fn approve_with(id: &str, patch: &str) -> DecideRequest {
    approve(id).with(|it| it.patch = patch.into())
}

pub fn resubmit(id: &str) -> ResubmitRequest {
    let approval_id = id.into();
    ResubmitRequest { approval_id }
}

pub fn reconcile(id: &str, finding: Finding) -> ReconcileRequest {
    ReconcileRequest {
        approval_id: id.into(),
        finding: finding.into(),
        note: "asked the bank".into(),
    }
}

pub fn simulate(document: &str) -> SimulatePolicyRequest {
    SimulatePolicyRequest {
        document: document.into(),
        samples: Vec::new(),
    }
}

pub fn restore_policy(version: i64) -> RestorePolicyVersionRequest {
    RestorePolicyVersionRequest {
        version,
        etag: String::new(),
    }
}

pub fn cancel(id: &str) -> CancelRequest {
    CancelRequest {
        approval_id: id.into(),
        ..Default::default()
    }
}

pub fn watch_from_now() -> WatchEventsRequest {
    WatchEventsRequest::default()
}

pub fn watch_from_start() -> WatchEventsRequest {
    WatchEventsRequest {
        from_start: true,
        ..Default::default()
    }
}

pub fn watch_after(cursor: &str) -> WatchEventsRequest {
    WatchEventsRequest {
        cursor: cursor.into(),
        ..Default::default()
    }
}

pub fn watch_entry(id: &str) -> WatchEventsRequest {
    WatchEventsRequest {
        approval_id: id.into(),
        ..Default::default()
    }
}

pub fn set_policy(document: &str) -> SetPolicyRequest {
    SetPolicyRequest {
        document: document.into(),
        ..Default::default()
    }
}

pub fn new_key(kind: KeyType, scopes: &[&str]) -> CreateKeyRequest {
    CreateKeyRequest {
        r#type: kind.into(),
        name: format!("{kind:?} key").to_lowercase(),
        scopes: strings(scopes),
        ..Default::default()
    }
}

pub fn get_key(id: &str) -> GetKeyRequest {
    GetKeyRequest { key_id: id.into() }
}

pub fn revoke_key(id: &str) -> RevokeKeyRequest {
    RevokeKeyRequest { key_id: id.into() }
}

pub fn login(email: &str, password: &str) -> LoginRequest {
    LoginRequest {
        email: email.into(),
        password: password.into(),
        ..Default::default()
    }
}

pub fn new_operator(email: &str, role: Role) -> CreateOperatorRequest {
    CreateOperatorRequest {
        email: email.into(),
        password: super::PASSWORD.into(),
        role: role.into(),
    }
}

pub fn set_role(id: &str, role: Role) -> UpdateOperatorRequest {
    UpdateOperatorRequest {
        operator_id: id.into(),
        role: role.into(),
        ..Default::default()
    }
}

pub fn delete_operator(id: &str) -> DeleteOperatorRequest {
    let operator_id = id.into();
    DeleteOperatorRequest { operator_id }
}

fn backend_of_kind(name: &str, kind: backend::Kind) -> Backend {
    Backend {
        name: name.into(),
        kind: Some(kind),
        ..Default::default()
    }
}

pub fn http_backend(name: &str, base_url: &str, headers: &[(&str, &str)]) -> Backend {
    let headers = headers.iter();
    let http = HttpBackend {
        base_url: base_url.into(),
        headers: headers.map(|&(k, v)| (k.into(), v.into())).collect(),
    };
    backend_of_kind(name, backend::Kind::Http(http))
}

pub fn mcp_backend(name: &str, url: &str) -> Backend {
    let mcp = McpBackend {
        url: url.into(),
        headers: [("Authorization".into(), "Bearer upstream-secret".into())].into(),
        stateless: None,
    };
    backend_of_kind(name, backend::Kind::Mcp(mcp))
}

pub fn sync_backend(name: &str) -> SyncBackendRequest {
    SyncBackendRequest { name: name.into() }
}

pub fn accept_action(name: &str, etag: &str) -> AcceptActionRequest {
    let (name, etag) = (name.into(), etag.into());
    AcceptActionRequest { name, etag }
}

pub fn worker_backend(name: &str) -> Backend {
    backend_of_kind(name, backend::Kind::Worker(WorkerBackend {}))
}

pub fn caller_backend(name: &str) -> Backend {
    backend_of_kind(name, backend::Kind::Caller(CallerBackend {}))
}

pub fn idempotent(backend: Backend) -> Backend {
    backend.with(|it| it.idempotent = true)
}

pub fn put_backend(backend: Backend) -> PutBackendRequest {
    PutBackendRequest {
        backend: Some(backend),
        ..Default::default()
    }
}

pub fn action_on(name: &str, backend: &str) -> Action {
    Action {
        name: name.into(),
        backend: backend.into(),
        ..Default::default()
    }
}

pub fn put_action(action: Action) -> PutActionRequest {
    let action = Some(action);
    PutActionRequest { action }
}

pub fn claim_from(backend: &str, wait: f64) -> ClaimRequest {
    ClaimRequest {
        backend: backend.into(),
        wait: seconds(wait),
        claim_id: uuid::Uuid::new_v4().to_string(),
        ..Default::default()
    }
}

pub fn claim_entry(id: &str, wait: f64) -> ClaimRequest {
    ClaimRequest {
        approval_id: id.into(),
        ..claim_from("", wait)
    }
}

pub fn heartbeat(task: &Task) -> HeartbeatRequest {
    HeartbeatRequest {
        approval_id: task.approval_id.clone(),
        fencing_token: task.fencing_token,
    }
}

pub fn complete(task: &Task, outcome: Outcome) -> CompleteRequest {
    CompleteRequest {
        approval_id: task.approval_id.clone(),
        fencing_token: task.fencing_token,
        outcome: outcome.into(),
        ..Default::default()
    }
}
