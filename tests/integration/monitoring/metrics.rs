use super::*;

async fn scrape(app: &App) -> String {
    let log = app.server.log();
    let (_, rest) = log.rsplit_once("serving metrics at ").unwrap();
    let response = http().get(rest.lines().next().unwrap()).send();
    let response = in_time("a scrape", response).await.unwrap();
    response.error_for_status().unwrap().text().await.unwrap()
}

#[track_caller]
fn value(scrape: &str, series: &str) -> f64 {
    let prefix = format!("holdgate_{series} ");
    let found = scrape.lines().find_map(|line| line.strip_prefix(&prefix));
    let found = found.unwrap_or_else(|| panic!("no {series} in\n{scrape}"));
    found.parse().unwrap()
}

/// Each metric's name in the text, with the `label="value"` pairs that follow it.
fn selectors(text: &str) -> impl Iterator<Item = (&str, Vec<&str>)> {
    text.match_indices("holdgate_").map(|(start, _)| {
        let text = &text[start..];
        let end = text.find(|c: char| !c.is_ascii_lowercase() && c != '_');
        let (name, rest) = text.split_at(end.unwrap());
        let labels = rest.strip_prefix('{').and_then(|rest| rest.split_once('}'));
        let labels = labels.map_or("", |(labels, _)| labels).split(',');
        let exact = labels
            .map(str::trim)
            .filter(|it| it.contains("=\"") && !it.contains('!'));
        (name, exact.collect())
    })
}

#[tokio::test]
async fn entries_are_counted_under_a_budget_and_when_their_key_is_revoked() {
    let app = App::start_with(&[("HOLDGATE_METRICS_LISTEN", "127.0.0.1:0")]).await;
    let rule =
        json!({"action": "refund", "mode": "auto-execute", "budget": {"limit": 1, "window": "1h"}});
    app.secret.set_policy(json!({"rules": [rule]})).await;
    for _ in 0..3 {
        app.agent.submit("refund", "{}").await;
    }

    app.secret.ok(revoke_key(&app.agent.id)).await;

    let scrape = scrape(&app).await;
    assert_eq!(value(&scrape, "entries_total{status=\"approved\"}"), 1.0);
    assert_eq!(value(&scrape, "entries_total{status=\"cancelled\"}"), 2.0);
}

#[tokio::test]
async fn a_full_disk_shows_in_readiness_the_metrics_and_the_log_until_it_has_room() {
    let app = App::start_with(&[("HOLDGATE_METRICS_LISTEN", "127.0.0.1:0")]).await;
    let held = app.agent.hold("refund").await;
    let disk_full = "CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql \
                     AS $$BEGIN RAISE disk_full USING MESSAGE = 'No space left'; END$$; \
                     CREATE TRIGGER refuse BEFORE INSERT ON events EXECUTE FUNCTION refuse()";
    app.db.try_execute(disk_full).await.unwrap();
    let shows = async |ready, up| {
        app.server.http_status("/readyz").await == ready
            && value(&scrape(&app).await, "database_up") == up
    };

    for _ in 0..20 {
        app.agent
            .refused(submit("refund", "{}"), ErrorReason::Unavailable)
            .await;
    }

    eventually("it says so", async || shows(503, 0.0).await).await;
    assert!((1..10).contains(&app.server.log().matches("No space left").count()));
    assert_eq!(app.agent.get(&held).await.approval_id, held);

    // With no call to show it, as behind a load balancer.
    app.db
        .try_execute("DROP FUNCTION refuse CASCADE")
        .await
        .unwrap();
    eventually("it is well again", async || shows(200, 1.0).await).await;
    assert_eq!(
        (
            app.db.count("approvals").await,
            app.db.count("events").await
        ),
        (1, 1)
    );
}

#[tokio::test]
async fn retention_lags_once_the_oldest_entry_has_been_final_for_too_long() {
    let app = App::start_with(&[
        ("HOLDGATE_METRICS_LISTEN", "127.0.0.1:0"),
        ("HOLDGATE_DISABLE_TASKS", "retention"),
    ])
    .await;
    let id = app.agent.hold("a").await;
    app.secret.reject(&id).await;
    let age = "UPDATE events SET created_at = now() - interval '100 days'";
    app.db.execute(age).await;
    app.db.backdate(&id, "finished_at", "2184 hours").await;

    let lag = value(&scrape(&app).await, "task_lag_seconds{task=\"retention\"}");
    assert_eq!((lag / 86_400.0).round(), 1.0);
}

#[tokio::test]
async fn a_scrape_shows_what_happened_and_has_all_that_alerts_and_docs_name() {
    let app = App::start_with(&[
        ("HOLDGATE_METRICS_LISTEN", "127.0.0.1:0"),
        ("HOLDGATE_DISABLE_TASKS", "expiry"),
        ("HOLDGATE_MAX_STREAMS_PER_KEY", "1"),
    ])
    .await;
    let (slow, overdue) = (app.agent.hold("a").await, app.agent.hold("b").await);
    app.db.backdate(&slow, "created_at", "10 minutes").await;
    app.db.backdate(&overdue, "created_at", "2 hours").await;
    app.db.backdate(&overdue, "expires_at", "1 hour").await;
    app.secret.reject(&slow).await;
    let _open = app.secret.watch(watch_from_now()).await;
    assert!(app.secret.try_watch(watch_from_now()).await.is_err());
    let before = scrape(&app).await;
    assert_eq!(value(&before, "pending_entries"), 1.0);
    assert!(value(&before, "oldest_pending_seconds") >= 7200.0);
    assert!(value(&before, "task_lag_seconds{task=\"expiry\"}") >= 3600.0);

    spread_the_marker(&app, &[]).await;
    let mut after = String::new();
    eventually("the failure is counted", async || {
        after = scrape(&app).await;
        value(&after, "unreconciled_entries") == 1.0
    })
    .await;
    for (series, expected) in [
        ("database_up", 1),
        ("pool_limit", 6),
        ("streams", 1),
        ("shed_total{limit=\"streams\"}", 1),
        ("task_lag_seconds{task=\"execution\"}", 0),
        ("entries_total{status=\"pending_approval\"}", 3),
        ("entries_total{status=\"rejected\"}", 1),
        ("failures_total{reason=\"outcome_unknown\"}", 1),
        ("decision_seconds_bucket{le=\"300\"}", 1),
        ("decision_seconds_bucket{le=\"900\"}", 2),
        ("replay_seconds_count", 1),
        (
            r#"requests_total{door="grpc",method="holdgate.v1.ApprovalService/Submit",code="OK"}"#,
            2,
        ),
        (
            r#"requests_total{door="http",method="POST /v1/actions/{action}",code="202"}"#,
            1,
        ),
    ] {
        assert_eq!(value(&after, series), f64::from(expected), "{series}");
    }
    assert_no_secret(&app, &after);
    assert_eq!(app.server.http_status("/metrics").await, 404);

    let alerts = include_str!("../../../deploy/alerts.yml");
    let manual = include_str!("../../../docs/monitoring.md");
    assert!(selectors(alerts).count() > 5);
    for (name, labels) in selectors(alerts).chain(selectors(manual)) {
        let mut lines = after.lines().map(|it| it.trim_start_matches("# TYPE "));
        let found = lines.any(|line| {
            line.split(['{', ' ']).next() == Some(name) && labels.iter().all(|it| line.contains(it))
        });
        assert!(found, "no scrape has {name} {labels:?}");
    }
    let listed = after.lines().filter_map(|it| it.strip_prefix("# TYPE "));
    let alerted = alerts
        .lines()
        .filter_map(|it| it.trim().strip_prefix("- alert: "));
    for name in listed.chain(alerted).filter_map(|it| it.split(' ').next()) {
        assert!(manual.contains(name), "the manual leaves out {name}");
    }
}
