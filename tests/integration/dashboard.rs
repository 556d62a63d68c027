//! What the dashboard promises without a browser. `tests/browser` has the rest.

use reqwest::{RequestBuilder, Response, redirect::Policy};
use url::form_urlencoded::Serializer;

use crate::support::*;

/// A script that keeps a session cookie and follows no redirect.
struct Visitor {
    http: reqwest::Client,
    origin: String,
    cookie: String,
}

impl Visitor {
    fn new(app: &App, token: &str) -> Self {
        let http = reqwest::Client::builder().no_proxy().tls_certs_only([]);
        Self {
            http: http.redirect(Policy::none()).build().unwrap(),
            origin: app.server.url(""),
            cookie: format!("theme=dark; holdgate_session={token}"),
        }
    }

    async fn get(&self, path: &str) -> Response {
        let request = self.http.get(format!("{}{path}", self.origin));
        send(request.header("cookie", &self.cookie)).await
    }

    async fn page(&self, path: &str) -> String {
        let response = self.get(path).await;
        assert_eq!(response.status(), 200, "{path}");
        response.text().await.unwrap()
    }

    fn form(&self, path: &str, fields: &[(&str, &str)]) -> RequestBuilder {
        self.http
            .post(format!("{}{path}", self.origin))
            .header("cookie", &self.cookie)
            .header("content-type", "application/x-www-form-urlencoded")
            .body(Serializer::new(String::new()).extend_pairs(fields).finish())
    }

    async fn form_token(&self) -> String {
        between(&self.page("/").await, r#"name="csrf" value=""#, "\"")[0].to_owned()
    }

    async fn post(&self, path: &str, fields: &[(&str, &str)]) -> Response {
        let token = self.form_token().await;
        send(self.form(path, &[fields, &[("csrf", &token)]].concat())).await
    }

    fn sign_in(&self, app: &App, next: &str) -> RequestBuilder {
        let password = app.tenant.owner_password.as_str();
        self.form(
            "/login",
            &[
                ("email", OWNER_EMAIL),
                ("password", password),
                ("next", next),
            ],
        )
    }
}

async fn send(request: RequestBuilder) -> Response {
    in_time("a page", request.send()).await.unwrap()
}

fn header<'a>(response: &'a Response, name: &str) -> &'a str {
    response
        .headers()
        .get(name)
        .map_or("", |value| value.to_str().unwrap())
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> Vec<&'a str> {
    text.split(start)
        .skip(1)
        .map(|rest| rest.split_once(end).unwrap().0)
        .collect()
}

async fn digest(app: &App, id: &str) -> String {
    app.secret
        .get(id)
        .await
        .request_body_summary
        .unwrap()
        .sha256
}

#[tokio::test]
async fn a_script_signs_in_with_email_and_password_and_signing_out_ends_the_session() {
    let app = App::start().await;
    let stranger = Visitor::new(&app, "");
    let attempt =
        |password| send(stranger.form("/login", &[("email", OWNER_EMAIL), ("password", password)]));
    let refused = attempt("wrong").await;
    assert_eq!(
        (refused.status().as_u16(), header(&refused, "set-cookie")),
        (401, "")
    );

    let signed_in = attempt(&app.tenant.owner_password).await;
    let cookie = header(&signed_in, "set-cookie");
    assert!(cookie.ends_with("; HttpOnly; SameSite=Lax"), "{cookie}");
    let owner = Visitor::new(&app, between(cookie, "holdgate_session=", ";")[0]);
    assert_eq!(owner.get("/v1/agent-approvals").await.status(), 401);
    assert_eq!(owner.post("/logout", &[]).await.status(), 303);
    assert_eq!(header(&owner.get("/").await, "location"), "/login");

    let key = Visitor::new(&app, &app.secret.token);
    assert_eq!(
        header(&key.get("/history?a=b").await, "location"),
        "/login?next=%2Fhistory%3Fa%3Db"
    );
}

#[tokio::test]
async fn every_answer_forbids_framing_caching_and_foreign_content() {
    let app = App::start().await;
    let owner = Visitor::new(&app, &app.owner().await.token);
    for path in [
        "/",
        "/login",
        "/history.csv",
        "/approvals/nonsense",
        "/settings/keys",
    ] {
        let response = owner.get(path).await;
        let policy = header(&response, "content-security-policy");
        assert!(
            policy.starts_with("default-src 'none';") && !policy.contains("unsafe"),
            "{path}"
        );
        assert!(policy.contains("frame-ancestors 'none'"), "{path}");
        assert_eq!(header(&response, "cache-control"), "no-store", "{path}");
    }
}

#[tokio::test]
async fn sign_in_leads_only_to_this_site() {
    let app = App::start().await;
    let stranger = Visitor::new(&app, "");
    let response = send(stranger.sign_in(&app, "/history?status=failed")).await;
    assert_eq!(header(&response, "location"), "/history?status=failed");
    for next in [
        "//example.com",
        "https://example.com",
        "/\\example.com",
        "/\t/example.com",
        "/.//example.com",
        "x",
    ] {
        let response = send(stranger.sign_in(&app, next)).await;
        assert_eq!(header(&response, "location"), "/", "{next}");
    }
}

#[tokio::test]
async fn behind_a_proxy_the_public_origin_signs_in_and_no_other_does() {
    let app = App::start_with(&[("HOLDGATE_PUBLIC_URL", "https://gate.example.com")]).await;
    let stranger = Visitor::new(&app, "");
    for (name, value, status) in [
        ("origin", "https://gate.example.com", 303),
        ("origin", stranger.origin.as_str(), 303),
        ("sec-fetch-site", "same-origin", 303),
        ("origin", "https://gate.example.com:8443", 403),
        ("origin", "https://example.com", 403),
        ("origin", "null", 403),
        ("sec-fetch-site", "same-site", 403),
    ] {
        let response = send(stranger.sign_in(&app, "/").header(name, value)).await;
        assert_eq!(response.status(), status, "{value}");
        assert_eq!(
            header(&response, "set-cookie").ends_with("; Secure"),
            status == 303
        );
    }
}

#[tokio::test]
async fn an_approval_needs_a_post_with_the_sessions_token_and_the_digest() {
    let app = App::start().await;
    let owner = Visitor::new(&app, &app.owner().await.token);
    let id = app.agent.hold("create_campaign").await;
    let (path, digest) = (format!("/approvals/{id}"), digest(&app, &id).await);
    let token = owner.form_token().await;
    let foreign_token = Visitor::new(&app, &app.owner().await.token)
        .form_token()
        .await;
    let approve = |digest: &str, token: &str| {
        owner.form(
            &path,
            &[("do", "approve"), ("digest", digest), ("csrf", token)],
        )
    };

    owner
        .page(&format!("{path}?do=approve&digest={digest}&csrf={token}"))
        .await;
    assert_eq!(owner.get("/logout").await.status(), 405);
    for (request, status) in [
        (approve(&digest, ""), 403),
        (approve(&digest, &foreign_token), 403),
        (
            approve(&digest, &token).header("origin", "https://example.com"),
            403,
        ),
        (approve("", &token), 400),
        (approve(&"0".repeat(64), &token), 409),
        (
            owner.form("/", &[("do", "approve"), ("entry", &id), ("csrf", &token)]),
            400,
        ),
    ] {
        assert_eq!(send(request).await.status(), status);
    }
    assert_eq!(
        app.secret.get(&id).await.status(),
        ApprovalStatus::PendingApproval
    );

    assert_eq!(send(approve(&digest, &token)).await.status(), 303);
    assert_eq!(
        app.agent.outcome(&id).await.status(),
        ApprovalStatus::Executed
    );
}

#[tokio::test]
async fn roles_and_tenants_hold_as_they_do_over_grpc() {
    let app = App::start().await;
    let id = app.agent.hold("create_campaign").await;
    let (entry, key) = (
        format!("/approvals/{id}"),
        format!("/settings/keys/{}", app.agent.id),
    );
    let developer = Visitor::new(&app, &app.operator(Role::Developer).await.token);
    let admin = Visitor::new(&app, &app.operator(Role::Admin).await.token);
    for (visitor, path, pressed) in [
        (&developer, "/", "reject"),
        (&developer, &entry, "reject"),
        (&developer, &entry, "cancel"),
        (&developer, &key, "revoke"),
        (&developer, "/settings/policy", "save"),
        (&developer, "/settings/policy/json", "simulate"),
        (&developer, "/settings/policy/versions", ""),
        (&developer, "/settings/new/webhook", "save"),
        (&admin, "/settings/new/key", "save"),
        (&admin, "/settings/new/operator", "save"),
        (&admin, "/settings/new/action", "save"),
        (&admin, "/settings/backends/default", "delete"),
    ] {
        let response = visitor
            .post(path, &[("do", pressed), ("type", "secret")])
            .await;
        assert_eq!(response.status(), 403, "{pressed} at {path}");
    }

    let password = app.another_tenant("other").await.owner_password;
    let neighbour = app.server.anonymous().sign_in(OWNER_EMAIL, &password).await;
    let neighbour = Visitor::new(&app, &neighbour.token);
    assert_eq!(neighbour.get(&entry).await.status(), 404);
    assert_eq!(
        neighbour.post(&entry, &[("do", "reject")]).await.status(),
        404
    );
    app.secret.reject(&id).await;
    let outcomes = format!("/inbox/outcomes?id={id}");
    assert!(admin.page(&outcomes).await.contains("Rejected"));
    assert_eq!(neighbour.page(&outcomes).await, "");
}

#[tokio::test]
async fn an_entry_that_a_restore_cancelled_is_not_said_not_to_have_run() {
    let mut app = App::start().await;
    let (withdrawn, restored) = (
        app.agent.hold("refund").await,
        app.agent.hold("refund").await,
    );
    app.agent.cancel(&withdrawn).await;
    app.server.kill().await;
    let closed = app.server.settings.run(&["after-restore"]).await;
    assert!(closed.status.success(), "{closed:?}");
    app.server.restart().await;

    let owner = Visitor::new(&app, &app.owner().await.token);
    for (id, is_certain) in [(withdrawn, true), (restored, false)] {
        let page = owner.page(&format!("/approvals/{id}")).await;
        assert_eq!(page.contains("write did not run"), is_certain, "{page}");
        assert_eq!(page.contains("What did you find?"), !is_certain, "{page}");
        assert_eq!(page.contains("may have run"), !is_certain, "{page}");
    }
}

#[tokio::test]
async fn ten_thousand_pending_come_a_page_at_a_time_and_export_whole() {
    let app = App::start().await;
    let owner = Visitor::new(&app, &app.owner().await.token);
    let first = app.agent.hold("create_campaign").await;
    app.db
        .execute(
            "INSERT INTO approvals SELECT twin.* FROM approvals a, generate_series(1, 9999) n, jsonb_populate_record(a, jsonb_build_object(
                 'id', gen_random_uuid(), 'fingerprint', gen_random_uuid(), 'justification', 'copy ' || n || '.',
                 'created_at', a.created_at + n * interval '1 microsecond', 'expires_at', a.expires_at + n * interval '1 second'
             )) twin;
             UPDATE api_keys SET pending_count = 10000 WHERE pending_count = 1",
        )
        .await;

    let page = owner.page("/").await;
    assert!(page.contains("10,000 writes are waiting"));
    assert_eq!(between(&page, "data-id=\"", "\"")[0], first);
    let next = between(&page, r#"rel="next" href=""#, "\"")[0].replace("&amp;", "&");
    let both = page + &owner.page(&next).await;
    assert_eq!(
        between(&both, "<bdi>copy ", "."),
        Vec::from_iter((1..100).map(|n| n.to_string()))
    );
    assert!(
        owner
            .page("/history")
            .await
            .contains("<strong>10,000</strong> open")
    );
    assert_eq!(owner.page("/history.csv").await.lines().count(), 1 + 10_000);
}

#[tokio::test]
async fn the_export_follows_the_filters_and_holds_no_formula_or_hidden_value() {
    let app = App::start().await;
    let owner = Visitor::new(&app, &app.owner().await.token);
    let request = SubmitRequest {
        justification: "=SUM(1,\"2\")".into(),
        ..submit(
            "create_campaign",
            r#"{"name": "Zoë", "card": "4242-private"}"#,
        )
    };
    let id = app.agent.submit_with(request).await.approval_id;
    app.secret.reject(&id).await;
    app.agent.hold("create_campaign").await;

    let export = owner
        .page("/history.csv?status=rejected&action=&from=2020-01-01")
        .await;
    let rows: Vec<_> = csv::Reader::from_reader(export.as_bytes())
        .records()
        .map(Result::unwrap)
        .collect();
    assert_eq!(rows.len(), 1);
    assert_eq!(
        [&rows[0][0], &rows[0][7], &rows[0][9]],
        [&id, "'=SUM(1,\"2\")", "/name: Zoë"]
    );
    assert!(!export.contains("private"));
    assert!(
        owner
            .page("/history")
            .await
            .contains("Of 1 held write that")
    );
    assert_eq!(owner.get("/history?from=yesterday").await.status(), 400);
}
