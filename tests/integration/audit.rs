//! The audit trail, through the commands that an auditor runs.

use std::{fs, process::Output};

use serde_json::Value;
use sha2::{Digest, Sha256};
use tempfile::TempDir;

use crate::support::*;

struct Auditor<'a> {
    app: &'a App,
    folder: TempDir,
    key: String,
}

fn printed(output: Output) -> String {
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn complaint(output: Output) -> String {
    assert_eq!(output.status.code(), Some(1), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

fn records(export: &str) -> Vec<Value> {
    let parse = |line| serde_json::from_str(line).unwrap();
    export.lines().skip(1).map(parse).collect()
}

async fn ask(app: &App, arguments: &[&str]) -> String {
    let settings = &app.server.settings;
    let settings = settings.with("HOLDGATE_TARGET", &app.server.address);
    let settings = settings.with("HOLDGATE_API_KEY", &app.secret.token);
    printed(settings.run(&[&["audit"], arguments].concat()).await)
}

impl<'a> Auditor<'a> {
    async fn of(app: &'a App) -> Self {
        let (folder, key) = (TempDir::new().unwrap(), ask(app, &["key"]).await);
        Self { app, folder, key }
    }

    async fn export(&self) -> String {
        ask(self.app, &["export"]).await
    }

    fn save(&self, name: &str, text: &str) -> String {
        let path = self.folder.path().join(name);
        fs::write(&path, text).unwrap();
        path.to_str().unwrap().to_owned()
    }

    async fn verify(&self, export: &str, more: &[&str]) -> Output {
        let file = self.save("export.jsonl", export);
        let arguments = ["audit", "verify", &file, "--public-key", &self.key];
        let offline = self.app.server.settings.without("DATABASE_URL");
        offline.run(&[&arguments, more].concat()).await
    }

    async fn fault(&self) -> String {
        complaint(self.verify(&self.export().await, &[]).await)
    }
}

#[tokio::test]
async fn changes_and_sign_ins_are_on_record_with_their_actor_in_order_and_without_secrets() {
    let app = App::start().await;
    let auditor = Auditor::of(&app).await;
    let owner = app.owner().await;
    let start = records(&auditor.export().await).len() - 1;

    owner.set_policy(json!({"ttl": "1h"})).await;
    let stale = SetPolicyRequest {
        etag: "77".into(),
        ..set_policy("{}")
    };
    owner.refused(stale, ErrorReason::EtagMismatch).await;
    let by_hand = r#"UPDATE tenants SET agent_approval_policy = '{"ttl": "2h"}'"#;
    app.db.execute(by_hand).await;
    let simulation = SimulatePolicyRequest {
        document: "{}".into(),
        ..Default::default()
    };
    owner.ok(simulation).await;
    let url = format!("{}/t0ken?key=t0ken", app.backend.url());
    let backend = http_backend("crm", &url, &[("authorization", "t0ken")]);
    owner.ok(put_backend(backend)).await;
    let action = action_on("sync", "crm").with(|it| it.http_path = "/sync?key=t0ken".into());
    owner.ok(put_action(action)).await;
    let name = String::from("sync");
    owner.ok(DeleteActionRequest { name }).await;
    let name = String::from("crm");
    owner.ok(DeleteBackendRequest { name }).await;
    let made = owner.ok(new_operator("bo@example.com", Role::Admin)).await;
    let bo = made.operator.unwrap().operator_id;
    owner.ok(set_role(&bo, Role::Developer)).await;
    owner.ok(delete_operator(&bo)).await;
    let last_owner = delete_operator(&owner.id);
    owner.refused(last_owner, ErrorReason::LastOwner).await;
    let hook = app.webhook("/t0ken", &["expired"]).await;
    let webhook_id = hook.id.clone();
    owner.ok(RotateWebhookSecretRequest { webhook_id }).await;
    app.backend.script("/t0ken", &[Reply::status(410)]);
    owner.ok(test_webhook(&hook.id)).await;
    owner.ok(switch_webhook(&hook.id, true)).await;
    let webhook_id = hook.id.clone();
    owner.ok(DeleteWebhookRequest { webhook_id }).await;
    let agent = owner.create_key(new_key(KeyType::Agent, &[])).await;
    let narrowed = UpdateKeyRequest {
        key_id: agent.id.clone(),
        scopes: strings(&["refund"]),
        ..Default::default()
    };
    owner.ok(narrowed).await;
    agent.hold("refund").await;
    owner.ok(revoke_key(&agent.id)).await;

    let export = auditor.export().await;
    let trail = records(&export).split_off(start);
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let story = |record: &Value| text(&record["type"]) + " " + &text(&record["actor"]["type"]);
    assert_eq!(
        Vec::from_iter(trail.iter().map(story)),
        [
            "operator.signed_in OPERATOR",
            "policy.updated OPERATOR",
            "policy.updated DATABASE",
            "policy.simulated OPERATOR",
            "backend.created OPERATOR",
            "action.created OPERATOR",
            "action.deleted OPERATOR",
            "backend.deleted OPERATOR",
            "operator.created OPERATOR",
            "operator.updated OPERATOR",
            "operator.deleted OPERATOR",
            "webhook.created SECRET_KEY",
            "webhook.updated OPERATOR",
            "webhook.updated SYSTEM",
            "webhook.updated OPERATOR",
            "webhook.deleted OPERATOR",
            "key.created OPERATOR",
            "key.updated OPERATOR",
            "agent.action.pending_approval AGENT_KEY",
            "key.revoked OPERATOR",
            "agent.action.cancelled OPERATOR",
        ]
    );
    assert_eq!(trail[0]["details"]["address"], "127.0.0.1");
    assert_eq!(trail[4]["details"]["values"]["base_url"], app.backend.url());
    assert_eq!(trail[9]["actor"]["name"], OWNER_EMAIL);
    assert_eq!(trail[9]["subject"], *bo);
    assert_eq!(trail[9]["details"]["before"], json!({"role": "admin"}));
    assert_eq!(trail[12]["details"]["replaced"], json!(["secret"]));
    for secret in ["t0ken", "argon2", "\\\\x", "whsec_", "vf_"] {
        assert!(!export.contains(secret), "{secret} is in {export}");
    }
    let saved_on_windows = format!("\u{feff}{}\r\n", export.replace('\n', "\r\n"));
    assert!(printed(auditor.verify(&saved_on_windows, &[]).await).contains("intact"));
}

#[tokio::test]
async fn a_change_that_cannot_be_recorded_is_not_made() {
    let app = App::start().await;
    let refuse = "ALTER TABLE audit_notes ADD CHECK (false) NOT VALID";
    app.db.try_execute(refuse).await.unwrap();

    assert!(app.secret.call(revoke_key(&app.agent.id)).await.is_err());
    assert!(app.secret.call(set_policy("{}")).await.is_err());
    assert_eq!(app.db.count("policy_versions").await, 0);
    app.agent.hold("refund").await;
}

#[tokio::test]
async fn a_row_altered_in_sql_is_caught_by_verify() {
    let app = App::start().await;
    let auditor = Auditor::of(&app).await;
    // Chains what there is, so that the cover-up below has an earlier row to fall back on.
    auditor.export().await;
    app.agent.outcome(&app.approved("refund").await).await;
    let export = auditor.export().await;
    let approval = records(&export).len() - 1;
    printed(auditor.verify(&export, &[]).await);
    let replace = async |was: &str, is: &str| {
        let sql = format!("UPDATE audit_records SET lines = replace(lines, '{was}', '{is}')");
        app.db.execute(&sql).await;
    };

    let genuine = export.lines().nth(approval).unwrap();
    let forged = genuine.replace("first secret key", "somebody else");
    replace(genuine, &forged).await;
    let fault = auditor.fault().await;
    assert!(
        fault.contains(&format!("record {approval} was changed")),
        "{fault}"
    );

    let (record, trailer) = forged.split_once(",\"hash\":\"").unwrap();
    let rehashed = hex::encode(Sha256::digest(format!("{record}}}")));
    let fitting = forged.replace(&trailer[..64], &rehashed);
    replace(&forged, &fitting).await;
    assert!(auditor.fault().await.contains("was changed"));

    let remove = format!(
        r"UPDATE audit_records
          SET lines = array_to_string(array_remove(string_to_array(lines, E'\n'), '{fitting}'), E'\n')"
    );
    app.db.execute(&remove).await;
    let fault = auditor.fault().await;
    assert!(
        fault.contains(&format!("record {approval} is missing")),
        "{fault}"
    );

    let cover_up = format!(
        r"DELETE FROM audit_records WHERE last >= {approval};
          UPDATE audit_heads SET (last, hash) = (
              SELECT last, split_part(lines, E'\n', -1)::json->>'hash'
              FROM audit_records ORDER BY last DESC LIMIT 1)"
    );
    app.db.execute(&cover_up).await;
    assert!(auditor.fault().await.contains("signature is wrong"));
    app.agent.hold("refund").await;
    assert!(auditor.fault().await.contains("follows a break"));
}

#[tokio::test]
async fn a_write_that_was_approved_in_sql_is_caught_by_verify() {
    let app = App::start().await;
    let id = app.agent.hold("refund").await;

    let approve =
        "UPDATE approvals SET status = 'approved', run_at = now(), give_up_at = now() + '1 h'";
    app.db.execute(approve).await;

    app.agent.outcome(&id).await;
    assert!(
        Auditor::of(&app)
            .await
            .fault()
            .await
            .contains("nobody had approved")
    );
}

#[tokio::test]
async fn recording_cannot_be_stopped_in_sql_unnoticed() {
    let app = App::start().await;
    let auditor = Auditor::of(&app).await;
    auditor.export().await;

    app.db
        .execute("UPDATE audit_heads SET event_sequence = 1000000")
        .await;

    app.agent.hold("refund").await;
    assert!(auditor.fault().await.contains("signature is wrong"));
}

#[tokio::test]
async fn it_shows_who_approved_which_body_and_that_it_was_sent_after_the_entry_is_gone() {
    let app = App::start().await;
    let auditor = Auditor::of(&app).await;
    let action = Action {
        show: strings(&["/amount"]),
        editable: strings(&["/amount"]),
        ..action_on("refund", "default")
    };
    app.secret.ok(put_action(action)).await;
    let asked = r#"{"amount":500,"iban":"DE-secret"}"#;
    let entry = app.agent.submit("refund", asked).await;
    let id = &entry.approval_id;
    let edit = DecideRequest {
        patch: r#"{"amount":50}"#.into(),
        ..approve(id)
    };
    app.owner().await.ok(edit).await;
    let done = app.agent.outcome(id).await;
    let sent = app.backend.called_for(id).await.body;
    let owed =
        "events_owed_to_audit JOIN events USING (tenant_id) WHERE sequence >= first_sequence";
    eventually("all is chained", async || app.db.count(owed).await == 0).await;
    app.db
        .execute("DELETE FROM events; DELETE FROM approvals")
        .await;

    let export = auditor.export().await;
    let digest = |entry: &Approval| entry.request_body_summary.clone().unwrap().sha256;
    for revealing in ["DE-secret", &digest(&entry), &digest(&done)] {
        assert!(!export.contains(revealing));
    }
    let salt = ask(&app, &["salt", id]).await;
    let check = async |body: &str, salt: &str| {
        let file = auditor.save("body.json", &format!("{body}\n"));
        auditor
            .verify(&export, &["--body", &file, "--salt", salt])
            .await
    };
    let story = printed(check(str::from_utf8(&sent).unwrap(), &salt).await);
    assert!(
        story.contains(&format!("approved by OPERATOR {OWNER_EMAIL}")),
        "{story}"
    );
    assert!(story.contains("executed") && !story.contains("pending_approval"));
    let story = printed(check(asked, &salt).await);
    assert!(story.contains("pending_approval") && !story.contains("executed"));
    let other_salt = ask(&app, &["salt", UNKNOWN_ID]).await;
    assert!(complaint(check(asked, &other_salt).await).contains("no record"));
}

#[tokio::test]
async fn replicas_build_one_chain_for_each_tenant_and_an_export_spans_pages() {
    let app = App::start().await;
    let _second = app.replica().await;
    let mut auditor = Auditor::of(&app).await;
    let stranger = app.server.client(&app.another_tenant("b").await.secret_key);
    let earlier = auditor.export().await;
    let keys = join_all((0..20).map(|_| app.another_agent()));
    let holds = join_all((0..600).map(|_| app.agent.hold("refund")));
    let exports = join_all((0..4).map(|_| app.secret.ok(ExportAuditTrailRequest::default())));
    tokio::join!(keys, holds, exports);

    let export = auditor.export().await;
    let before = records(&earlier).len();
    assert_eq!(records(&export).len(), before + 620);
    printed(auditor.verify(&export, &[]).await);
    let rest = ask(&app, &["export", "--from", &(before + 1).to_string()]).await;
    let file = auditor.save("earlier.jsonl", &earlier);
    printed(auditor.verify(&rest, &["--earlier", &file]).await);
    let middle = ask(&app, &["export", "--from", "333"]).await;
    assert_eq!(records(&middle), records(&export)[332..]);
    let file = auditor.save("later.jsonl", &export);
    assert!(complaint(auditor.verify(&earlier, &["--earlier", &file]).await).contains("missing"));

    let own = stranger.ok(ExportAuditTrailRequest::default()).await.lines;
    assert!(!own.concat().contains("refund"));
    assert!(complaint(auditor.verify(&own.join("\n"), &[]).await).contains("another tenant"));
    auditor.key = stranger.ok(GetAuditKeyRequest {}).await.public_key;
    printed(auditor.verify(&own.join("\n"), &[]).await);
}

#[tokio::test]
async fn a_trail_that_retention_has_trimmed_still_verifies() {
    let mut app = App::start().await;
    let old = records(&ask(&app, &["export"]).await).len();
    let keeping_all = app.server.settings.clone();
    app.server.settings = keeping_all.with("HOLDGATE_AUDIT_RETENTION", "1s");
    app.server.restart().await;
    let trimmed = async || app.db.count("audit_records").await == 0;
    eventually("the trail is trimmed", trimmed).await;
    app.server.settings = keeping_all;
    app.server.restart().await;

    app.agent.hold("refund").await;
    let auditor = Auditor::of(&app).await;
    let verdict = printed(auditor.verify(&auditor.export().await, &[]).await);
    assert!(
        verdict.starts_with(&format!("Records {0} to {0} ", old + 1)),
        "{verdict}"
    );
}

#[tokio::test]
async fn a_csv_export_keeps_text_as_text() {
    let app = App::start().await;
    let mut rejection = reject(&app.agent.hold("refund").await);
    rejection.reason = "=SUM(A1), \"quoted\"\nand more".into();
    app.secret.ok(rejection).await;

    let export = ask(&app, &["export", "--format", "csv"]).await;
    let mut reader = csv::Reader::from_reader(export.as_bytes());
    assert_eq!(&reader.headers().unwrap()[8], "reason");
    let rows = Vec::from_iter(reader.records().map(Result::unwrap));
    assert_eq!(&rows[0][0], "1");
    assert_eq!(&rows.last().unwrap()[8], "'=SUM(A1), \"quoted\"\nand more");
}

#[tokio::test]
async fn a_record_is_the_same_from_the_replica_that_wrote_its_event_as_from_the_table() {
    let app = App::start().await;
    let auditor = Auditor::of(&app).await;
    let action = action_on("create_voucher", "default");
    let action = action.with(|it| it.editable = strings(&["/count"]));
    app.secret.ok(put_action(action)).await;
    let deny = json!({"action": "wipe", "mode": "deny"});
    app.secret.set_policy(json!({"rules": [deny]})).await;
    let edited = app
        .agent
        .submit("create_voucher", r#"{"count": 500}"#)
        .await;
    let edit = approve_with(&edited.approval_id, r#"{"count": 5}"#);
    app.owner().await.ok(edit).await;
    app.agent.outcome(&edited.approval_id).await;
    app.agent.submit("wipe", "{}").await;
    app.agent.submit("redeem_voucher", "{}").await;
    app.secret.reject(&app.agent.hold("refund").await).await;
    app.expired("refund", "{}").await;
    let of_events = async || {
        let mut records = records(&auditor.export().await);
        records.retain(|record| record["event"].is_object());
        let facts = ["timestamp", "type", "actor", "subject", "event"];
        Vec::from_iter(
            records
                .iter()
                .map(|record| facts.map(|name| record[name].clone())),
        )
    };
    let remembered = of_events().await;

    let start_again = "DELETE FROM audit_records;
        UPDATE audit_heads SET last = 0, hash = '', signature = '', event_sequence = 0";
    app.db.execute(start_again).await;

    assert_eq!(remembered.len(), 10);
    assert_eq!(of_events().await, remembered);
}
