//! Keeping backends and actions.

use futures_util::future::join_all;

use crate::support::{ErrorReason::*, *};

fn delete_backend(name: &str) -> DeleteBackendRequest {
    DeleteBackendRequest { name: name.into() }
}

fn delete_action(name: &str) -> DeleteActionRequest {
    DeleteActionRequest { name: name.into() }
}

#[tokio::test]
async fn backends_and_actions_are_read_back_and_listed_by_name() {
    let app = App::start().await;
    app.add_route(worker_backend("jobs")).await;
    app.add_route(caller_backend("agent")).await;
    let action = Action {
        description: "Pays a customer back".into(),
        http_method: "PATCH".into(),
        http_path: "/orders/{id}".into(),
        input_schema: r#"{"type":"object"}"#.into(),
        show: strings(&["/amount"]),
        ..action_on("refund", "default")
    };
    app.secret.ok(put_action(action.clone())).await;

    let read = app
        .secret
        .ok(GetActionRequest {
            name: "refund".into(),
        })
        .await;
    assert_eq!(read.action.unwrap(), action);

    let (mut backends, mut actions) = (Vec::new(), Vec::new());
    let mut backend_page = ListBackendsRequest::default().with(|it| it.page_size = 2);
    let mut action_page = ListActionsRequest::default().with(|it| it.page_size = 2);
    for _ in 0..2 {
        let page = app.secret.ok(backend_page.clone()).await;
        backends.extend(page.backends.into_iter().map(|backend| backend.name));
        backend_page.page_token = page.next_page_token;
        let page = app.secret.ok(action_page.clone()).await;
        actions.extend(page.actions.into_iter().map(|action| action.name));
        action_page.page_token = page.next_page_token;
    }
    assert_eq!(backends, ["agent", "default", "jobs"]);
    assert_eq!(actions, ["agent", "jobs", "refund"]);
    assert_eq!(backend_page.page_token + &action_page.page_token, "");
}

#[tokio::test]
async fn a_stored_header_is_never_shown_nor_sent_to_another_origin() {
    let app = App::start().await;
    let with_token = |url: &str, token| http_backend("default", url, &[("x-token", token)]);
    let url = app.backend.url();
    let put = app
        .secret
        .ok(put_backend(with_token(&url, "hunter2")))
        .await
        .backend
        .unwrap();
    let read = app
        .secret
        .ok(GetBackendRequest {
            name: "default".into(),
        })
        .await
        .backend
        .unwrap();
    let listed = app
        .secret
        .ok(ListBackendsRequest::default())
        .await
        .backends
        .remove(0);
    for shown in [&put, &read, &listed] {
        assert_eq!(shown.kind, with_token(&url, "[redacted]").kind);
    }

    app.secret.ok(put_backend(read)).await;
    let elsewhere = MockBackend::start();
    let moved = put_backend(with_token(&elsewhere.url(), "[redacted]"));
    app.secret.refused(moved, InvalidArgument).await;

    let id = app.secret.submit("refund", "{}").await.approval_id;
    assert_eq!(
        app.backend.called_for(&id).await.header("x-token"),
        "hunter2"
    );
}

#[tokio::test]
async fn a_backend_in_use_cannot_go_or_change_its_kind() {
    let app = App::start().await;
    app.add_route(app.backend.named("billing")).await;
    app.secret.refused(delete_backend("billing"), InUse).await;
    let id = app.agent.hold("billing").await;
    app.secret.ok(delete_action("billing")).await;

    app.secret.refused(delete_backend("billing"), InUse).await;
    app.secret
        .refused(put_backend(caller_backend("billing")), InUse)
        .await;

    app.secret.reject(&id).await;
    app.secret.ok(put_backend(caller_backend("billing"))).await;
    app.secret.ok(delete_backend("billing")).await;
    app.secret
        .refused(
            GetBackendRequest {
                name: "billing".into(),
            },
            NotFound,
        )
        .await;
    app.secret
        .refused(delete_backend("billing"), NotFound)
        .await;
    app.secret.refused(delete_action("billing"), NotFound).await;
    assert_eq!(
        app.agent.get(&id).await.execution.unwrap().backend,
        "billing"
    );
}

#[tokio::test]
async fn a_submit_with_nowhere_to_run_is_refused_at_once() {
    let app = App::start().await;
    app.add_route(app.backend.named("billing")).await;
    app.secret.submit("refund", "{}").await;

    app.secret.ok(delete_backend("default")).await;

    for caller in [&app.agent, &app.secret] {
        caller.refused(submit("refund", "{}"), NoBackend).await;
    }
    app.agent.hold("billing").await;
    assert_eq!(app.db.count("approvals").await, 2);
}

#[tokio::test]
async fn a_malformed_backend_or_action_is_refused() {
    let app = App::start().await;
    let (url, address) = (app.backend.url(), app.backend.address);
    let plain = || action_on("refund", "");

    app.secret
        .refused(PutBackendRequest::default(), InvalidArgument)
        .await;
    for backend in [
        worker_backend(""),
        worker_backend("a b"),
        worker_backend("a").with(|it| it.kind = None),
        app.backend.named("a").with(|it| it.timeout = seconds(-1.0)),
        http_backend("a", "", &[]),
        http_backend("a", &format!("ftp://{address}"), &[]),
        http_backend("a", &url, &[("bad name", "1")]),
        http_backend("a", &url, &[("x-a", "1\r\nx-b: 2")]),
        http_backend("a", &url, &[("Idempotency-Key", "fixed")]),
    ] {
        let answer = app.secret.call(put_backend(backend.clone())).await;
        assert_refusal(answer.err(), InvalidArgument, &format!("{backend:?}"));
    }

    app.secret
        .refused(PutActionRequest::default(), InvalidArgument)
        .await;
    app.secret
        .refused(put_action(action_on("refund", "missing")), NoBackend)
        .await;
    let remote_schema = json!({"$ref": format!("{url}/schema.json")}).to_string();
    for action in [
        action_on("a/b", ""),
        plain().with(|it| it.http_method = "GET".into()),
        plain().with(|it| it.http_path = "/a/{id".into()),
        plain().with(|it| it.http_path = "/a/../b".into()),
        plain().with(|it| it.input_schema = "{".into()),
        plain().with(|it| it.input_schema = r#"{"type":7}"#.into()),
        plain().with(|it| it.input_schema = remote_schema),
    ] {
        let answer = app.secret.call(put_action(action.clone())).await;
        assert_refusal(answer.err(), InvalidArgument, &format!("{action:?}"));
    }

    assert_eq!(
        app.secret
            .ok(ListBackendsRequest::default())
            .await
            .backends
            .len(),
        1
    );
    assert_eq!(
        app.secret.ok(ListActionsRequest::default()).await.actions,
        []
    );
    assert!(app.backend.calls().is_empty());
}

#[tokio::test]
async fn a_credential_in_a_backends_url_is_shown_to_nobody_and_survives_being_put_back() {
    let app = App::start().await;
    let url = |query: &str| format!("{}/?{query}", app.backend.url());
    app.add_route(http_backend("shop", &url("api_key=s3cret&v=2"), &[]))
        .await;
    let read = async |reader: &Client| {
        reader
            .ok(GetBackendRequest {
                name: "shop".into(),
            })
            .await
            .backend
            .unwrap()
    };
    let seen = |query| http_backend("shop", &url(query), &[]).kind;

    let developer = app.operator(Role::Developer).await;
    assert_eq!(
        read(&developer).await.kind,
        seen("api_key=[redacted]&v=[redacted]")
    );
    assert_eq!(read(&app.secret).await.kind, seen("api_key=[redacted]&v=2"));
    app.secret.ok(put_backend(read(&app.secret).await)).await;

    let id = app.approved("shop").await;
    assert_eq!(
        app.backend.called_for(&id).await.target,
        "/shop?api_key=s3cret&v=2"
    );
    let moved = http_backend("shop", "http://127.0.0.1:9/?api_key=[redacted]", &[]);
    app.secret
        .refused(put_backend(moved), ErrorReason::InvalidArgument)
        .await;
}

#[tokio::test]
async fn calls_that_need_a_changed_catalog_share_one_load_of_it() {
    let app = App::start().await;
    app.secret
        .ok(put_action(action_on("refund", "default")))
        .await;
    // Each read of the table takes a number, and long enough for the other calls to arrive.
    let counting = "CREATE SEQUENCE loads; ALTER TABLE actions RENAME TO stored_actions;
                    CREATE VIEW actions AS SELECT * FROM stored_actions
                        WHERE (SELECT nextval('loads') > 0 FROM pg_sleep(0.2));
                    UPDATE tenants SET settings_version = gen_random_uuid()";
    app.db.execute(counting).await;

    let request = || GetActionRequest {
        name: "refund".into(),
    };
    join_all((0..30).map(|_| app.secret.ok(request()))).await;

    assert_eq!(
        app.db
            .count("loads, generate_series(1, last_value) WHERE is_called")
            .await,
        1
    );
}
