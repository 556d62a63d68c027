//! PgBouncer in transaction mode, otherwise as it comes, with far fewer sessions than clients.

use std::{
    fs::{self, File, Permissions},
    net::TcpListener,
    os::unix::fs::PermissionsExt,
};

use nix::unistd::geteuid;
use tempfile::TempDir;
use tokio::process::{Child, Command};

use crate::support::{ApprovalStatus::*, *};

struct PgBouncer {
    url: String,
    _process: Child,
    _folder: TempDir,
}

impl PgBouncer {
    async fn before(db: &Database) -> Self {
        let folder = TempDir::new().unwrap();
        fs::set_permissions(folder.path(), Permissions::from_mode(0o755)).unwrap();
        let free = TcpListener::bind("127.0.0.1:0").unwrap();
        let port = free.local_addr().unwrap().port();
        let (name, password) = (&db.url.path()[1..], db.url.password().unwrap());
        let config = format!(
            "[databases]\n\
             pooled = host=127.0.0.1 port={} dbname={name} user=postgres password={password}\n\
             [pgbouncer]\n\
             listen_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n\
             pool_mode = transaction\ndefault_pool_size = 3\nserver_round_robin = 1\n",
            db.url.port().unwrap()
        );
        let (ini, log) = (folder.path().join("ini"), folder.path().join("log"));
        fs::write(&ini, config).unwrap();
        let mut command = Command::new(installed("pgbouncer").await);
        if geteuid().is_root() {
            command.args(["--user", "nobody"]);
        }
        command.arg(ini).stderr(File::create(&log).unwrap());
        drop(free);
        let mut process = command.kill_on_drop(true).spawn().unwrap();
        eventually("PgBouncer is up", async || {
            let log = fs::read_to_string(&log).unwrap();
            assert_eq!(process.try_wait().unwrap(), None, "{log}");
            log.contains("process up")
        })
        .await;
        Self {
            url: format!("postgres://postgres@127.0.0.1:{port}/pooled"),
            _process: process,
            _folder: folder,
        }
    }
}

async fn pooled_app() -> (App, PgBouncer) {
    let db = Database::create().await;
    let bouncer = PgBouncer::before(&db).await;
    let settings = Settings::new(&db).with("DATABASE_URL", &bouncer.url);
    (App::start_on(db, settings).await, bouncer)
}

#[tokio::test]
async fn two_replicas_work_through_pgbouncer_with_no_setting() {
    const WRITERS: usize = 8;
    const ROUNDS: usize = 8;
    let (app, _bouncer) = pooled_app().await;
    let other = app.replica().await;
    let reviewer = other.serving(&app.operator(Role::Admin).await);
    let hook = app.webhook("/hook", &["executed"]).await;
    app.secret.set_policy(json!({"ttl": "1h"})).await;
    let mut watch = reviewer.watch(watch_from_now()).await;
    let write = async |writer: usize| {
        for round in 0..ROUNDS {
            let body = format!(r#"{{"writer": {writer}, "round": {round}}}"#);
            let id = app.agent.submit("refund", &body).await.approval_id;
            let listed = reviewer.ok(ListRequest::default()).await.approvals;
            assert!(listed.iter().any(|entry| entry.approval_id == id));
            reviewer.approve(&id).await;
            assert_eq!(app.agent.outcome(&id).await.status(), Executed);
            let calls = app.backend.calls_for(&id);
            assert_eq!(Vec::from_iter(calls.iter().map(|it| &it.body)), [&body]);
        }
    };

    join_all((0..WRITERS).map(write)).await;

    let events = watch.take(3 * WRITERS * ROUNDS).await;
    assert!(
        events
            .iter()
            .zip(1..)
            .all(|(it, place)| it.sequence == place)
    );
    app.heard(&hook, WRITERS * ROUNDS).await;
    let brief = submit("refund", "{}").with(|it| it.ttl = seconds(1.0));
    app.agent.submit_with(brief).await;
    assert_eq!(
        types_of(&watch.take(2).await),
        ["pending_approval", "expired"]
    );
    reviewer.ok(revoke_key(&app.agent.id)).await;
    promptly("the other replica knows of the revocation", async || {
        let answer = app.agent.call(get(&events[0].approval_id)).await;
        answer.is_err_and(|status| status.code() == tonic::Code::Unauthenticated)
    })
    .await;
    for log in [app.server.log(), other.log()] {
        assert!(
            log.contains("behind a pooler") && !log.contains("ERROR"),
            "{log}"
        );
    }
}

/// Behind a pooler no replica hears of another's change, and each refusal here has just made the
/// second replica remember the old settings.
#[tokio::test]
async fn what_one_replica_has_just_allowed_another_does_not_refuse() {
    let (app, _bouncer) = pooled_app().await;
    let other = app.replica().await;
    let (agent, reviewer) = (other.serving(&app.agent), other.serving(&app.secret));

    let own = submit("local", "{}").with(|it| it.run_by_caller = true);
    agent
        .refused(own.clone(), ErrorReason::WrongBackendType)
        .await;
    app.add_route(caller_backend("local")).await;
    let id = agent.submit_with(own).await.approval_id;

    app.secret.set_policy(json!({"default": "deny"})).await;
    promptly("the other replica denies", async || {
        agent.submit("refund", "{}").await.status() == Rejected
    })
    .await;
    reviewer
        .refused(approve(&id), ErrorReason::DeniedByPolicy)
        .await;
    app.secret.set_policy(json!({})).await;
    reviewer.approve(&id).await;

    let worker = other.serving(&app.key(KeyType::Worker, &["jobs"]).await);
    worker
        .refused(claim_from("jobs", 0.0), ErrorReason::NotFound)
        .await;
    app.add_route(worker_backend("jobs")).await;
    assert_eq!(worker.ok(claim_from("jobs", 0.0)).await.tasks, []);

    let params = json!({"name": "refund", "arguments": {}});
    let call = json!({"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": params});
    let called = async || {
        let mcp = other.rest(&app.agent);
        mcp.post("/v1/mcp", call.to_string()).await.json(200)
    };
    assert!(called().await["error"].is_object());
    app.secret
        .ok(put_action(action_on("refund", "default")))
        .await;
    let held = called().await;
    assert_eq!(
        held["result"]["structuredContent"]["status"], "pending_approval",
        "{held}"
    );
}
