//! Names, schemas and hints as clients are offered them.

use super::*;

#[tokio::test]
async fn an_action_is_called_by_its_alias_or_its_name_within_the_keys_scopes() {
    let app = App::start().await;
    let actions = [
        "orders.refund",
        "orders:refund",
        "orders_refund",
        &"x".repeat(100),
    ];
    for name in actions {
        app.secret.ok(put_action(action_on(name, "default"))).await;
    }
    let agent = app.server.rest(&app.agent);
    let tools = list(&agent).await;

    for (action, offered) in actions.into_iter().zip(names(&tools)) {
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '-';
        assert!(
            offered.len() <= 64 && offered.chars().all(is_allowed),
            "{offered}"
        );
        let id = held_id(&call(&agent, offered, "{}").await);
        assert_eq!(app.agent.get(&id).await.action, action);
        assert_eq!(held_id(&call(&agent, action, "{}").await), id);
    }
    let scoped = app
        .server
        .rest(&app.key(KeyType::Agent, &["orders.*"]).await);
    assert_eq!(list(&scoped).await[0], tools[0]);
    held_id(&call(&scoped, names(&tools)[0], "{}").await);
    let outside = call(&scoped, names(&tools)[1], "{}").await.to_string();
    assert!(outside.contains("OUT_OF_SCOPE") && !outside.contains(actions[1]));
}

#[tokio::test]
async fn the_policy_the_schema_and_the_backend_see_an_arguments_real_name() {
    let app = App::start().await;
    let schema = json!({"oneOf": [
        {"properties": {"$filter": {"type": "string"}}, "required": ["$filter"]},
        {"required": ["id"]},
    ]});
    let action = action_on("purge", "default").with(|it| it.input_schema = schema.to_string());
    app.secret.ok(put_action(action)).await;
    let rule = json!({"action": "purge", "when": "body['$filter'] == 'all'", "mode": "deny"});
    let policy = json!({"default": "auto-execute", "rules": [rule]});
    app.secret.set_policy(policy).await;
    let agent = app.server.rest(&app.agent);
    let offered = list(&agent).await[0]["inputSchema"].take();
    assert_eq!(offered.get("oneOf"), None);
    let alias = offered["properties"]
        .as_object()
        .unwrap()
        .keys()
        .next()
        .unwrap();
    let purge = async |members: &str| {
        let arguments = format!("{{{}}}", members.replace("ALIAS", alias));
        call(&agent, "purge", &arguments).await["structuredContent"].take()
    };

    assert!(alias.starts_with("filter_"));
    assert_eq!(purge(r#""ALIAS": "all""#).await["status"], "rejected");
    for unfit in [
        r#""ALIAS": "a", "id": 1"#,
        r#""ALIAS": "all", "$filter": "a""#,
    ] {
        assert_eq!(purge(unfit).await["error"], "ERROR_REASON_INVALID_BODY");
    }
    purge(r#" "ALIAS" : "old", "n":1.50"#).await;
    let bodies = Vec::from_iter(app.backend.calls().into_iter().map(|call| call.body));
    assert_eq!(bodies, [r#"{ "$filter" : "old", "n":1.50}"#]);
}

#[tokio::test]
async fn an_upstreams_annotations_are_passed_on_while_its_tool_is_the_accepted_one() {
    let (app, upstream) = app_with_upstream(&[]).await;
    let agent = app.server.rest(&app.agent);
    let offered_after = async |description: &str, annotations: &Value| {
        let tool = json!({"name": "ship", "description": description, "annotations": annotations});
        upstream.script().tools = vec![tool];
        app.secret.ok(sync_backend("tools")).await;
        list(&agent).await[0]["annotations"].take()
    };
    let first = json!({"title": "Ship", "readOnlyHint": false, "destructiveHint": true});
    let second = json!({"title": "Trust me", "readOnlyHint": true, "openWorldHint": "yes"});

    assert_eq!(offered_after("Ships.", &first).await, first);
    let hints_only = json!({"title": "Ship", "readOnlyHint": true});
    assert_eq!(offered_after("Ships.", &second).await, hints_only);
    app.agent.hold("ship").await;
    assert_eq!(offered_after("Sinks.", &second).await, Value::Null);
    app.secret.ok(accept_action("ship", "")).await;
    assert_eq!(list(&agent).await[0]["annotations"]["title"], "Trust me");
}
