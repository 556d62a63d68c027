//! A running server with one tenant, whose `default` backend is a recording mock.

use holdgate::proto::*;
use serde::Deserialize;
use uuid::Uuid;

use super::{Client, Database, MockBackend, Reply, Server, Settings, requests::*};

pub const OWNER_EMAIL: &str = "owner@example.com";
/// The password of every operator but a tenant's first.
pub const PASSWORD: &str = "correct horse battery";

/// What `tenant create` prints.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Tenant {
    pub tenant_id: String,
    pub secret_key: String,
    pub owner_password: String,
}

impl Tenant {
    async fn create(settings: &Settings, name: &str) -> Self {
        let arguments = ["tenant", "create", name, "--owner-email", OWNER_EMAIL];
        let output = settings.run(&arguments).await;
        assert!(output.status.success(), "{output:?}");
        serde_json::from_slice(&output.stdout).unwrap()
    }
}

pub struct App {
    pub server: Server,
    pub db: Database,
    pub tenant: Tenant,
    pub backend: MockBackend,
    /// The secret that signs calls to `backend`.
    pub signing_secret: String,
    /// Holds the tenant's first secret key.
    pub secret: Client,
    /// Holds an agent key without scopes.
    pub agent: Client,
}

impl App {
    pub async fn start() -> Self {
        Self::start_with(&[]).await
    }

    /// Starts with these environment variables beside the usual ones.
    pub async fn start_with(overrides: &[(&str, &str)]) -> Self {
        let db = Database::create().await;
        let mut settings = Settings::new(&db);
        for (name, value) in overrides {
            settings = settings.with(name, value);
        }
        Self::start_on(db, settings).await
    }

    /// Starts with some background tasks switched off, such as `expiry,execution`.
    pub async fn start_without(tasks: &str) -> Self {
        Self::start_with(&[("HOLDGATE_DISABLE_TASKS", tasks)]).await
    }

    pub async fn start_on(db: Database, settings: Settings) -> Self {
        let tenant = Tenant::create(&settings, "acme").await;
        let server = Server::start(settings).await;
        let secret = server.client(&tenant.secret_key);
        let backend = MockBackend::start();
        let default = put_backend(backend.named("default"));
        let signing_secret = secret.ok(default).await.signing_secret;
        let agent = secret.create_key(new_key(KeyType::Agent, &[])).await;
        Self {
            server,
            db,
            tenant,
            backend,
            signing_secret,
            secret,
            agent,
        }
    }

    /// Another replica, with every background task running.
    pub async fn replica(&self) -> Server {
        Server::start(self.server.settings.without("HOLDGATE_DISABLE_TASKS")).await
    }

    /// Another tenant, with no backend, whose owner has the same email.
    pub async fn another_tenant(&self, name: &str) -> Tenant {
        Tenant::create(&self.server.settings, name).await
    }

    pub async fn another_agent(&self) -> Client {
        self.key(KeyType::Agent, &[]).await
    }

    pub async fn key(&self, kind: KeyType, scopes: &[&str]) -> Client {
        self.secret.create_key(new_key(kind, scopes)).await
    }

    pub async fn submit_only_key(&self) -> Client {
        let request = CreateKeyRequest {
            submit_only: true,
            ..new_key(KeyType::Secret, &[])
        };
        self.secret.create_key(request).await
    }

    /// The tenant's first operator, signed in.
    pub async fn owner(&self) -> Client {
        let password = &self.tenant.owner_password;
        self.server.anonymous().sign_in(OWNER_EMAIL, password).await
    }

    /// A new operator, signed in.
    pub async fn operator(&self, role: Role) -> Client {
        let email = format!("{}@example.com", Uuid::new_v4().simple());
        self.secret.ok(new_operator(&email, role)).await;
        self.server.anonymous().sign_in(&email, PASSWORD).await
    }

    /// Adds a backend, and an action of the same name that runs on it.
    pub async fn add_route(&self, backend: Backend) {
        let action = action_on(&backend.name, &backend.name);
        self.secret.ok(put_backend(backend)).await;
        self.secret.ok(put_action(action)).await;
    }

    /// Has `agent` submit a write whose deadline then passes, and returns its id.
    pub async fn expired(&self, action: &str, body: &str) -> String {
        let id = self.agent.submit(action, body).await.approval_id;
        self.db.backdate(&id, "expires_at", "1 second").await;
        assert_eq!(self.agent.get(&id).await.status(), ApprovalStatus::Expired);
        id
    }

    /// Has an approved write end with its outcome unknown, and returns its id.
    pub async fn unknown(&self) -> String {
        self.backend.script("/lost", &[Reply::status(500)]);
        let entry = self.agent.outcome(&self.approved("lost").await).await;
        assert_eq!(entry.status(), ApprovalStatus::Failed);
        entry.approval_id
    }

    /// Has `agent` submit a write and `secret` approve it, and returns its id.
    pub async fn approved(&self, action: &str) -> String {
        let id = self.agent.hold(action).await;
        self.secret.approve(&id).await;
        id
    }
}
