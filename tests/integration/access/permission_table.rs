//! Who may call what, with a valid request for each case. It knows nothing of the transport, so
//! that every door can be held to it.

use prost::Message;
use uuid::Uuid;

use self::Caller::*;
use crate::support::*;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Caller {
    Anonymous,
    WrongToken,
    Agent,
    Secret,
    SubmitOnly,
    Worker,
    Owner,
    Admin,
    Developer,
}

impl Caller {
    pub const ALL: [Self; 9] = [
        Anonymous, WrongToken, Agent, Secret, SubmitOnly, Worker, Owner, Admin, Developer,
    ];
}

const SUBMITTERS: &[Caller] = &[Agent, Secret, SubmitOnly];
const RUNNERS: &[Caller] = &[Agent, Secret, SubmitOnly, Worker];
const FOLLOWERS: &[Caller] = &[Agent, Secret, SubmitOnly, Owner, Admin, Developer];
const READERS: &[Caller] = &[Secret, Owner, Admin, Developer];
const DECIDERS: &[Caller] = &[Secret, Owner, Admin];
const MANAGERS: &[Caller] = &[Secret, Owner];
const OPERATORS: &[Caller] = &[Owner, Admin, Developer];

pub struct Case {
    pub service: &'static str,
    /// The method, then a word for the variant where the answer depends on the request.
    pub name: &'static str,
    allowed: &'static [Caller],
}

const fn case(service: &'static str, name: &'static str, allowed: &'static [Caller]) -> Case {
    Case {
        service,
        name,
        allowed,
    }
}

pub const CASES: &[Case] = &[
    case("Approval", "Submit", SUBMITTERS),
    case("Approval", "Get", FOLLOWERS),
    case("Approval", "Wait", FOLLOWERS),
    case("Approval", "WatchEvents", FOLLOWERS),
    case("Approval", "List", READERS),
    case("Approval", "Decide", DECIDERS),
    case("Approval", "Cancel", &[Agent, Secret, Owner, Admin]),
    case("Approval", "DecideMany", DECIDERS),
    case("Approval", "Reconcile", DECIDERS),
    case("Approval", "ReconcileMany", DECIDERS),
    case("Approval", "Resubmit", &[Agent, Secret, Owner, Admin]),
    case("Approval", "ResubmitMany", &[Agent, Secret, Owner, Admin]),
    case("Policy", "GetPolicy", READERS),
    case("Policy", "SetPolicy", DECIDERS),
    case("Policy", "DeletePolicy", DECIDERS),
    case("Policy", "SimulatePolicy", DECIDERS),
    case("Policy", "ListPolicyVersions", READERS),
    case("Policy", "RestorePolicyVersion", DECIDERS),
    case("Key", "GetKey", READERS),
    case("Key", "ListKeys", READERS),
    case("Key", "CreateKey agent", DECIDERS),
    case("Key", "CreateKey secret", MANAGERS),
    case("Key", "CreateKey worker", MANAGERS),
    case("Key", "UpdateKey agent", DECIDERS),
    case("Key", "UpdateKey secret", MANAGERS),
    case("Key", "UpdateKey worker", MANAGERS),
    case("Key", "RevokeKey agent", DECIDERS),
    case("Key", "RevokeKey secret", MANAGERS),
    case("Key", "RevokeKey worker", MANAGERS),
    case("Catalog", "GetBackend", READERS),
    case("Catalog", "ListBackends", READERS),
    case("Catalog", "PutBackend", MANAGERS),
    case("Catalog", "DeleteBackend", MANAGERS),
    case("Catalog", "SyncBackend", MANAGERS),
    case("Catalog", "AcceptAction", MANAGERS),
    case("Catalog", "GetAction", READERS),
    case("Catalog", "ListActions", READERS),
    case("Catalog", "PutAction", MANAGERS),
    case("Catalog", "DeleteAction", MANAGERS),
    case("Webhook", "CreateWebhook", DECIDERS),
    case("Webhook", "GetWebhook", READERS),
    case("Webhook", "ListWebhooks", READERS),
    case("Webhook", "UpdateWebhook", DECIDERS),
    case("Webhook", "DeleteWebhook", DECIDERS),
    case("Webhook", "RotateWebhookSecret", DECIDERS),
    case("Webhook", "TestWebhook", DECIDERS),
    case("Webhook", "ListDeliveries", READERS),
    case("Webhook", "ReplayDeliveries", DECIDERS),
    case("Audit", "ExportAuditTrail", DECIDERS),
    case("Audit", "GetAuditKey", DECIDERS),
    case("Audit", "GetBodySalt", DECIDERS),
    case("Worker", "Claim backend", &[Worker]),
    case("Worker", "Claim entry", SUBMITTERS),
    case("Worker", "Heartbeat", RUNNERS),
    case("Worker", "Complete", RUNNERS),
    case("Operator", "Login", &Caller::ALL),
    case("Operator", "ListOperators", READERS),
    case("Operator", "CreateOperator", MANAGERS),
    case("Operator", "UpdateOperator", MANAGERS),
    case("Operator", "DeleteOperator", MANAGERS),
    case("Operator", "ChangePassword", OPERATORS),
    // Last, since it ends the operators' sessions.
    case("Operator", "Logout", OPERATORS),
];

impl Case {
    pub fn method(&self) -> &'static str {
        self.name.split(' ').next().unwrap()
    }

    pub fn path(&self) -> String {
        format!("/holdgate.v1.{}Service/{}", self.service, self.method())
    }

    /// Why the caller is refused, or none if the call succeeds.
    pub fn refusal(&self, caller: Caller) -> Option<ErrorReason> {
        match caller {
            _ if self.allowed.contains(&caller) => None,
            Anonymous | WrongToken => Some(ErrorReason::Unauthenticated),
            _ => Some(ErrorReason::PermissionDenied),
        }
    }
}

/// An app with one caller of each kind.
pub struct Scene {
    pub app: App,
    clients: [Client; 9],
}

impl Scene {
    pub async fn start() -> Self {
        let app = App::start().await;
        app.add_route(worker_backend("jobs")).await;
        app.add_route(caller_backend("local")).await;
        let clients = [
            app.server.anonymous(),
            app.server.client(&format!("{}x", app.secret.token)),
            app.agent.clone(),
            app.secret.clone(),
            app.submit_only_key().await,
            app.key(KeyType::Worker, &["jobs"]).await,
            app.operator(Role::Owner).await,
            app.operator(Role::Admin).await,
            app.operator(Role::Developer).await,
        ];
        Self { app, clients }
    }

    pub fn client(&self, caller: Caller) -> &Client {
        &self.clients[caller as usize]
    }

    /// Sets up what the case needs, and encodes a request that only a permission can stop.
    pub async fn request(&self, case: &Case, caller: Caller) -> Vec<u8> {
        let (app, secret) = (&self.app, &self.app.secret);
        let name = Uuid::new_v4().simple().to_string();
        let email = format!("{name}@example.com");
        let key_type = match case.name.rsplit(' ').next() {
            Some("secret") => KeyType::Secret,
            Some("worker") => KeyType::Worker,
            _ => KeyType::Agent,
        };
        match case.method() {
            "Submit" => submit("redeem_voucher", "{}").encode_to_vec(),
            "Get" => get(&self.own_entry(caller).await).encode_to_vec(),
            "Wait" => wait(&self.own_entry(caller).await, 0.01).encode_to_vec(),
            "Cancel" => cancel(&self.own_entry(caller).await).encode_to_vec(),
            "Decide" => approve(&app.agent.hold("refund").await).encode_to_vec(),
            "SetPolicy" => set_policy("{}").encode_to_vec(),
            "Reconcile" => reconcile(&app.unknown().await, Finding::Ran).encode_to_vec(),
            "Resubmit" => resubmit(&app.expired("refund", "{}").await).encode_to_vec(),
            "SimulatePolicy" => simulate("{}").encode_to_vec(),
            "RestorePolicyVersion" => {
                secret.ok(set_policy("{}")).await;
                restore_policy(1).encode_to_vec()
            }
            "GetKey" => get_key(&app.agent.id).encode_to_vec(),
            "CreateKey" => new_key(key_type, &[]).encode_to_vec(),
            "RevokeKey" => revoke_key(&app.key(key_type, &[]).await.id).encode_to_vec(),
            "UpdateKey" => UpdateKeyRequest {
                key_id: app.key(key_type, &[]).await.id,
                name,
                ..Default::default()
            }
            .encode_to_vec(),
            "GetBackend" => GetBackendRequest {
                name: "jobs".into(),
            }
            .encode_to_vec(),
            "PutBackend" => put_backend(worker_backend(&name)).encode_to_vec(),
            "DeleteBackend" => {
                secret.ok(put_backend(worker_backend(&name))).await;
                DeleteBackendRequest { name }.encode_to_vec()
            }
            "SyncBackend" | "AcceptAction" => {
                let upstream = MockMcp::start(&["lookup"]).await;
                secret.ok(put_backend(upstream.named("tools"))).await;
                if case.method() == "SyncBackend" {
                    return sync_backend("tools").encode_to_vec();
                }
                secret.ok(sync_backend("tools")).await;
                accept_action("lookup", "").encode_to_vec()
            }
            "GetAction" => GetActionRequest {
                name: "jobs".into(),
            }
            .encode_to_vec(),
            "PutAction" => put_action(action_on(&name, "jobs")).encode_to_vec(),
            "DeleteAction" => {
                secret.ok(put_action(action_on(&name, "jobs"))).await;
                DeleteActionRequest { name }.encode_to_vec()
            }
            "Claim" if case.name.ends_with("backend") => claim_from("jobs", 0.0).encode_to_vec(),
            "Claim" => claim_entry(&self.own_entry(caller).await, 0.0).encode_to_vec(),
            "Heartbeat" => heartbeat(&self.own_task(caller).await).encode_to_vec(),
            "Complete" => complete(&self.own_task(caller).await, Outcome::Refused).encode_to_vec(),
            "Login" => login(OWNER_EMAIL, &app.tenant.owner_password).encode_to_vec(),
            "CreateOperator" => new_operator(&email, Role::Developer).encode_to_vec(),
            "UpdateOperator" => set_role(&self.client(Admin).id, Role::Admin).encode_to_vec(),
            "DeleteOperator" => {
                let created = secret.ok(new_operator(&email, Role::Developer)).await;
                delete_operator(&created.operator.unwrap().operator_id).encode_to_vec()
            }
            "ChangePassword" => ChangePasswordRequest {
                current_password: PASSWORD.into(),
                new_password: name,
            }
            .encode_to_vec(),
            "GetBodySalt" => GetBodySaltRequest {
                approval_id: UNKNOWN_ID.into(),
            }
            .encode_to_vec(),
            "CreateWebhook" => new_webhook(&app.backend.url(), &["expired"]).encode_to_vec(),
            "ReplayDeliveries" => replay_since(&self.webhook().await, 0).encode_to_vec(),
            // These take the id alone, in their first field.
            method if case.service == "Webhook" && method != "ListWebhooks" => {
                get_webhook(&self.webhook().await).encode_to_vec()
            }
            // Every other request is valid when empty.
            _ => Vec::new(),
        }
    }

    async fn webhook(&self) -> String {
        self.app.webhook("/hook", &["expired"]).await.id
    }

    /// The caller itself if it can submit, and otherwise the agent.
    fn submitter(&self, caller: Caller) -> &Client {
        let submits = SUBMITTERS.contains(&caller);
        self.client(if submits { caller } else { Agent })
    }

    /// An entry that has not started.
    async fn own_entry(&self, caller: Caller) -> String {
        let entry = self.submitter(caller).submit("local", "{}").await;
        entry.approval_id
    }

    async fn own_task(&self, caller: Caller) -> Task {
        let claimed = if caller == Worker {
            self.app.approved("jobs").await;
            self.client(Worker).ok(claim_from("jobs", 30.0))
        } else {
            let id = self.own_entry(caller).await;
            if !matches!(caller, Secret | SubmitOnly) {
                self.app.secret.approve(&id).await;
            }
            self.submitter(caller).ok(claim_entry(&id, 30.0))
        };
        claimed.await.tasks.remove(0)
    }
}
